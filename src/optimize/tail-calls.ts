/** A function that ends by calling itself becomes a loop. Functions that end by calling each other share one. */
import { cyclesOf, INT, isVoid, resolved, typeKey } from "../check/index.ts";
import {
  type Block,
  binary,
  call,
  type Declaration,
  eachValue,
  eachValueIn,
  type FunctionDeclaration,
  fresh,
  type Global,
  ifThen,
  isUndefined,
  type Label,
  literal,
  mapStatement,
  not,
  type Parameter,
  reads,
  type Statement,
  store,
  UNDEFINED,
  use,
  type Value,
  type Variable,
} from "../lower/index.ts";
import type { Module } from "../resolve/index.ts";
import { directCall, isLoop, resultTypeOf, same } from "./rewrite.ts";
import { surveyOf } from "./survey.ts";

/** What takes the place of a call in tail position, if anything does. */
type Jump = (callee: Global, args: readonly Value[]) => Block | undefined;

function replaceTailCalls(body: Block, jump: Jump): Block {
  const returning = (value: Value): Block | undefined => {
    const direct = directCall(value);
    if (direct) return jump(direct.callee.global, direct.args);
    const orReturn = (block: Block | undefined, result: Value): Block =>
      block ?? [{ kind: "return", value: result, span: result.span }];
    if (value.kind === "conditional") {
      const [yes, no] = [returning(value.consequent), returning(value.alternate)];
      return (yes || no) && [ifThen(value.test, orReturn(yes, value.consequent), orReturn(no, value.alternate))];
    }
    if (value.kind !== "binary" || (value.operator !== "&&" && value.operator !== "||")) return undefined;
    const right = returning(value.right);
    const decided = orReturn(undefined, literal(value.operator === "||"));
    return right && [ifThen(value.operator === "&&" ? not(value.left) : value.left, decided, right)];
  };

  // `then` is what the function returns as soon as the block ends, and `exits` the same for each `break`.
  const exits = new Map<Label, Value | undefined>();
  const resultAt = (block: Block, at: number, then: Value | undefined): Value | undefined => {
    const next = block[at];
    if (!next) return then;
    if (next.kind === "return") return next.value;
    if (next.kind === "break") return exits.get(next.label);
    const isCopy = (next.kind === "assign" || next.kind === "let") && next.value?.kind === "variable";
    const later = isCopy && block.length - at < MOST_COPIES ? resultAt(block, at + 1, then) : undefined;
    return isCopy && later?.kind === "variable" && later.variable === next.variable ? next.value : undefined;
  };
  const rewrite = (block: Block, then: Value | undefined): Block =>
    block.flatMap((statement, at): Block => {
      // A call inside `try` is not the last thing that the function does.
      if (statement.kind === "try") return [statement];
      const result = resultAt(block, at + 1, then);
      const isTail =
        statement.kind === "return" ||
        (statement.kind === "evaluate" && result && isUndefined(result) && givesNothing(statement.value)) ||
        ((statement.kind === "assign" || statement.kind === "let") &&
          result?.kind === "variable" &&
          result.variable === statement.variable);
      if (isTail) return ("value" in statement && statement.value && returning(statement.value)) || [statement];
      if ("label" in statement && "body" in statement) exits.set(statement.label, result);
      return [mapStatement(statement, same, (inner) => rewrite(inner, isLoop(statement) ? undefined : result))];
    });
  return rewrite([...body, RETURN], undefined);
}

/** How many variables a result is followed through, on its way to `return`. */
const MOST_COPIES = 8;

const RETURN: Statement = { kind: "return", value: UNDEFINED };

function givesNothing(value: Value): boolean {
  const type = value.type ?? directCall(value)?.type;
  return type !== undefined && (isVoid(type) || resolved(type).kind === "never");
}

export function loopSelfCalls(declaration: FunctionDeclaration): FunctionDeclaration {
  const { global, params } = declaration;
  // A closure made in one pass must keep that pass's arguments, so a captured parameter is copied in each.
  const captured = new Set<Variable>();
  let recurs = false;
  eachValueIn(declaration, (value) => {
    recurs ||= value.kind === "global" && value.global === global;
    if (value.kind === "lambda") eachValue(value, (inner) => inner.kind === "variable" && captured.add(inner.variable));
  });
  if (!recurs) return declaration;
  const slots = params.map(({ variable }) =>
    captured.has(variable) ? fresh(`${variable.name}Next`, variable.type, true) : variable,
  );
  const label: Label = { name: "recur" };
  let loops = false;

  const restart: Jump = (callee, args) => {
    if (callee !== global) return undefined;
    loops = true;
    const out: Statement[] = [];
    const values = params.map((_, at) => args[at] ?? UNDEFINED);
    const moved = [...values.keys()].filter((at) => {
      const value = values[at];
      // A copy of a `mut` parameter may have changed.
      const isKept = slots[at] === params[at].variable || !params[at].variable.mutable;
      return value.kind !== "variable" || value.variable !== params[at].variable || !isKept;
    });
    // A slot is assigned at once unless a later argument still reads it.
    const late = moved.flatMap((at, nth): Statement[] => {
      const isNeeded = moved.slice(nth + 1).some((later) => reads(values[later], (variable) => variable === slots[at]));
      const value =
        isNeeded && values[at].kind !== "literal"
          ? store(values[at], `${params[at].variable.name}Next`, out)
          : values[at];
      const assignment: Statement = { kind: "assign", variable: slots[at], value, span: value.span };
      if (isNeeded) return [assignment];
      out.push(assignment);
      return [];
    });
    const defaults = params.flatMap((param, at): Statement[] =>
      param.default && isUndefined(values[at]) ? [{ kind: "assign", variable: slots[at], value: param.default }] : [],
    );
    return [...out, ...late, ...defaults, { kind: "continue", label }];
  };

  // A default that reads another parameter would see the copy from the pass before.
  if (params.some((param) => param.default && reads(param.default, (variable) => captured.has(variable))))
    return loopSelfCalls(withDefaultsInBody(declaration));
  const body = replaceTailCalls(declaration.body, restart);
  if (!loops) return declaration;
  const copies = params.flatMap(({ variable }, at): Statement[] =>
    slots[at] === variable ? [] : [{ kind: "let", variable, value: use(slots[at]) }],
  );
  return {
    ...declaration,
    params: params.map((param, at) => ({ ...param, variable: slots[at] })),
    body: [{ kind: "while", label, body: [...copies, ...body] }],
  };
}

function orDefault(given: Value, fallback: Value | undefined): Value {
  if (!fallback) return given;
  const test = binary("===", given, UNDEFINED);
  return { kind: "conditional", test, consequent: fallback, alternate: given, type: given.type };
}

function withDefaultsInBody(declaration: FunctionDeclaration): FunctionDeclaration {
  const prologue: Statement[] = [];
  const params = declaration.params.map(({ default: fallback, ...param }) => {
    if (!fallback) return param;
    const given = fresh(`${param.variable.name}Given`, param.variable.type);
    prologue.push({ kind: "let", variable: param.variable, value: orDefault(use(given), fallback) });
    return { ...param, variable: given };
  });
  return { ...declaration, params, body: [...prologue, ...declaration.body] };
}

export function tailCalleesOf({ body }: FunctionDeclaration): Global[] {
  const callees: Global[] = [];
  replaceTailCalls(body, (callee) => void callees.push(callee));
  return callees;
}

/** Each function of a cycle of tail calls passes its work on to a new function, which holds all their bodies. */
export function loopMutualCalls(declarations: readonly Declaration[], module: Module): Declaration[] {
  const functions = new Map(declarations.flatMap((one) => (one.kind === "function" ? [[one.global, one]] : [])));
  const edges = new Map<FunctionDeclaration, FunctionDeclaration[]>();
  const calls = new Map([...functions].map(([global, one]) => [global, [...surveyOf(one).globals]]));
  const related = cyclesOf(calls).flatMap((cycle) => (cycle.length > 1 ? cycle : []));
  for (const caller of related.flatMap((global) => functions.get(global) ?? [])) {
    const targets = tailCalleesOf(caller).flatMap((callee) => functions.get(callee) ?? []);
    edges.set(
      caller,
      targets.filter((target) => target.async === caller.async),
    );
  }
  const replacements = new Map<Declaration, Declaration[]>();
  for (const cycle of cyclesOf(edges)) {
    if (cycle.length === 1) continue;
    const members = cycle.toSorted((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
    const [shared, entries] = merge(members, module);
    for (const [at, member] of members.entries())
      replacements.set(member, at === members.length - 1 ? [entries[at], shared] : [entries[at]]);
  }
  return declarations.flatMap((one) => replacements.get(one) ?? [one]);
}

function merge(members: readonly FunctionDeclaration[], module: Module): [FunctionDeclaration, FunctionDeclaration[]] {
  const [first, second] = members;
  const name = `${first.global.name}$${second.global.name}${members.length > 2 ? "$etc" : ""}`;
  const global: Global = { name, module, public: false };
  const state = fresh("next", INT, true);
  const label: Label = { name: "recur" };

  // Parameters of one type share a slot, so that their number does not grow with the number of functions.
  const pool = new Map<string, Parameter>();
  const slots = members.map(({ params }) => {
    const taken = new Map<string, number>();
    return params.map(({ variable: { name, type }, predicate }) => {
      const kind = type ? typeKey(type) : name;
      const nth = taken.get(kind) ?? 0;
      const slot = pool.get(`${kind} ${nth}`) ?? { variable: fresh(`${name}Next`, type, true), predicate };
      taken.set(kind, nth + 1);
      pool.set(`${kind} ${nth}`, slot);
      return slot.variable;
    });
  });

  const positions = new Map(members.map((member, at) => [member.global, at]));
  const omitted = new Set<Parameter>();
  const bodies = members.map(({ body }) =>
    replaceTailCalls(body, (callee, args) => {
      const position = positions.get(callee);
      if (position === undefined) return undefined;
      const handOver = members[position].params.map((param, at): Statement => {
        const value = args[at] ?? UNDEFINED;
        if (isUndefined(value)) omitted.add(param);
        return { kind: "assign", variable: slots[position][at], value, span: value.span };
      });
      return [...handOver, { kind: "assign", variable: state, value: literal(position) }, { kind: "continue", label }];
    }),
  );
  const cases = members.map(({ params }, position) => {
    const copies = params.map((param, at): Statement => {
      const value = orDefault(use(slots[position][at]), omitted.has(param) ? param.default : undefined);
      return { kind: "let", variable: param.variable, value };
    });
    return { values: [position], body: [...copies, ...bodies[position]] };
  });
  const otherwise = cases[cases.length - 1].body;
  const body: Block = [
    { kind: "while", label, body: [{ kind: "switch", subject: use(state), cases: cases.slice(0, -1), otherwise }] },
  ];

  const entries = members.map((member, position): FunctionDeclaration => {
    const args = [...pool.values()].map(({ variable }) => {
      const param = member.params[slots[position].indexOf(variable)];
      return param ? use(param.variable) : UNDEFINED;
    });
    const value = call({ kind: "global", global }, [literal(position), ...args], undefined, resultTypeOf(member));
    const result: Value = member.async ? { kind: "unary", operator: "await", operand: value } : value;
    return { ...member, body: [{ kind: "return", value: result }] };
  });
  const params = [{ variable: state }, ...pool.values()];
  return [{ kind: "function", global, params, body, async: first.async, span: members.at(-1)?.span }, entries];
}
