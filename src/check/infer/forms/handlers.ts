/** `with Counter = handler(state: 0) { next: (n) -> (n + 1, n) } in ...`: an anonymous impl that threads a state. */

import type { Span } from "../../../diagnostics/index.ts";
import { didYouMean, quoted } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import type { FunctionDef, Parameter, TraitDef } from "../../model/definitions.ts";
import type { Argument, Expr, Local, Provider, Witness } from "../../model/typed.ts";
import {
  containsType,
  directSupertraits,
  ERROR,
  functionOf,
  resolved,
  substitute,
  type TraitRef,
  type Type,
  tupleOf,
  VOID,
  withSupertraits,
} from "../../model/types.ts";
import { freshFor } from "../../solve/solver.ts";
import { callPrelude } from "../calls/callees.ts";
import { type Context, fail, newLocal } from "../context.ts";
import { check, infer } from "../expressions.ts";
import { inheritedDefault } from "../nodes.ts";

interface Operation {
  readonly def: FunctionDef;
  readonly slots: readonly Parameter[];
  readonly types: readonly Type[];
  readonly result: Type;
}

function operationsOf(whole: TraitRef): Map<string, Operation> {
  const all = withSupertraits(whole).flatMap((ref) =>
    [...ref.trait.methods.values()].map((def): Operation => {
      const { params, hasSelf, result } = def.header();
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

/** Declares, in `statements`, the state and the operations. Undefined once a fault has been reported. */
export function handlerProvider(
  cx: Context,
  trait: TraitDef,
  node: Ast.Handler,
  statements: Expr[],
): Provider | undefined {
  const { span } = node;
  const bind = (name: string, value: Expr): Local => {
    const local = newLocal(cx, name, value.type, value.span);
    statements.push({ kind: "let", local, value, type: VOID, span: value.span });
    return local;
  };
  const initial = infer(cx, node.state);
  const state = bind("state", callPrelude(cx, "new_cell", [initial], { span }));
  const whole = { trait, args: [state.type, ...freshFor(trait.params.slice(1)).values()] };
  const wanted = operationsOf(whole);
  const operations = new Map<string, Local>();

  for (const { label, value } of node.operations) {
    const operation = label && wanted.get(label.text);
    if (label && operation) cx.checker.recorder?.name(label, { kind: "function", def: operation.def });
    if (!label || !operation || operations.has(label.text)) {
      const message = operation
        ? `the operation \`${label.text}\` is given twice`
        : `\`${label?.text}\` is not a method of \`${trait.name}\``;
      fail(cx, "provider", label?.span ?? span, message, {
        help: didYouMean(label?.text ?? "", wanted.keys()) ?? "remove it",
      });
      check(cx, value, ERROR);
      continue;
    }
    const { slots, types, result } = operation;
    const speaksOfSelf = [...types, result].some((type) => containsType(type, (part) => part === resolved(state.type)));
    if (speaksOfSelf || slots.some(({ convention }) => convention === "mut"))
      fail(cx, "unsupported", span, `a handler cannot provide the method \`${label.text}\``, {
        help: "provide a value whose type implements the trait",
      });
    const type = functionOf([initial.type, ...types], tupleOf([initial.type, result]));
    operations.set(label.text, bind(label.text, check(cx, value, type)));
  }

  const missing = [...wanted].flatMap(([name, { def }]) => (operations.has(name) || def.clauses[0].body ? [] : [name]));
  if (missing.length > 0) {
    fail(cx, "provider", span, `this handler of \`${trait.name}\` has no operation ${quoted(missing)}`, {
      help: "give it as `name: (state, ...) -> (next_state, result)`",
    });
    return undefined;
  }
  for (const [name, { def }] of wanted) if (!operations.has(name)) cx.body.references.add(def);
  const witnessOf = (ref: TraitRef): Witness => ({
    predicate: { kind: "trait", ref },
    proof: { kind: "handler", ref, state, operations, parents: directSupertraits(ref).map(witnessOf) },
  });
  return { kind: "value", value: state, inCell: false, witness: witnessOf(whole) };
}

/** The defaults of the parameters that a call leaves out, for a callee that has none of its own. */
export function omittedArguments(
  slots: readonly Parameter[],
  types: readonly Type[],
  given: readonly Argument[],
  typeArgs: readonly Type[],
  span: Span,
): Argument[] {
  return slots.flatMap(({ default: fallback }, position) => {
    if (!fallback || given.some((arg) => arg.position === position)) return [];
    return [{ position, value: inheritedDefault(fallback, typeArgs, [], types[position], span), consumed: false }];
  });
}
