/** The dictionary of a generic export whose caller in JavaScript passes none. */
import {
  INT,
  isType,
  isUnsolved,
  PRIMITIVES,
  type Predicate,
  proveClosed,
  resolved,
  type Type,
  typeKey,
} from "../check/index.ts";
import { array, call, literal, object, runtime } from "./build.ts";
import { dictionaryOf, implementationOf, isFlat, isPassed } from "./dictionaries.ts";
import { hoisted } from "./hoisted.ts";
import type { Value } from "./ir.ts";
import type { Scope, UnitScope } from "./scope.ts";

export function hasDefault(predicate: Predicate): boolean {
  return (
    predicate.kind === "trait" &&
    isPassed(predicate) &&
    isFlat(predicate.ref.trait) &&
    resolved(predicate.ref.args[0]).kind === "param"
  );
}

/** How the runtime tells a value of this type from others: by `typeof`, by its `$tag`, or by its fields. */
function marksOf(type: Type): Value | undefined {
  const shape = type.kind === "named" ? type.def.shape() : undefined;
  if (type.kind === "named" && isType(type, ...PRIMITIVES))
    return ["int", "float", "str", "bool"].includes(type.def.name) ? literal(type.def.name) : undefined;
  if (shape?.kind === "struct") return object({ fields: array(shape.fields.map(({ name }) => literal(name))) });
  return shape?.kind === "sum" ? object({ tags: array(shape.variants.map(({ name }) => literal(name))) }) : undefined;
}

/** For a caller that passes none: a dictionary that picks, by the look of each value, among the impls that this module sees. */
export function defaultDictionary(unit: UnitScope, predicate: Predicate): Value | undefined {
  if (predicate.kind !== "trait" || !hasDefault(predicate)) return undefined;
  const { checker, module } = unit;
  const { trait, args } = predicate.ref;
  const at = (subject: Type): Type[] => args.map((arg) => (resolved(arg) === resolved(args[0]) ? subject : arg));
  return hoisted(unit, `any ${trait.id} ${at(INT).map(typeKey)}`, `any$${trait.name}`, () => {
    const scope: Scope = { unit, variables: new Map(), exits: new Map(), givens: new Map(), canAwait: false };
    const declared = checker.impls
      .allOf(trait)
      .filter(
        (impl) => !impl.module.standardName && checker.impls.isVisible(impl, module) && impl.scope.params.length === 0,
      );
    const subjects = new Map(
      [...PRIMITIVES, ...declared.map((impl) => impl.subject)].map((type) => [typeKey(type), type]),
    );
    const choices = [...subjects.values()].flatMap((subject) => {
      const marks = marksOf(subject);
      const witness =
        marks && !at(subject).some(isUnsolved) ? proveClosed(checker, module, { trait, args: at(subject) }) : undefined;
      if (!marks || !witness) return [];
      const isOwn = marks.kind === "literal" && !implementationOf(witness)?.module.standardName;
      return [array([isOwn ? object({ own: marks }) : marks, dictionaryOf(scope, witness, [])])];
    });
    return call(runtime("byValue", "interop"), [literal(trait.name), array(choices)]);
  });
}
