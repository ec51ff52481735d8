/** An impl has the members that its trait asks for, with the trait's signatures. */
import { count, didYouMean, type Note, quoted, type Span } from "../diagnostics/index.ts";
import { type Ast, findAll, rootName } from "../syntax/index.ts";
import { isAmbient } from "./capabilities.ts";
import type { Checker } from "./checker.ts";
import type { FunctionDef, ImplDef } from "./definitions.ts";
import { enterGenerics } from "./generics.ts";
import { headOf } from "./impls.ts";
import { type Cause, howToImplement, Inference } from "./inference.ts";
import { takesSelf } from "./object-safety.ts";
import { quote, showTrait, showType } from "./show.ts";
import { capabilityName, ownerScope, traitMethodNamed } from "./signatures.ts";
import { headerOf } from "./solver.ts";
import { isSubtype } from "./subtypes.ts";
import { fieldsOf, reportRepeats } from "./type-definitions.ts";
import {
  containsType,
  directSupertraits,
  mapRef,
  pairUp,
  resolved,
  substitute,
  substituteRef,
  type TraitRef,
  type Type,
  withSupertraits,
} from "./types.ts";
import { requireWellFormed } from "./well-formed.ts";

export function headerSpan({ declaration }: ImplDef): Span {
  return declaration.trait?.span ?? ("subject" in declaration ? declaration.subject.span : declaration.span);
}

function declaredAt({ module, clauses }: FunctionDef): Note | undefined {
  return module.standardName ? undefined : { span: clauses[0].name.span, message: "the trait declares it here" };
}

export function checkImpl(checker: Checker, impl: ImplDef): void {
  const { trait: ref, declaration } = impl;
  const associated = declaration.members.filter((member) => member.kind === "associatedType");
  reportRepeats(
    checker,
    associated.map(({ name }) => name),
    "associated type",
  );
  checkParameters(checker, impl);
  if (!ref) {
    for (const { span } of declaration.trait ? [] : associated)
      checker.report("implMismatch", span, "only the impl of a trait has associated types");
    return;
  }
  if (impl.subject.kind === "error") return;
  if (ref.trait === checker.preludeTrait("Sendable")) {
    const help = "the compiler works it out from the type's fields";
    checker.report("conflictingImpls", headerSpan(impl), "cannot implement `Sendable` manually", { help });
    return;
  }
  if (impl.kind !== "default") checkSupertraits(checker, impl, ref);
  if (impl.derived) {
    checkDerivedFields(checker, impl, ref);
    return;
  }
  checkAssociatedTypes(checker, impl, ref);
  checkMethods(checker, impl, ref);
  checkDefaults(checker, impl, ref);
}

/** Nothing could ever say what the `T` of `impl<T> Shape for int` is. */
function checkParameters(checker: Checker, impl: ImplDef): void {
  const { declaration, scope } = impl;
  if (declaration.kind === "defaultImpl" || (declaration.trait && !impl.trait)) return;
  const fixed = scope.predicates.flatMap((one) =>
    one.kind === "trait"
      ? [
          ...one.ref.args.slice(1),
          ...(one.ref.equalities ?? []).flatMap(([, type]) => (type === one.ref.args[0] ? [] : [type])),
        ]
      : [],
  );
  for (const { name } of declaration.generics) {
    const isNamed = (part: Type): boolean =>
      part.kind === "error" || (part.kind === "param" && part.name === name.text);
    if ([...headerOf(impl), ...fixed].some((type) => containsType(type, isNamed)) || declaration.kind === "extend")
      continue;
    checker.report("typeArguments", name.span, `\`${name.text}\` is in neither this impl's type nor its trait`, {
      help: "declare it on the methods that use it",
    });
  }
}

function checkSupertraits(checker: Checker, impl: ImplDef, ref: TraitRef): void {
  const inference = new Inference(checker, impl.scope);
  const span = headerSpan(impl);
  if (!impl.module.standardName && !impl.derived) requireWellFormed(checker, inference, impl.subject, span);
  for (const parent of directSupertraits(ref)) {
    const [own, needed] = [ref, parent].map(showTrait);
    const explain: Cause["explain"] = (missing) =>
      impl.derived
        ? {
            problem: "derive",
            message: `cannot derive \`${own}\` without \`${needed}\``,
            help: `derive \`${needed}\` too`,
          }
        : {
            problem: "unsatisfiedBound",
            message: `${quote(missing.args[0])} does not implement \`${showTrait(missing)}\`, which \`${own}\` requires`,
            help: howToImplement(missing),
          };
    const normal = mapRef(parent, (type) => inference.normalise(type, span));
    inference.requireTrait(normal, { span, explain, provides: true });
  }
  inference.finish();
  if (inference.poisoned) checker.unfounded.add(impl);
}

function checkDerivedFields(checker: Checker, impl: ImplDef, ref: TraitRef): void {
  const inference = new Inference(checker, impl.scope);
  const { name } = ref.trait;
  const skipped = ref.trait.symbol.module.standardName === "std.json" ? skippedFields(impl.subject) : [];
  for (const field of fieldsOf(impl.subject)) {
    if (skipped.includes(field.span) || inference.solver.mayHold({ trait: ref.trait, args: [field.type] })) continue;
    const explain: Cause["explain"] = (missing) => ({
      problem: "derive",
      message: `field type does not implement trait required by derive: ${quote(missing.args[0])} has no \`${name}\``,
      help: howToImplement(missing) ?? `write \`impl ${name} for ${showType(impl.subject)}\` by hand`,
      note: { span: field.span, message: "the field is here" },
    });
    inference.requireTrait({ trait: ref.trait, args: [field.type] }, { span: headerSpan(impl), explain });
  }
  inference.finish();
  if (inference.poisoned) for (const method of impl.methods.values()) checker.condemned.add(method);
}

/** The places of the fields marked `#json(skip)`. */
function skippedFields(type: Type): Span[] {
  const body = type.kind === "named" ? type.def.symbol?.declaration.body : undefined;
  const fields =
    body?.kind === "sum" ? body.variants.flatMap((one) => one.fields) : body?.kind === "struct" ? body.fields : [];
  const skips = ({ name, args }: Ast.Attribute): boolean =>
    name === "json" && args.some(({ value }) => value.kind === "name" && value.name === "skip");
  return fields.flatMap((field) => (field.attributes.some(skips) ? [field.type.span] : []));
}

function checkAssociatedTypes(checker: Checker, impl: ImplDef, ref: TraitRef): void {
  const inference = new Inference(checker, impl.scope);
  const written = impl.declaration.members.filter((member) => member.kind === "associatedType");
  for (const [name, declared] of ref.trait.associated) {
    const member = written.find((one) => one.name.text === name && one.type);
    const span = member?.span ?? headerSpan(impl);
    if (!member && !declared().default && !ref.equalities?.some(([stated]) => stated === name)) {
      const message = `missing associated type \`${name}\` in this impl of \`${ref.trait.name}\``;
      checker.report("missingAssociatedType", span, message, { help: `define it in the impl: \`type ${name} = ...\`` });
    } else if (impl.kind !== "default") {
      impl.scope.associated?.(name);
      for (const bound of declared().bounds) {
        const wanted = substituteRef(bound, pairUp(ref.trait.params, ref.args));
        inference.requireTrait(
          mapRef(wanted, (type) => inference.normalise(type, span)),
          { span },
        );
      }
    }
  }
  const known = withSupertraits(ref).flatMap(({ trait }) => [...trait.associated.keys()]);
  for (const { name } of written.filter((one) => !known.includes(one.name.text))) {
    checker.report("extraMethod", name.span, `\`${ref.trait.name}\` has no associated type \`${name.text}\``, {
      help: didYouMean(name.text, known) ?? "remove it",
    });
  }
  inference.finish();
}

function checkMethods(checker: Checker, impl: ImplDef, ref: TraitRef): void {
  const isDefault = impl.kind === "default";
  const family = withSupertraits(ref);
  // A `def impl` has no value to run the trait's default bodies on, and no other impl to supply a supertrait.
  const required = (isDefault ? family : [ref]).flatMap(({ trait }) => [...trait.methods.values()]);
  const missing = required.filter(({ name, clauses }) => !impl.methods.has(name) && (isDefault || !clauses[0].body));
  if (missing.length > 0) {
    const names = quoted(missing.map(({ name }) => name));
    const message = `missing method${missing.length > 1 ? "s" : ""} ${names} in this impl of \`${ref.trait.name}\``;
    const help = isDefault ? "a `def impl` defines every method of its trait" : `add \`${showSignature(missing[0])}\``;
    checker.report("implMismatch", headerSpan(impl), message, { help, note: declaredAt(missing[0]) });
  }
  for (const [name, def] of impl.methods) {
    const owner = family.find(({ trait }) => trait.methods.has(name));
    const declared = owner?.trait.methods.get(name);
    if (isDefault && takesSelf(def)) {
      checker.report("implMismatch", def.clauses[0].params[0].span, "a method of a `def impl` has no `self`", {
        help: "a default is stateless; keep its settings in module-level `$` constants",
      });
      checker.condemned.add(def);
    } else if (owner && declared && (isDefault || owner === ref)) {
      if (!matchesTrait(checker, impl, def, declared, owner)) checker.condemned.add(def);
    } else if (!declared && !traitMethodNamed(ref.trait, name)) {
      checker.report("extraMethod", def.clauses[0].name.span, `\`${name}\` is not a method of \`${ref.trait.name}\``, {
        help: didYouMean(name, ref.trait.methods.keys()),
      });
    }
  }
}

export function showSignature(def: FunctionDef): string {
  const { params, result, hasSelf, own } = def.signature();
  const generics = own.params.slice(0, def.clauses[0].generics.length).map(({ name }) => name);
  const list = params.map(({ labels, type, default: fallback }, at) =>
    hasSelf && at === 0 ? "self" : `${labels[0] ?? "_"}: ${showType(type)}${fallback ? " = ..." : ""}`,
  );
  return `@${def.name}${generics.length > 0 ? `<${generics.join(", ")}>` : ""} (${list.join(", ")}) -> ${showType(result)}`;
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

function matchesTrait(
  checker: Checker,
  impl: ImplDef,
  def: FunctionDef,
  declared: FunctionDef,
  ref: TraitRef,
): boolean {
  const [actual, wanted] = [def.signature(), declared.signature()];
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
  if (actual.hasSelf && actual.params[0].convention !== (wanted.hasSelf ? wanted.params[0].convention : undefined))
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

/** Two supertraits, neither of which inherits from the other, may each bring a body for one name. */
function checkDefaults(checker: Checker, impl: ImplDef, ref: TraitRef): void {
  const parents = withSupertraits(ref).slice(1);
  const bodies = parents.flatMap((parent) =>
    [...parent.trait.methods.values()].flatMap((method) => (method.clauses[0].body ? [{ parent, method }] : [])),
  );
  for (const name of new Set(bodies.map(({ method }) => method.name))) {
    const sources = [...new Set(bodies.flatMap(({ parent, method }) => (method.name === name ? [parent.trait] : [])))];
    const rivals = sources.filter(
      (one) =>
        !sources.some(
          (other) =>
            other !== one && withSupertraits({ trait: other, args: other.params }).some(({ trait }) => trait === one),
        ),
    );
    const isDefined = checker.impls
      .methodsNamed(headOf(impl.subject), name)
      .some(({ method }) => method.owner?.kind !== "trait");
    if (rivals.length < 2 || isDefined || ref.trait.methods.has(name)) continue;
    const message = `conflicting default methods: ${quoted(rivals.map((trait) => trait.name))} each have a body for \`${name}\``;
    checker.report("conflictingDefaults", headerSpan(impl), message);
  }
}
