/**
 * A closure cannot be posted to a worker. In a program that starts tasks, each lambda is made by a function at
 * the top of its module, from its captures. A worker that has loaded the module makes it again from that
 * function's number and copies of the captures.
 */

import { type Checker, holdsClosures, taskUseOf } from "../check/index.ts";
import { array, call, fresh, literal, member, object, runtime, use } from "./build.ts";
import { foreignReach } from "./foreign-reach.ts";
import type { Block, Declaration, Global, Routine, Statement, Unit, Value, ValueOf, Variable } from "./ir.ts";
import { moduleId } from "./module-ids.ts";
import { withRecursionCheckpoints } from "./recursion-checkpoints.ts";
import { isHandle } from "./suspension.ts";
import { declaredIn, eachValue, mapOperands, mapStatement } from "./traverse.ts";

function freeVariables(lambda: ValueOf<"lambda">): Variable[] {
  const [used, declared] = [new Set<Variable>(), declaredIn(lambda)];
  eachValue(lambda, (value) => value.kind === "variable" && used.add(value.variable));
  return [...used].filter((variable) => !declared.has(variable));
}

/** A standard function that gives back no closure is done with its arguments when it returns, unless it runs tasks. */
function keepsNoClosure({ callee, type }: ValueOf<"call" | "new">): boolean {
  if (callee.kind === "runtime")
    return callee.module === "core" && ["listSort", "mapGet", "hasKey"].includes(callee.name);
  return (
    callee.kind === "global" &&
    callee.global.module.standardName === "std.prelude" &&
    type !== undefined &&
    !holdsClosures(type)
  );
}

/**
 * The last pass over a module. In a bundle, `workerProgram` is what to import for the program that its tasks run in.
 * Otherwise a worker imports the module itself.
 */
export function withPortableClosures(given: Unit, checker: Checker, workerProgram?: string): Unit {
  const unit = withRecursionCheckpoints(given, checker);
  const { module } = unit;
  if (module.standardName || !taskUseOf(checker).starts) return unit;
  const home: Global = { name: "module$home", module, public: false };
  const functions = new Set(unit.declarations.flatMap(({ kind, global }) => (kind === "function" ? [global] : [])));
  const table: Value[] = [];
  const numbers = new Map<unknown, number>();
  const makers: Declaration[] = [];

  const tagged = (name: string, entry: Value, key: unknown, rest: readonly Value[], { type }: Value): Value => {
    const number = numbers.get(key) ?? table.push(entry) - 1;
    numbers.set(key, number);
    return call(
      runtime(name, "tasks"),
      [{ kind: "global", global: home }, literal(number), entry, ...rest],
      undefined,
      type,
    );
  };

  const lift = (owner: Declaration, unready: Variable | undefined, lambda: ValueOf<"lambda">): Value => {
    const inner = inRoutine(owner, lambda);
    const captures = freeVariables(inner);
    // A dictionary's default methods capture the dictionary, which has no value yet.
    if (captures.some((variable) => variable === unready || (variable.type && isHandle(variable.type)))) return inner;
    const global = { name: `${owner.global.name}$closure`, module, public: false };
    makers.push({
      kind: "function",
      global,
      params: captures.map((variable) => ({ variable })),
      body: [{ kind: "return", value: inner }],
      async: false,
      span: lambda.span,
    });
    return tagged(
      "closure",
      { kind: "global", global },
      global,
      captures.map((variable) => use(variable)),
      lambda,
    );
  };

  const inValue = (owner: Declaration, value: Value, unready?: Variable): Value => {
    const inPart = (part: Value): Value => inValue(owner, part, unready);
    switch (value.kind) {
      case "lambda":
        return lift(owner, unready, value);
      case "global":
        return functions.has(value.global) || (value.global.origin && "clauses" in value.global.origin)
          ? tagged("named", value, value.global, [], value)
          : value;
      case "runtime":
        return /^[a-z]/.test(value.name) ? tagged("named", value, `${value.module} ${value.name}`, [], value) : value;
      case "host": {
        const variable = fresh("value");
        const isConversion = value.name === "String" || value.name === "Number";
        return isConversion
          ? inPart({
              kind: "lambda",
              params: [{ variable }],
              body: [{ kind: "return", value: call(value, [use(variable)]) }],
              async: false,
            })
          : value;
      }
      case "member":
        return value.object.kind === "host" ? value : mapOperands(value, inPart);
      case "call":
      case "new": {
        const isNamed = ["global", "runtime", "host"].includes(value.callee.kind);
        const inArgument = (arg: Value): Value =>
          arg.kind === "lambda" && keepsNoClosure(value) ? inRoutine(owner, arg) : inPart(arg);
        return { ...value, callee: isNamed ? value.callee : inPart(value.callee), args: value.args.map(inArgument) };
      }
      default:
        return mapOperands(value, inPart);
    }
  };
  const inBlock = (owner: Declaration, block: Block): Block =>
    block.map((statement: Statement) =>
      mapStatement(
        statement,
        (value) => inValue(owner, value, statement.kind === "let" ? statement.variable : undefined),
        (inner) => inBlock(owner, inner),
      ),
    );
  const inRoutine = <Owner extends Routine>(owner: Declaration, routine: Owner): Owner => ({
    ...routine,
    params: routine.params.map((param) =>
      param.default ? { ...param, default: inValue(owner, param.default) } : param,
    ),
    body: inBlock(owner, routine.body),
  });

  const declarations = unit.declarations.flatMap((declaration): Declaration[] => {
    if (declaration.global.name === "$tests") return [declaration];
    const changed =
      declaration.kind === "function"
        ? inRoutine(declaration, declaration)
        : { ...declaration, value: inValue(declaration, declaration.value) };
    return [changed, ...makers.splice(0)];
  });
  const bundled = (from: string): Value => {
    const reaches = foreignReach(module, declarations);
    const foreign = table.flatMap((entry, at) =>
      entry.kind === "global" && reaches(entry.global) ? [literal(at)] : [],
    );
    return object({
      id: literal(moduleId(module)),
      program: { kind: "foreign", from, name: "program" },
      ...(foreign.length > 0 && { foreign: array(foreign) }),
    });
  };
  const place = workerProgram
    ? bundled(workerProgram)
    : object({ id: member({ kind: "host", name: "import.meta" }, "url") });
  const homes: Declaration[] = table.length > 0 ? [{ kind: "constant", global: home, value: place }] : [];
  return {
    ...unit,
    declarations: [
      ...homes,
      ...declarations,
      { kind: "constant", global: { name: "$portable", module, public: true }, value: array(table) },
    ],
  };
}
