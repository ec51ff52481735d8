/** For a caller that passes no dictionary, or the name of a type in its place. */

import { canonical, panic } from "../core.ts";
import { admit } from "./crossing.ts";
import { isTagged } from "./externs.ts";
import { isObject } from "./walk.ts";

/** `own` marks an impl for a primitive that the program wrote, which may have effects. */
type Marks = string | Readonly<{ own?: string; fields?: readonly string[]; tags?: readonly string[] }>;
type Choice = readonly (Marks | object)[];

function nameOf([marks]: Choice): string | undefined {
  return typeof marks === "string" ? marks : (marks as { own?: string }).own;
}

function looksLike(choice: Choice, values: readonly unknown[]): boolean {
  const [value] = values;
  const name = nameOf(choice);
  if (name === "int")
    return (
      (typeof value === "bigint" || Number.isSafeInteger(value)) &&
      values.every((one) => typeof one !== "number" || Number.isSafeInteger(one))
    );
  if (name === "float" && values.some((one) => typeof one === "bigint")) return false;
  if (name) return typeof value === { float: "number", str: "string", bool: "boolean" }[name];
  const { tags, fields } = choice[0] as Exclude<Marks, string>;
  if (tags) return isTagged(value, ...tags);
  return (
    typeof value === "object" &&
    value !== null &&
    Object.keys(value).length === fields?.length &&
    fields.every((field) => field in value)
  );
}

function agree(left: unknown, right: unknown): boolean {
  if (!isObject(left) || !isObject(right)) return left === right;
  return Object.keys(left).every((key) => agree(left[key], right[key]));
}

const choicesOf = /* @__PURE__ */ new WeakMap<object, readonly Choice[]>();

export function dictionaryOr<Dictionary>(given: Dictionary, otherwise: object): Dictionary {
  if (typeof given !== "string")
    return typeof given === "number" || Array.isArray(given) ? (otherwise as Dictionary) : given;
  const named = choicesOf.get(otherwise)?.find((choice) => nameOf(choice) === given)?.[1];
  return (named ??
    panic(
      `\`${given}\` names no type that has this bound; pass "int", "float", "str", "bool" or a dictionary`,
    )) as Dictionary;
}

/** `dictionaryOr`, where what passes through the methods of JavaScript's own dictionary has to be converted. */
export function admitDictionary<Dictionary>(
  given: Dictionary,
  otherwise: object,
  shape: string,
  what: string,
): Dictionary {
  const chosen = dictionaryOr(given, otherwise);
  return chosen === otherwise || chosen !== given ? chosen : admit(chosen, shape, what);
}

/**
 * A dictionary whose methods pick an impl by the look of their arguments. A whole number may be an `int` or a `float`.
 * That is no matter where both give the same, as in `7 < 2`; where they differ, as in `7 / 2`, the caller must say.
 */
export function byValue<Dictionary extends object>(trait: string, choices: readonly Choice[]): Dictionary {
  const method =
    (name: string | symbol) =>
    (...given: unknown[]): unknown => {
      const fitting = choices.filter((choice) => looksLike(choice, given));
      const args = given.map((one) => (typeof one === "bigint" ? canonical(one) : one));
      const apply = (choice: Choice): unknown => Reflect.get(choice[1] as object, name)(...args);
      if (fitting.length === 1) return apply(fitting[0]);
      const isNumber = fitting.map(nameOf).join() === "int,float";
      if (isNumber && fitting.every(([marks]) => typeof marks === "string")) {
        const result = apply(fitting[0]);
        // Any hash will do, so long as equal values have the same one.
        if (name === "hash" || agree(result, apply(fitting[1]))) return result;
      }
      const advice = isNumber ? ', or "int" or "float",' : "";
      return panic(
        `cannot tell which impl of \`${trait}\` is meant for \`${String(name)}\`; pass its dictionary${advice} after the other arguments`,
      );
    };
  // The methods are not known here when no impl is.
  const dictionary = new Proxy(
    {},
    {
      get: (made, name) =>
        Reflect.get(made, name) ?? (Reflect.set(made, name, method(name)) && Reflect.get(made, name)),
    },
  );
  choicesOf.set(dictionary, choices);
  return dictionary as Dictionary;
}
