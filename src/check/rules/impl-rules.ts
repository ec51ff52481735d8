/** An impl has the members that its trait asks for. */

import { didYouMean, quoted, type Span } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { headOf } from "../items/impls.ts";
import { takesSelf } from "../items/object-safety.ts";
import { showSignature, traitMethodNamed } from "../items/signatures.ts";
import { fieldsOf, reportRepeats } from "../items/type-definitions.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, ImplDef, TraitDef } from "../model/definitions.ts";
import { resultName } from "../model/definitions.ts";
import { quote, showTrait, showType } from "../model/show.ts";
import {
  containsType,
  directSupertraits,
  familyOf,
  mapRef,
  pairUp,
  substituteRef,
  type TraitRef,
  type Type,
  withSupertraits,
} from "../model/types.ts";
import { type Cause, howToImplement } from "../solve/complaints.ts";
import { Inference } from "../solve/inference.ts";
import { headerOf } from "../solve/solver.ts";
import { requireWellFormed } from "../solve/well-formed.ts";
import { declaredAt, matchesTrait } from "./impl-signatures.ts";

export function headerSpan({ declaration }: ImplDef): Span {
  return declaration.trait?.span ?? ("subject" in declaration ? declaration.subject.span : declaration.span);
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
    const method = [...ref.trait.methods.keys()].find((one) => resultName(one) === name);
    if (!member && !method && !declared().default && !ref.equalities?.some(([stated]) => stated === name)) {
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
  for (const { trait } of withSupertraits(ref).slice(1)) {
    const isSupplied = checker.impls
      .of(trait, headOf(impl.subject))
      .some(({ declaration }) => declaration.span === impl.declaration.span);
    if (isSupplied || impl.kind === "default" || checker.unfounded.has(impl)) continue;
    for (const { name } of written.filter(
      (one) => trait.associated.has(one.name.text) && !ref.trait.associated.has(one.name.text),
    ))
      checker.report(
        "extraMethod",
        name.span,
        `\`${name.text}\` belongs to \`${trait.name}\`, which ${quote(impl.subject)} already implements`,
        {
          help: `define it only in the impl of \`${trait.name}\``,
        },
      );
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
    } else if (owner && declared) {
      warnOfSecondDefinition(checker, impl, def, owner.trait);
    } else if (!declared && !traitMethodNamed(ref.trait, name)) {
      const aliased = family.find(({ trait }) => traitMethodNamed(trait, name));
      if (aliased) warnOfSecondDefinition(checker, impl, def, aliased.trait);
      else
        checker.report(
          "extraMethod",
          def.clauses[0].name.span,
          `\`${name}\` is not a method of \`${ref.trait.name}\``,
          {
            help: didYouMean(name, ref.trait.methods.keys()),
          },
        );
    }
  }
}

/** The impl of a subtrait supplies a supertrait's methods only where the type has no impl of that. */
function warnOfSecondDefinition(checker: Checker, impl: ImplDef, def: FunctionDef, parent: TraitDef): void {
  const family = impl.trait ? withSupertraits(impl.trait) : [];
  // This is how an impl chooses between the bodies that two supertraits bring.
  const bodies = family.filter(({ trait }) => trait.methods.get(def.name)?.clauses[0].body);
  if (bodies.length > 1 || checker.unfounded.has(impl)) return;
  const other = checker.impls.of(parent, headOf(impl.subject)).find((one) => !one.module.standardName);
  checker.report(
    "extraMethod",
    def.clauses[0].name.span,
    `\`${def.name}\` is a method of \`${parent.name}\`, which ${quote(impl.subject)} already implements, so calls through \`${parent.name}\` do not reach this one`,
    {
      help: `define it only in the impl of \`${parent.name}\``,
      note: other && { span: headerSpan(other), message: "that impl is here" },
    },
  );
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
      (one) => !sources.some((other) => other !== one && familyOf(other).some(({ trait }) => trait === one)),
    );
    const isDefined = checker.impls
      .methodsNamed(headOf(impl.subject), name)
      .some(({ method }) => method.owner?.kind !== "trait");
    if (rivals.length < 2 || isDefined || ref.trait.methods.has(name)) continue;
    const message = `conflicting default methods: ${quoted(rivals.map((trait) => trait.name))} each have a body for \`${name}\``;
    checker.report("conflictingDefaults", headerSpan(impl), message);
  }
}
