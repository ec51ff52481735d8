import { placeName, type Span } from "../../../diagnostics/index.ts";
import { attributeText, findAttribute, lookupValue, type ValueSymbol } from "../../../resolve/index.ts";
import { type Ast, rootName } from "../../../syntax/index.ts";
import { implementedMethod } from "../../items/signatures.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import { GIVEN_THEIR_PLACE, isKnown } from "../../model/known.ts";
import { quote } from "../../model/show.ts";
import type { Operand } from "../../model/sugar.ts";
import type { Expr } from "../../model/typed.ts";
import { familyOf, freshVariable, functionOf, pairUp, resolved, STR, type Type } from "../../model/types.ts";
import { isPath } from "../assignments.ts";
import { construct } from "../constructors.ts";
import { type Context, fail, faulty, findBinding, hidesCalls, isUncallableConstant } from "../context.ts";
import { infer } from "../expressions.ts";
import { callCapability, requireCapabilities } from "../forms/capabilities.ts";
import { specialForm } from "../forms/special-forms.ts";
import { type Meaning, meaningOf, valueOfMeaning } from "../names.ts";
import { literal, sharing } from "../nodes.ts";
import {
  anticipate,
  bindArguments,
  type Callable,
  checkArguments,
  checkStrayArguments,
  type Given,
} from "./arguments.ts";
import { instantiate, type Reference } from "./callees.ts";
import { callMethod } from "./methods.ts";
import { callOverload } from "./overloads.ts";

export function inferCall(cx: Context, node: Ast.ExpressionOf<"call">, expected?: Type): Expr {
  const { args, span } = node;
  const [callee, typeArgs] =
    node.callee.kind === "instantiate" ? [node.callee.target, node.callee.args] : [node.callee];
  const form = callee.kind === "name" ? specialForm(cx, callee.name) : undefined;
  if (form) return form(cx, node, expected);
  const passed = callee.kind === "name" ? functionBehind(cx, callee.name) : undefined;
  if (passed?.kind === "function") {
    const def = cx.checker.functionDef(passed);
    cx.checker.recorder?.name({ text: rootName(callee) ?? def.name, span: callee.span }, { kind: "function", def });
    return callFunction(cx, { def }, { args, typeArgs, span, expected });
  }
  const meaning = meaningOf(cx, callee, expected);
  if (meaning) return callMeaning(cx, meaning, { args, typeArgs, span, expected }, callee);
  // `(h.f)(1)` calls the field, even if there is a method `f`, and `pair.1(4)` the element.
  if (callee.kind !== "member" || callee.parenthesised || /^\d/.test(callee.name.text))
    return callValue(cx, infer(cx, node.callee), { args, span, expected });
  const receiver = { value: callee.object, spread: false, checked: infer(cx, callee.object) };
  return callMethod(cx, receiver, callee.name, { args, typeArgs, span, expected });
}

/** What a call reaches past a variable or a constant of its name that cannot be called. */
function functionBehind(cx: Context, name: string): ValueSymbol | undefined {
  if (hidesCalls(cx, name)) return undefined;
  if (isUncallableConstant(cx, name)) {
    const entry = cx.module.prelude?.values.get(name);
    return entry?.public ? entry.symbol : undefined;
  }
  return findBinding(cx, name) && lookupValue(cx.module, name);
}

export interface CallSite {
  readonly args: readonly Given[];
  readonly typeArgs?: readonly Ast.Type[];
  readonly span: Span;
  readonly expected?: Type;
}

export function callMeaning(cx: Context, meaning: Meaning, site: CallSite, name: Ast.Expression): Expr {
  switch (meaning.kind) {
    case "function":
      return callFunction(cx, meaning.reference, site);
    case "overloads":
      return callOverload(cx, meaning.symbol, site);
    case "constructor": {
      // A variant `Error` with no payload cannot be what `Error("boom")` means.
      const hidden = meaning.variant?.fields.length === 0 && site.args.length > 0 ? meaning.variant.name : "";
      const symbol = lookupValue(cx.module, hidden);
      return symbol?.kind === "function" && name.kind === "name"
        ? callFunction(cx, { def: cx.checker.functionDef(symbol) }, site)
        : construct(cx, meaning, site);
    }
    case "traitMethod":
      return callCapability(cx, meaning, site) ?? callFunction(cx, withSuperCall(cx, meaning.reference, site), site);
    default:
      return callValue(cx, valueOfMeaning(cx, meaning, name.span), site);
  }
}

/** In a method that overrides a trait's body, `Trait.method(self)` calls that body. */
function withSuperCall(cx: Context, reference: Reference, { args }: CallSite): Reference {
  const { def } = cx.body;
  const { owner: trait, name, clauses } = reference.def;
  if (
    def.kind !== "function" ||
    def === reference.def ||
    def.name !== name ||
    trait?.kind !== "trait" ||
    !clauses[0].body
  )
    return reference;
  const receiver = (args.find(({ label }) => label?.text === "self") ?? args.find(({ label }) => !label))?.value;
  const written =
    receiver?.kind === "piped" && cx.piped?.isPath ? cx.piped.name : receiver?.kind === "name" && receiver.name;
  const binding = written === "self" ? findBinding(cx, written) : undefined;
  if (binding?.kind !== "local" || binding.local.span !== def.header().params[0]?.span) return reference;
  const implemented =
    def.owner?.kind !== "trait" && implementedMethod(def) === reference.def ? def.owner?.trait : undefined;
  const overridden = def.owner?.kind === "trait" ? familyOf(def.owner) : implemented ? [implemented] : [];
  // Inside the impl of `Show<int>`, `Show<str>.show(self)` is another impl's method.
  const given = trait.params.map((param) => reference.known?.get(param) ?? freshVariable());
  const ref = overridden.find(
    (one) => one.trait === trait && cx.inference.probe(() => cx.inference.unifyAll(one.args, given)),
  );
  return ref ? { ...reference, known: pairUp(trait.params, ref.args), direct: true } : reference;
}

export function callableOf(def: FunctionDef): Callable {
  // Upstream's programs label the built-ins in several ways.
  const loose = def.module.prelude === undefined;
  const note = def.module.standardName ? undefined : { span: def.clauses[0].name.span, message: "declared here" };
  return {
    title: `${def.owner ? "method" : "function"} \`${def.name}\``,
    slots: def.header().params,
    loose,
    note,
    target: { kind: "function", def },
  };
}

export function callFunction(cx: Context, reference: Reference, site: CallSite): Expr {
  const { def } = reference;
  const { args, typeArgs, span } = site;
  const callable = callableOf(def);
  const positions = bindArguments(cx, callable, args, span);
  if (!positions) return faulty(cx, span);
  const forward = attributeText(findAttribute(def.clauses[0], "forward"));
  if (forward) return forwardToMethod(cx, reference, forward, site, positions);
  const delayed = attributeText(findAttribute(def.clauses[0], "delays"));
  return finishCall(cx, { ...reference, typeArgs }, delayed ? withDelayed(site, delayed) : site, positions);
}

/** `assert_panics(expr: 1 / 0)` is `assert_panics(() -> 1 / 0)`. */
function withDelayed(site: CallSite, label: string): CallSite {
  const args = site.args.map((arg): Given => {
    const { value } = arg;
    const isEager = arg.label?.text === label && value.kind !== "lambda" && value.kind !== "name";
    return isEager ? { ...arg, value: { kind: "lambda", span: value.span, params: [], body: value } } : arg;
  });
  return { ...site, args };
}

function finishCall(
  cx: Context,
  reference: Reference,
  { args, span, expected }: CallSite,
  positions: readonly number[],
): Expr {
  const { def } = reference;
  const { callee, type } = instantiate(cx, reference, { span });
  // The receiver goes first, since it settles the type that the other arguments are checked against.
  if (args[0]?.checked && def.header().hasSelf) cx.inference.unify(args[0].checked.type, type.params[0]);
  anticipate(cx, type.result, expected);
  const checked = checkArguments(cx, def.header().params, type.params, args, positions, span);
  if (resolved(type.result).kind === "variable") cx.inference.advance();
  const position = type.params.length - 1;
  if (GIVEN_THEIR_PLACE.some((name) => isKnown(def, name)))
    checked.push({ position, value: literal(placeName(span), STR, span), consumed: false });
  return requireCapabilities(cx, def, { kind: "call", callee, args: checked, type: type.result, span });
}

/** `len(x)` is `x.len()` wherever `x` has such a method, even one that is not from the prelude's trait. */
function forwardToMethod(
  cx: Context,
  reference: Reference,
  method: string,
  site: CallSite,
  positions: readonly number[],
): Expr {
  const at = positions.indexOf(0);
  if (at !== 0) return finishCall(cx, reference, site, positions);
  const [first, ...rest] = site.args;
  const receiver = { value: first.value, spread: false, checked: infer(cx, first.value) };
  const others = rest.map(({ value }) => ({ value, spread: false }));
  const otherwise = (later: Context): Expr =>
    finishCall(later, reference, { ...site, args: [receiver, ...rest] }, positions);
  return callMethod(cx, receiver, { text: method, span: site.span }, { ...site, args: others }, otherwise);
}

export function callValue(cx: Context, target: Expr, { args, span, expected }: CallSite): Expr {
  if (cx.inference.settle(target.type).kind === "variable")
    cx.inference.unify(target.type, functionOf(args.map(freshVariable), freshVariable()));
  const type = resolved(target.type);
  if (type.kind !== "function") {
    checkStrayArguments(cx, args);
    if (type.kind === "never" || type.kind === "error") return target;
    return fail(
      cx,
      "notCallable",
      target.span,
      `type mismatch: ${quote(type)} is not a function, so it cannot be called`,
    );
  }
  const slots = type.params.map((_, at) => ({ labels: [], convention: type.conventions?.[at] }));
  const title = target.kind === "local" ? `function \`${target.local.name}\`` : "this function";
  const positions = bindArguments(cx, { title, slots, loose: true, target: { kind: "value", type } }, args, span);
  if (!positions) return faulty(cx, span);
  anticipate(cx, type.result, expected);
  const checked = checkArguments(cx, slots, type.params, args, positions, span);
  if (resolved(type.result).kind === "variable") cx.inference.advance();
  return { kind: "callValue", target, args: checked, type: type.result, span };
}

/** `value |> step` */
export function inferPipe(
  cx: Context,
  { value, step, method, span }: Ast.ExpressionOf<"pipe">,
  expected: Type | undefined,
): Expr {
  const piped: Operand = {
    name: value.kind === "name" ? value.name : "piped",
    value: infer(cx, value),
    isPath: isPath(cx, value),
  };
  const argument = { value: { kind: "piped", span: value.span } as const, spread: false };
  const fill = (node: Ast.Expression): Ast.Expression => {
    if (node.kind === "propagate") return { ...node, value: fill(node.value) };
    return node.kind === "call"
      ? { ...node, args: [...node.args, argument] }
      : { kind: "call", span, callee: node, args: [argument] };
  };
  return sharing([piped], infer({ ...cx, piped }, method ? step : fill(step), expected), span);
}
