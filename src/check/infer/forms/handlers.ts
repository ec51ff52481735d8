/** `with Counter = handler(state: 0) { next: (n) -> (n + 1, n) } in ...`: a provider that threads a state. */

import { didYouMean, quoted, type Span } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import type { FunctionDef, Parameter, TraitDef } from "../../model/definitions.ts";
import type { Argument, Expr, Local, Provider } from "../../model/typed.ts";
import {
  containsType,
  ERROR,
  functionOf,
  resolved,
  substitute,
  type Type,
  tupleOf,
  VOID,
  withSupertraits,
} from "../../model/types.ts";
import { freshFor } from "../../solve/solver.ts";
import { checkContracted } from "../bodies.ts";
import { bindArguments, checkArguments } from "../calls/arguments.ts";
import { callPrelude } from "../calls/callees.ts";
import { type CallSite, callableOf } from "../calls/calls.ts";
import { type Context, declare, fail, faulty, newLocal, read } from "../context.ts";
import { check, infer } from "../expressions.ts";
import { enterFrame } from "../lambdas.ts";

interface Operation {
  readonly def: FunctionDef;
  readonly slots: readonly Parameter[];
  readonly types: readonly Type[];
  readonly result: Type;
}

function operationsOf(trait: TraitDef): Map<string, Operation> {
  const args = [trait.params[0], ...freshFor(trait.params.slice(1)).values()];
  const all = withSupertraits({ trait, args }).flatMap((ref) =>
    [...ref.trait.methods.values()].map((def): Operation => {
      const { params, hasSelf, result } = def.signature();
      const substitution = new Map(ref.trait.params.map((param, at) => [param, ref.args[at]]));
      const slots = params.slice(hasSelf ? 1 : 0);
      return {
        def,
        slots,
        types: slots.map(({ type }) => substitute(type, substitution)),
        result: substitute(result, substitution),
      };
    }),
  );
  return new Map(all.reverse().map((operation) => [operation.def.name, operation]));
}

/** Declares, in `statements`, a function for each of the trait's methods. Undefined once a fault has been reported. */
export function handlerProvider(
  cx: Context,
  trait: TraitDef,
  node: Ast.Handler,
  statements: Expr[],
): Provider | undefined {
  const { span } = node;
  const operations = operationsOf(trait);
  const bind = (name: string, value: Expr): Local => {
    const local = newLocal(cx, name, value.type, value.span);
    statements.push({ kind: "let", local, value, type: VOID, span: value.span });
    return local;
  };
  const initial = infer(cx, node.state);
  const cell = bind("state", callPrelude(cx, "new_cell", [initial], { span }));
  const methods = new Map<string, Local>();

  for (const { label, value } of node.operations) {
    const operation = label && operations.get(label.text);
    if (!label || !operation || methods.has(label.text)) {
      const message = operation
        ? `the operation \`${label.text}\` is given twice`
        : `\`${label?.text}\` is not a method of \`${trait.name}\``;
      fail(cx, "provider", label?.span ?? span, message, {
        help: didYouMean(label?.text ?? "", operations.keys()) ?? "remove it",
      });
      check(cx, value, ERROR);
      continue;
    }
    cx.checker.recorder?.name(label, { kind: "function", def: operation.def });
    const outcome = tupleOf([initial.type, operation.result]);
    const step = bind(`${label.text}Step`, check(cx, value, functionOf([initial.type, ...operation.types], outcome)));
    const method = lambdaFor(cx, operation, value.span, (inner, params) => {
      const state = callPrelude(inner, "read_cell", [read(inner, cell, span)], { span });
      const args = [state, ...params.map((local) => read(inner, local, span))].map((one, position) => ({
        position,
        value: one,
        consumed: false,
      }));
      const call: Expr = { kind: "callValue", target: read(inner, step, span), args, type: outcome, span: value.span };
      return callPrelude(inner, "advance_cell", [read(inner, cell, span), call], { span });
    });
    methods.set(label.text, bind(label.text, method));
  }

  const missing = [...operations].filter(([name, { def }]) => !methods.has(name) && !def.clauses[0].body);
  if (missing.length > 0) {
    fail(
      cx,
      "provider",
      span,
      `this handler of \`${trait.name}\` has no operation ${quoted(missing.map(([name]) => name))}`,
      {
        help: "give it as `name: (state, ...) -> (next_state, result)`",
      },
    );
    return undefined;
  }

  // A method that the handler leaves out has the trait's body, in which `self.other()` is the handler's `other`.
  const open = new Set<string>();
  const methodFor = (name: string): Local | undefined => {
    const operation = operations.get(name);
    if (methods.has(name) || !operation) return methods.get(name);
    const { def } = operation;
    const [clause] = def.clauses;
    const { body } = clause;
    const isPlain = !clause.guard && clause.params.every(({ pattern }) => pattern.kind === "name");
    if (!body || !isPlain || open.has(name) || def.clauses.length > 1 || def.signature().own.params.length > 0) {
      refuse(cx, name, span, "inherit");
      return undefined;
    }
    open.add(name);
    const unbound = { kind: "generic", use: () => refuse(cx, name, span, "inherit") } as const;
    const home: Context = {
      ...cx,
      module: def.module,
      scope: { ...cx.scope, module: def.module },
      variables: { names: new Map([["self", unbound]]) },
      capabilities: def.signature().uses,
      sibling: (inner, other, site) => callSibling(inner, operations.get(other), methodFor(other), site),
    };
    const method = lambdaFor(home, operation, body.span, (inner, params) => {
      for (const local of params) declare(inner, local);
      return checkContracted(inner, clause);
    });
    return methods.set(name, bind(name, method)).get(name);
  };
  for (const [name, { slots, types, result }] of operations) {
    const speaksOfSelf = [...types, result].some((type) => containsType(type, (part) => part === trait.params[0]));
    const isBeyond = (slot: Parameter): boolean =>
      slot.convention === "mut" || slot.default?.module.allowsExtensions === true;
    if (speaksOfSelf || slots.some(isBeyond)) refuse(cx, name, span, "provide");
    methodFor(name);
  }
  return { kind: "functions", methods };
}

function refuse(cx: Context, name: string, span: Span, verb: "inherit" | "provide"): Expr {
  const help = verb === "inherit" ? "give it as an operation" : "provide a value whose type implements the trait";
  return fail(cx, "unsupported", span, `a handler cannot ${verb} the method \`${name}\``, { help });
}

function lambdaFor(
  outer: Context,
  { slots, types, result }: Operation,
  span: Span,
  build: (cx: Context, params: Local[]) => Expr,
): Expr {
  const cx = enterFrame(outer, result);
  const params = slots.map(({ labels }, at) => newLocal(cx, labels[0] ?? "value", types[at], span, "parameter"));
  const body = build(cx, params);
  return { kind: "lambda", params, body, frame: cx.frame, exit: cx.exit, type: functionOf(types, result), span };
}

function callSibling(
  cx: Context,
  operation: Operation | undefined,
  local: Local | undefined,
  { args, span }: CallSite,
): Expr | undefined {
  if (!operation) return undefined;
  const { def, slots, types, result } = operation;
  const positions = local && bindArguments(cx, { ...callableOf(def), slots }, args, span);
  if (!positions) return faulty(cx, span);
  const given = checkArguments(cx, slots, types, args, positions, span);
  return {
    kind: "callValue",
    target: read(cx, local, span),
    args: [...given, ...omittedArguments(cx, slots, types, given)],
    type: resolved(result),
    span,
  };
}

/** The defaults of the parameters that a call leaves out, for a callee that has none of its own. */
export function omittedArguments(
  cx: Context,
  slots: readonly Parameter[],
  types: readonly Type[],
  given: readonly Argument[],
): Argument[] {
  return slots.flatMap(({ default: fallback }, position) => {
    if (!fallback || given.some((arg) => arg.position === position)) return [];
    const { module } = fallback;
    const home = { ...cx, module, scope: { ...cx.scope, module }, variables: { names: new Map() } };
    return [{ position, value: check(home, fallback.value, types[position]), consumed: false }];
  });
}
