/** The body of a function that `extern "js"` declares. */
import { argumentsOf, type FunctionDef, isType, isVoid, resolved, STR, type Type, taskUseOf } from "../check/index.ts";
import { entering, interop, leaving } from "./boundary.ts";
import { call, callRuntime, fresh, literal, member, object, runtime, store, UNDEFINED, use } from "./build.ts";
import type { Block, Statement, Value } from "./ir.ts";
import type { UnitScope } from "./scope.ts";
import { awaitedOutside } from "./suspension.ts";

function calleeOf({ clauses: [{ foreignName }], name, extern }: FunctionDef): Value {
  const [root, ...path] = (foreignName ?? name).split(".");
  // A name that this module or JavaScript itself reserves can still be a property of the global object.
  const start: Value = extern?.from
    ? { kind: "foreign", from: extern.from, name: root }
    : member({ kind: "host", name: "globalThis" }, root);
  return path.reduce((owner, key) => member(owner, key), start);
}

export function lowerExtern(unit: UnitScope, def: FunctionDef, params: readonly Value[], out: Statement[]): void {
  const { checker } = unit;
  const { span } = def.clauses[0].name;
  const signature = def.signature();
  const border = { checker, isExtern: true };
  // Outside the `try`, where a panic could become an `Err`.
  const args = params.map((value, at) => {
    const { type, labels } = signature.params[at];
    const given = leaving(unit, value, type, `${labels[0] ?? "a callback"} of ${def.name}`, border);
    return given === value ? value : store(given, `${labels[0] ?? "value"}Js`, out);
  });
  const items = args.map((value, at) => ({ value, spread: signature.params[at].variadic }));
  const direct = items.some(({ spread }) => spread)
    ? spreadCall(calleeOf(def), { kind: "array", items })
    : call(calleeOf(def), args, span);

  const raw = fresh("value");
  const error = fresh("error");
  const [success, failure] = argumentsOf(signature.result, checker.preludeTypeDef("Result")) ?? [];
  const caught = failure && failureOf(unit, failure, use(error));
  const handler: Statement = caught
    ? { kind: "return", value: object({ $tag: literal("Err"), error: caught }, signature.result) }
    : { kind: "throw", value: call(runtime("asPanic", "interop"), [use(error)], span), span };
  const mayBeCancelled = signature.suspends && taskUseOf(checker).cancels;
  const pending = mayBeCancelled ? call(runtime("interruptible", "tasks"), [direct], span) : direct;
  const body: Statement[] = [
    { kind: "assign", variable: raw, value: signature.suspends ? awaitedOutside(pending) : pending, span },
  ];
  // `caught` throws a cancellation again.
  const passOn: Statement[] =
    mayBeCancelled && caught?.kind === "variable" ? [{ kind: "evaluate", value: callRuntime("caught", [caught]) }] : [];
  out.push({ kind: "let", variable: raw });
  const lent = signature.suspends ? undefined : store(callRuntime("lend", []), "outer", out);
  const cleanup: Block | undefined = lent && [{ kind: "evaluate", value: callRuntime("reclaim", [lent]) }];
  out.push({ kind: "try", body, handler: { variable: error, body: [...passOn, handler] }, cleanup });

  const plain = isVoid(signature.result) ? UNDEFINED : use(raw);
  const value = success ? interop("toResult", [use(raw), ...(isVoid(success) ? [UNDEFINED] : [])]) : plain;
  if (resolved(signature.result).kind === "never")
    out.push({
      kind: "evaluate",
      value: callRuntime("panic", [literal(`\`${def.name}\` returned, but its type is \`Never\``)], span),
      span,
    });
  else
    out.push({
      kind: "return",
      value: {
        ...entering(unit, { ...value, type: signature.result }, signature.result, `the result of ${def.name}`, border),
        span,
      },
      span,
    });
}

function spreadCall(callee: Value, args: Value): Value {
  return call(member({ kind: "host", name: "Reflect" }, "apply"), [
    callee,
    callee.kind === "member" ? callee.object : UNDEFINED,
    args,
  ]);
}

/** What an exception becomes in an `Err`. With any other error type it stays a panic. */
function failureOf({ checker }: UnitScope, type: Type, error: Value): Value | undefined {
  const message = callRuntime("caught", [error]);
  if (isType(type, checker.preludeType("Error")))
    return object({ message, source: object({ $tag: literal("None") }) }, type);
  return isType(type, STR) ? message : isType(type, checker.preludeType("JsValue")) ? error : undefined;
}
