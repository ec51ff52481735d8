/** An impl's method has the signature that its trait gives it. */

import { count, type Note, type Span } from "../../diagnostics/index.ts";
import { type Ast, findAll, rootName } from "../../syntax/index.ts";
import { isAmbient } from "../infer/forms/capabilities.ts";
import { capabilityName } from "../items/capsets.ts";
import { enterGenerics } from "../items/generics.ts";
import { ownerScope, showSignature } from "../items/signatures.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, ImplDef } from "../model/definitions.ts";
import { quote, showTrait, showType } from "../model/show.ts";
import { pairUp, resolved, substitute, type TraitRef, type Type } from "../model/types.ts";
import type { Cause } from "../solve/complaints.ts";
import { Inference } from "../solve/inference.ts";
import { isSubtype } from "../solve/subtypes.ts";

export function declaredAt({ module, clauses }: FunctionDef): Note | undefined {
  return module.standardName ? undefined : { span: clauses[0].name.span, message: "the trait declares it here" };
}

/** A default method that the impl inherits, and that calls `Self.name(...)`. */
function inheritedCallerOf(impl: ImplDef, { trait }: TraitRef, name: string): FunctionDef | undefined {
  const isCall = ({ callee }: Ast.ExpressionOf<"call">): boolean =>
    callee.kind === "member" && callee.name.text === name && rootName(callee) === "Self";
  return [...trait.methods.values()].find(
    (method) =>
      !impl.methods.has(method.name) && method.clauses.some(({ body }) => body && findAll(body, "call").some(isCall)),
  );
}

export function matchesTrait(
  checker: Checker,
  impl: ImplDef,
  def: FunctionDef,
  declared: FunctionDef,
  ref: TraitRef,
): boolean {
  const [actual, wanted] = [def.header(), declared.header()];
  const [clause] = def.clauses;
  const differ = (span: Span, message: string, help = `the trait has \`${showSignature(declared)}\``): false => {
    checker.report("implMismatch", span, message, { help, note: declaredAt(declared) });
    return false;
  };
  const title = `\`${def.name}\``;
  if (wanted.hasSelf && !actual.hasSelf && impl.kind !== "default")
    return differ(clause.name.span, `${title} takes \`self\` in the trait, but not here`);
  const caller = actual.hasSelf && !wanted.hasSelf ? inheritedCallerOf(impl, ref, def.name) : undefined;
  if (caller)
    return differ(
      actual.params[0].span,
      `${title} takes a \`self\` that the trait's \`${caller.name}\`, which calls it, cannot pass`,
      `add \`self\` in the trait, or define \`${caller.name}\` here too`,
    );
  const [given, asked] = [actual, wanted].map(({ params, hasSelf }) => params.slice(hasSelf ? 1 : 0));
  if (given.length !== asked.length)
    return differ(
      clause.name.span,
      `${title} has ${count(given.length, "parameter")}, but ${asked.length} in the trait`,
    );
  const kinds = [actual, wanted].map(({ own }) => own.params.map(({ constType }) => constType && showType(constType)));
  if (JSON.stringify(kinds[0]) !== JSON.stringify(kinds[1]))
    return differ(clause.name.span, `the type parameters of ${title} differ from the trait's`);
  // A plain `self` is passed as the trait's is. Otherwise bodies have a say, so they are asked only then.
  const isPlain = wanted.hasSelf && !actual.params[0]?.convention && wanted.params[0].convention !== "sink";
  const passing = (one: FunctionDef): string | undefined =>
    one.header().hasSelf ? one.signature().params[0].convention : undefined;
  if (actual.hasSelf && !isPlain && passing(def) !== passing(declared))
    return differ(actual.params[0].span, `${title} passes \`self\` otherwise than the trait's method does`);

  const inference = new Inference(checker, actual.scope);
  const substitution = pairUp(wanted.scope.params, [...ref.args, ...actual.own.params]);
  const cause = { span: clause.name.span, provides: true };
  const both = (own: Type, theirs: Type): Type[] => {
    const types = [own, substitute(theirs, substitution)].map((type) => inference.instantiate(type, new Map(), cause));
    inference.advance();
    return types;
  };
  for (const [at, param] of given.entries()) {
    const [found, expected] = both(param.type, asked[at].type);
    if (!inference.unify(found, expected))
      return differ(
        param.span,
        `type mismatch: the trait gives this parameter ${quote(expected)}, not ${quote(found)}`,
      );
    if (param.convention !== asked[at].convention || param.variadic !== asked[at].variadic)
      return differ(param.span, "this parameter is passed otherwise than the trait's is");
  }
  const [found, expected] = both(actual.result, wanted.result);
  if (resolved(found).kind !== "never" && !isSubtype(checker, inference, found, expected)) {
    const message = `type mismatch: ${title} returns ${quote(expected)} in the trait, not ${quote(found)}`;
    const isProjection = wanted.result.kind === "projection";
    const help = isProjection ? `set \`type ${wanted.result.name} = ${showType(found)}\` in this impl` : undefined;
    return differ(clause.result?.span ?? clause.name.span, message, help);
  }

  const isCapability = impl.kind === "default" || !wanted.hasSelf;
  const extra = actual.uses.find(
    (one) => !isAmbient(one) && !wanted.uses.some((other) => capabilityName(other) === capabilityName(one)),
  );
  // A provider runs in the context of whoever uses the capability, so what it needs is found there.
  if (extra && !isCapability)
    return differ(
      clause.name.span,
      `${title} uses \`${capabilityName(extra)}\`, but the trait's method does not`,
      "declare it in the trait too, or provide it here with `with ... in`",
    );

  const namesake = actual.uses.find(
    (one) =>
      typeof one !== "string" &&
      !isAmbient(one) &&
      !wanted.uses.some((other) => other === one || typeof other === "string"),
  );
  if (namesake && !isCapability) {
    const message = `${title} uses \`${capabilityName(namesake)}\`, but the trait's method uses another trait of that name`;
    checker.report("implMismatch", clause.name.span, message, {
      help: "import the trait's own",
      note: declaredAt(declared),
      tolerated: true,
    });
  }

  const outer = ownerScope(def);
  const written = enterGenerics(checker, clause, actual.own.params.slice(0, clause.generics.length), outer);
  const explain: Cause["explain"] = (missing) => ({
    problem: "implMismatch",
    message: `${title} asks for \`${showType(missing.args[0])}: ${showTrait(missing)}\`, but the trait's method does not`,
    help: "remove the bound here, or add it in the trait",
    note: declaredAt(declared),
  });
  for (const predicate of written.predicates.slice(outer.predicates.length))
    inference.require(predicate, { ...cause, explain });
  inference.finish();
  return !inference.poisoned;
}
