/**
 * The bounds of a method that is called on a trait object. With `where Self: Printable` the caller has proved that of
 * the object, but the method is given the value inside it, and so needs the dictionary of that.
 */
import {
  directSupertraits,
  type FunctionDef,
  pairUp,
  partsOf,
  refKey,
  resolved,
  substitute,
  substituteRef,
  type TraitRef,
  type Type,
  traitsInObject,
  traitsOfObject,
  withSupertraits,
} from "../check/index.ts";
import { call, callRuntime, literal, member } from "./build.ts";
import { isFlat, isPassed, methodEntry, upcast } from "./dictionaries.ts";
import { slotOf } from "./givens.ts";
import type { Value } from "./ir.ts";

function mentions(type: Type, self: Type | undefined): boolean {
  const head = resolved(type);
  return head === self || (head.kind !== "projection" && partsOf(head).some((part) => mentions(part, self)));
}

/** `extras` answer the method's own predicates for the object. Gives those that answer them for its value. */
export function extrasInside(method: FunctionDef, ref: TraitRef, object: Value, extras: readonly Value[]): Value[] {
  const { scope, own } = method.signature();
  const type = resolved(ref.args[0]);
  const traits = type.kind === "object" ? traitsOfObject(type) : [];
  return own.predicates.filter(isPassed).map((predicate, at) => {
    if (predicate.kind !== "trait" || !predicate.ref.args.some((arg) => mentions(arg, scope.self))) return extras[at];
    const wanted = substituteRef(predicate.ref, pairUp(ref.trait.params, ref.args));
    const index = traits.findIndex((root) => traitsInObject(root).some((one) => refKey(one) === refKey(wanted)));
    if (index >= 0) return upcast(member(object, slotOf(traits, index)), traits[index], wanted);
    return boxing(extras[at], predicate.ref, scope.self, object);
  });
}

/** A dictionary that puts each value into the object again, and calls the one that is written for the object. */
function boxing(dictionary: Value, root: TraitRef, self: Type | undefined, object: Value): Value {
  const entry = (ref: TraitRef, method: FunctionDef): Value => {
    const { params, result, own } = method.signature();
    const substitution = pairUp(ref.trait.params, ref.args);
    const types = params.map(({ type }) => substitute(type, substitution));
    const bounded = own.predicates.flatMap((one) => (one.kind === "trait" ? one.ref.args : []));
    const isBeyond =
      [result, ...bounded].some((type) => mentions(substitute(type, substitution), self)) ||
      types.some((type, at) => mentions(type, self) && (type !== self || params[at].convention === "mut"));
    return methodEntry(method, 0, (args, extras) => {
      if (isBeyond)
        return callRuntime("panic", [
          literal(`\`${method.name}\` cannot be called through a trait object's \`where Self\` bound`),
        ]);
      const boxed = args.map(
        (value, at): Value =>
          types[at] === self ? { kind: "object", fields: [{ value: object }, { name: "$value", value }] } : value,
      );
      return call(member(dictionary, method.name), [...boxed, ...extras]);
    });
  };
  const flat = isFlat(root.trait);
  const methods = (flat ? withSupertraits(root) : [root]).flatMap((ref) =>
    [...ref.trait.methods.values()].map((method) => ({ name: method.name, value: entry(ref, method) })),
  );
  const parents = (flat ? [] : directSupertraits(root)).map((parent, at) => ({
    name: `$${at}`,
    value: boxing(member(dictionary, `$${at}`), parent, self, object),
  }));
  return { kind: "object", fields: [...methods, ...parents] };
}
