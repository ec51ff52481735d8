import { didYouMean, isError, quoted } from "../../../diagnostics/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { DERIVABLE } from "../../derive/derive.ts";
import { headOf } from "../../items/impls.ts";
import { takesSelf } from "../../items/object-safety.ts";
import { traitMethodNamed } from "../../items/signatures.ts";
import { shapeOfType } from "../../items/type-definitions.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import { quote, showType } from "../../model/show.ts";
import type { Expr } from "../../model/typed.ts";
import { argumentsOf, FIXED_LIST, isType, listOf, resolved, STR, type Type } from "../../model/types.ts";
import { howToImplement } from "../../solve/complaints.ts";
import { isFallback } from "../../solve/solver.ts";
import { memberOf, visibleFields } from "../access.ts";
import { libraryMethods, methodElsewhere } from "../advice.ts";
import { asIter } from "../coercion.ts";
import { type Context, fail, faulty } from "../context.ts";
import { whenKnown } from "../deferral.ts";
import { checkStrayArguments, type Given, pairArguments } from "./arguments.ts";
import { nameByCallback } from "./callbacks.ts";
import type { Reference } from "./callees.ts";
import { type CallSite, callableOf, callFunction, callValue } from "./calls.ts";
import { type Candidate, findMethod, methodNames } from "./method-lookup.ts";

export type Receiver = Given & { readonly checked: Expr };

export function callMethod(
  outer: Context,
  receiver: Receiver,
  name: Ast.Name,
  site: CallSite,
  otherwise?: (cx: Context) => Expr,
): Expr {
  const object = receiver.checked;
  return whenKnown(outer, object.type, site.span, (cx, type) => {
    cx.checker.recorder?.search(name, { among: "members", cx, type });
    if (type.kind === "never" || type.kind === "error") {
      if (type.kind === "error") checkStrayArguments(cx, site.args);
      return object;
    }
    let lastResort: (() => Expr) | undefined;
    const attempt = (self: Expr | undefined): Expr | undefined => {
      const accepts = (def: FunctionDef): boolean =>
        "positions" in pairArguments(callableOf(def), [receiver, ...site.args], site.span);
      const text = self ? nameByCallback(cx, self.type, name.text, site) : name.text;
      const candidates = self
        ? findMethod(cx, resolved(self.type), text, accepts).filter(({ def }) => takesSelf(def))
        : [];
      if (!self || candidates.length === 0) return undefined;
      const call = (): Expr => {
        const reference = chooseMethod(cx, candidates, type, name);
        return reference
          ? callFunction(cx, reference, { ...site, args: [{ ...receiver, checked: self }, ...site.args] })
          : faulty(cx, site.span);
      };
      const [{ def }] = candidates;
      if (lastResort ? !def.module.standardName : !isFallback(def.owner)) return call();
      lastResort ??= call;
      return undefined;
    };
    const fixed = argumentsOf(type, FIXED_LIST);
    const found =
      attempt(object) ?? attempt(fixed && { kind: "retype", value: object, type: listOf(fixed[0]), span: object.span });
    if (found) return found;
    if (otherwise) return otherwise(cx);
    if (visibleFields(cx, type).some((field) => field.name === name.text))
      return callValue(cx, memberOf(cx, object, name, name.span), site);
    if (shapeOfType(type)?.kind === "newtype" && name.text === "unwrap" && site.args.length === 0)
      return memberOf(cx, object, { ...name, text: "inner" }, site.span);
    // `text.find(...)` and `text.count()` would too easily be misread as methods of the text's characters.
    const adapted = isType(type, STR) ? undefined : attempt(asIter(cx, object));
    if (adapted) return adapted;
    if (lastResort) return lastResort();
    checkStrayArguments(cx, site.args);
    return noSuchMethod(cx, type, name, methodElsewhere(cx, object, name.text));
  });
}

/** Undefined once an ambiguity has been reported. */
export function chooseMethod(
  cx: Context,
  candidates: readonly Candidate[],
  type: Type,
  name: Ast.Name,
): Reference | undefined {
  cx.checker.recorder?.name(name, { kind: "function", def: candidates[0].def });
  if (candidates.length === 1) return candidates[0].choose();
  const traits = candidates.flatMap(({ trait }) => trait?.name ?? []);
  const source = traits.length > 1 ? `from ${quoted(traits)}` : "more than once";
  const help =
    traits.length > 1
      ? `name the trait, as in \`${traits[0]}.${name.text}(value)\``
      : "remove or rename one of the definitions";
  fail(cx, "ambiguous", name.span, `ambiguous method \`${name.text}\`: ${quote(type)} has it ${source}`, { help });
  return undefined;
}

export function noSuchMethod(cx: Context, type: Type, { text, span }: Ast.Name, advice?: string): Expr {
  const message = `no method '${text}' on type ${showType(type)}`;
  const traits = [...cx.module.types.values(), ...cx.checker.graph.prelude.types.values()].flatMap(({ symbol }) =>
    symbol.kind === "trait" ? [cx.checker.traitDef(symbol)] : [],
  );
  const trait = traits.find((one) => traitMethodNamed(one, text));
  // A derive that was refused has been reported.
  const declaration = type.kind === "named" ? type.def.symbol?.declaration : undefined;
  const derives = declaration?.attributes.flatMap(({ name, args }) => (name === "derive" ? args : [])) ?? [];
  const isDerived = derives.some(({ value }) => value.kind === "name" && value.name === trait?.name);
  if (
    trait &&
    isDerived &&
    cx.checker.impls.of(trait, headOf(type)).length === 0 &&
    cx.checker.diagnostics.some(isError)
  )
    return faulty(cx, span);
  if (findMethod(cx, type, text).length > 0) {
    return fail(cx, "unknownMember", span, message, {
      help: `\`${text}\` takes no \`self\`; call it as \`${showType(type)}.${text}(...)\``,
    });
  }
  if (text === "clone" && isType(type, cx.checker.preludeType("Producer"), cx.checker.preludeType("Consumer")))
    return fail(cx, "unknownMember", span, `${message}: it does not implement \`Clone\``, {
      help: "`channel_in`, `channel_out` and `channel_all` give ends that can be cloned",
    });
  const isOnIterator =
    cx.checker.impls.methodsNamed(cx.checker.preludeTypeDef("Iter"), text).length > 0 &&
    findMethod(cx, type, "iter").length > 0;
  const near = isOnIterator
    ? `iterators have it: write \`.iter().${text}(...)\``
    : didYouMean(text, methodNames(cx, type));
  if (!trait || (near && trait.symbol.module.standardName && !DERIVABLE.includes(trait.name)))
    return fail(cx, "unknownMember", span, message, { help: advice ?? near ?? libraryMethods(type) });
  return fail(cx, "unknownMember", span, `${message}: it does not implement \`${trait.name}\``, {
    help: advice ?? howToImplement({ trait, args: [type] }) ?? near,
  });
}
