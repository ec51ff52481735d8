/** The body of a function that `extern "js"` declares. */
import {
  argumentsOf,
  converts,
  type FunctionDef,
  foreignUseOf,
  isExternType,
  isOpenToConversion,
  isType,
  isVoid,
  resolved,
  STR,
  type Type,
  taskUseOf,
} from "../check/index.ts";
import { borderOfExtern, crossingTypes, entering, interop, leaving, shapeValue } from "./boundary.ts";
import { array, call, callRuntime, fresh, literal, member, object, runtime, store, UNDEFINED, use } from "./build.ts";
import { methodName } from "./globals.ts";
import type { Block, Parameter, Statement, Value } from "./ir.ts";
import type { UnitScope } from "./scope.ts";
import { shapeOf } from "./shapes.ts";
import { awaitedOutside } from "./suspension.ts";

function reflect(name: string, args: readonly Value[]): Value {
  return call(member({ kind: "host", name: "Reflect" }, name), args);
}

/** Does what the `as` says, with arguments that are JavaScript's already. A write goes to `out`. */
function foreignValue({ checker }: UnitScope, def: FunctionDef, all: readonly Value[], out: Statement[]): Value {
  const found = foreignUseOf(def);
  if (!found) throw new Error(`${def.name} names nothing in JavaScript`);
  const { action, onSelf, path, isIndexed, key } = found;
  if (action === "pass") return all[0];
  const { span } = def.clauses[0].name;
  const [args, params] = [all.slice(Number(onSelf)), def.signature().params.slice(Number(onSelf))];
  const from = onSelf ? undefined : def.extern?.from;
  // A name that this module or JavaScript itself reserves can still be a property of the global object.
  const start: Value = from
    ? { kind: "foreign", from, name: path[0] }
    : onSelf
      ? all[0]
      : { kind: "host", name: "globalThis" };
  const target = path.slice(from ? 1 : 0).reduce((owner, name) => member(owner, name), start);
  if (isIndexed) return reflect(action, [target, ...args]);
  if (key !== undefined) return reflect(action, [target, literal(key), ...args]);
  if (action === "get") return target;
  if (action === "set") {
    out.push({ kind: "store", target, value: args[0], span });
    return UNDEFINED;
  }
  const isOptional = (type: Type): boolean => argumentsOf(type, checker.preludeTypeDef("Option")) !== undefined;
  const last = params.at(-1);
  const trims =
    converts(def) &&
    last !== undefined &&
    (isOptional(last.type) || (last.variadic && params.some(({ type }) => isOptional(type))));
  if (action === "call" && !trims && !last?.variadic) return call(target, args, span);
  const listed: Value = last?.variadic
    ? { kind: "array", items: args.map((value, at) => ({ value, spread: params[at].variadic })) }
    : array(args);
  const list = trims ? interop("trimmed", [listed]) : listed;
  if (action === "new") return { ...reflect("construct", [target, list]), span };
  return { ...reflect("apply", [target, target.kind === "member" ? target.object : UNDEFINED, list]), span };
}

/** Gives the parameters that follow the declared ones: a shape for each type that only a caller knows in full. */
export function lowerExtern(
  unit: UnitScope,
  def: FunctionDef,
  params: readonly Value[],
  out: Statement[],
): Parameter[] {
  const { checker } = unit;
  const { span } = def.clauses[0].name;
  const signature = def.signature();
  const border = borderOfExtern(checker, def);
  const name = methodName(def).replace("$", ".");
  const types = crossingTypes(checker, def);
  const shapes: Parameter[] = [];
  const convert = (value: Value, at: number, what: string): Value => {
    const [type, inward] = [types[at], at === params.length];
    if (!border.converts || !isOpenToConversion(type))
      return (inward ? entering : leaving)(unit, value, type, what, border);
    const variable = fresh("shape", STR);
    shapes.push({ variable, default: shapeValue(unit, shapeOf(border, type, inward) ?? "_", def.name) });
    return interop(inward ? "decode" : "encode", [value, use(variable), literal(what)], type);
  };
  // Outside the `try`, where a panic could become an `Err`.
  const args = params.map((value, at) => {
    const label = signature.params[at].labels[0] ?? "value";
    const given = convert(value, at, `\`${label}\` of ${name}`);
    return given === value ? value : store(given, `${label}Js`, out);
  });

  const raw = fresh("value");
  const error = fresh("error");
  const [success, failure] = argumentsOf(signature.result, checker.preludeTypeDef("Result")) ?? [];
  const caught = failure && failureOf(unit, failure, use(error));
  const handler: Statement = caught
    ? { kind: "return", value: object({ $tag: literal("Err"), error: caught }, signature.result) }
    : { kind: "throw", value: call(runtime("asPanic", "interop"), [use(error)], span), span };
  const mayBeCancelled = signature.suspends && taskUseOf(checker).cancels;
  const body: Statement[] = [];
  const direct = foreignValue(unit, def, args, body);
  const pending = mayBeCancelled ? call(runtime("interruptible", "tasks"), [direct], span) : direct;
  body.push({ kind: "assign", variable: raw, value: signature.suspends ? awaitedOutside(pending) : pending, span });
  // `caught` throws a cancellation again.
  const passOn: Statement[] =
    mayBeCancelled && caught?.kind === "variable" ? [{ kind: "evaluate", value: callRuntime("caught", [caught]) }] : [];
  out.push({ kind: "let", variable: raw });
  const lent = signature.suspends ? undefined : store(callRuntime("lend", []), "outer", out);
  const cleanup: Block | undefined = lent && [{ kind: "evaluate", value: callRuntime("reclaim", [lent]) }];
  out.push({ kind: "try", body, handler: { variable: error, body: [...passOn, handler] }, cleanup });

  if (resolved(signature.result).kind === "never") {
    const message = literal(`\`${name}\` returned, but its type is \`Never\``);
    out.push({ kind: "evaluate", value: callRuntime("panic", [message], span), span });
    return shapes;
  }
  const plain = isVoid(success ?? signature.result) ? UNDEFINED : use(raw);
  const given =
    success && !border.converts ? interop("toResult", [use(raw), ...(plain === UNDEFINED ? [plain] : [])]) : plain;
  const value = convert({ ...given, type: types[params.length] }, params.length, `the result of ${name}`);
  const result = success && border.converts ? object({ $tag: literal("Ok"), value }, signature.result) : value;
  out.push({ kind: "return", value: { ...result, span }, span });
  return shapes;
}

/** What an exception becomes in an `Err`. With any other error type it stays a panic. */
function failureOf({ checker }: UnitScope, type: Type, error: Value): Value | undefined {
  const message = callRuntime("caught", [error]);
  if (isType(type, checker.preludeType("Error")))
    return object({ message, source: object({ $tag: literal("None") }) }, type);
  return isType(type, STR)
    ? message
    : isType(type, checker.preludeType("JsValue")) || isExternType(type)
      ? error
      : undefined;
}
