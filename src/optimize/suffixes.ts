/**
 * Taking the tail of a tail, as recursion on `[head, ..tail]` does, would copy the list at each step. A variable
 * that holds such a tail keeps the whole list instead, and another says where the tail starts.
 */
import { elementOf, INT } from "../check/index.ts";
import {
  type Block,
  binary,
  call,
  callRuntime,
  eachStatement,
  eachValueIn,
  type FunctionDeclaration,
  fresh,
  literal,
  mapOperands,
  mapStatement,
  member,
  operandsOf,
  type Parameter,
  reads,
  type Statement,
  UNDEFINED,
  use,
  type Value,
  type Variable,
} from "../lower/index.ts";
import type { Library } from "./library.ts";
import { operationOf } from "./ownership/index.ts";
import { helperArguments, helperOf, isLoop, isSame, resultTypeOf } from "./rewrite.ts";

/** A variable's list without its first few elements. Unless it `fits`, the list may have fewer than that. */
type Suffix = Readonly<{ list: Variable; dropped: number; fits: boolean }>;

function suffixOf(value: Value): Suffix | undefined {
  if (value.kind === "variable") return { list: value.variable, dropped: 0, fits: true };
  if (value.kind !== "call") return undefined;
  const { callee, args } = value;
  const fits = callee.kind === "member" && callee.name === "slice" && args.length === 1;
  const [list, start, end] = fits ? [callee.object, args[0]] : (helperArguments(value, "listSlice") ?? []);
  if (list?.kind !== "variable" || !elementOf(list.type) || start.kind !== "literal") return undefined;
  const dropped = Number(start.value);
  const reachesEnd = !end || isSame(end, member(list, "length"));
  return dropped > 0 && dropped < 2 ** 10 && reachesEnd ? { list: list.variable, dropped, fits } : undefined;
}

export function shareSuffixes(library: Library, declaration: FunctionDeclaration): FunctionDeclaration {
  const { global, params } = declaration;
  const selfArguments = (value: Value): readonly Value[] | undefined =>
    value.kind === "call" && value.callee.kind === "global" && value.callee.global === global ? value.args : undefined;

  const recurs = (value: Value): boolean => selfArguments(value) !== undefined || operandsOf(value).some(recurs);

  const receivers = new Map<Variable, Variable[]>();
  const views = new Set<Variable>();
  const cuts: Suffix[] = [];
  const note = (to: Variable, value: Value | undefined): void => {
    const suffix = value && suffixOf(value);
    if (suffix?.dropped) views.add(to) && cuts.push(suffix);
    if (suffix) receivers.get(suffix.list)?.push(to) ?? receivers.set(suffix.list, [to]);
  };
  eachStatement(
    declaration.body,
    (one) => (one.kind === "let" || one.kind === "assign") && note(one.variable, one.value),
  );
  eachValueIn(declaration, (value) => {
    for (const [at, arg] of selfArguments(value)?.entries() ?? []) if (params[at]) note(params[at].variable, arg);
  });
  for (const view of views) for (const to of receivers.get(view) ?? []) views.add(to);
  const meddles = ({ variable, default: fallback }: Parameter): boolean =>
    fallback !== undefined && (views.has(variable) || reads(fallback, (one) => views.has(one)));
  if (!cuts.some(({ list }) => views.has(list)) || params.some(meddles)) return declaration;

  const starts = new Map([...views].map((view) => [view, fresh(`${view.name}Start`, INT, view.mutable)]));
  const passed = [...params.keys()].filter((at) => views.has(params[at].variable));
  const inner = passed.length > 0 ? library.derived(global, "from") : global;
  const plus = (left: Value, right: Value): Value => ({ ...binary("+", left, right), type: INT });
  const fits = cuts.every((cut) => cut.fits);
  /** The tails that are made at the present depth of loops, so that to copy one costs no more than it did. */
  let recent = new Set<Variable>();
  let isLeaving = false;
  let isWorse = false;

  const split = (value: Value): [list: Value, start: Value] => {
    const suffix = suffixOf(value);
    if (!suffix) return [inValue(value), literal(0)];
    const [start, dropped] = [starts.get(suffix.list), literal(suffix.dropped)];
    return [use(suffix.list), !start ? dropped : suffix.dropped === 0 ? use(start) : plus(use(start), dropped)];
  };
  const startOf = (value: Value | undefined): Value | undefined => {
    const start = value?.kind === "variable" ? starts.get(value.variable) : undefined;
    return start && use(start);
  };
  const inValue = (value: Value): Value => {
    const { span, type } = value;
    const args = selfArguments(value);
    if (args) {
      const parts = params.map((_, at) => (passed.includes(at) ? split(args[at]) : [inValue(args[at] ?? UNDEFINED)]));
      const all = [...parts.map(([list]) => list), ...passed.map((at) => parts[at][1])];
      return call({ kind: "global", global: inner }, all, span, type);
    }
    isWorse ||= value.kind === "lambda" && reads(value, (variable) => views.has(variable));
    isWorse ||= startOf(operationOf(value)?.subject) !== undefined && !isLeaving && !suffixOf(value);
    const isRead = value.kind === "call" && /^(?:at|listGet)$/.test(helperOf(value) ?? "");
    const list = value.kind === "member" || value.kind === "index" ? value.object : isRead ? value.args[0] : value;
    const start = startOf(list);
    if (!start) return mapOperands(value, inValue);
    if (value.kind === "member" && value.name === "length") {
      const left: Value = { ...binary("-", value, start), type: INT };
      return fits ? left : call(member({ kind: "host", name: "Math" }, "max"), [left, literal(0)], undefined, INT);
    }
    if (value.kind === "index")
      return { ...value, index: isZero(value.index) ? start : plus(start, inValue(value.index)) };
    if (isRead)
      return callRuntime(
        helperOf(value) === "at" ? "atFrom" : "listGetFrom",
        [list, start, inValue(value.args[1])],
        span,
        type,
      );
    if (value.kind !== "variable") return mapOperands(value, inValue);
    isWorse ||= !isLeaving && !recent.has(value.variable);
    return callRuntime("suffix", [value, start], span, type);
  };
  const inStatement = (statement: Statement): Block => {
    isLeaving = statement.kind === "return" && !recurs(statement.value);
    const start = "variable" in statement ? starts.get(statement.variable) : undefined;
    if (start && (statement.kind === "let" || statement.kind === "assign")) {
      if (!statement.value) return [statement, { kind: "let", variable: start }];
      const [list, offset] = split(statement.value);
      if (!statement.variable.mutable && suffixOf(statement.value)?.dropped) recent.add(statement.variable);
      return [
        { ...statement, value: list },
        { ...statement, variable: start, value: offset },
      ];
    }
    isWorse ||= start !== undefined;
    const outer = recent;
    if (isLoop(statement)) recent = new Set();
    const rewritten = mapStatement(statement, inValue, (block) => block.flatMap(inStatement));
    recent = outer;
    return [rewritten];
  };

  const body = declaration.body.flatMap(inStatement);
  if (isWorse) return declaration;
  if (inner === global) return { ...declaration, body };
  const added = passed.flatMap((at) => starts.get(params[at].variable) ?? []).map((variable) => ({ variable }));
  library.add({ ...declaration, global: inner, params: [...params, ...added], body });
  const args = [...params.map(({ variable }) => use(variable)), ...added.map(() => literal(0))];
  const value = call({ kind: "global", global: inner }, args, undefined, resultTypeOf(declaration));
  const result: Value = declaration.async ? { kind: "unary", operator: "await", operand: value } : value;
  return { ...declaration, body: [{ kind: "return", value: result }] };
}

function isZero(value: Value): boolean {
  return value.kind === "literal" && value.value === 0;
}
