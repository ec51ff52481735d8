/** For a caller that passes no dictionary. */

import { panic } from "../core.ts";
import { admit } from "./crossing.ts";
import { isTagged } from "./externs.ts";

type Marks = string | { readonly fields?: readonly string[]; readonly tags?: readonly string[] };

function looksLike(marks: Marks, values: readonly unknown[]): boolean {
  const [value] = values;
  if (marks === "int")
    return (
      (typeof value === "bigint" || Number.isSafeInteger(value)) &&
      values.every((one) => typeof one !== "number" || Number.isSafeInteger(one))
    );
  if (typeof marks === "string") return typeof value === { float: "number", str: "string", bool: "boolean" }[marks];
  if (marks.tags) return isTagged(value, ...marks.tags);
  return (
    typeof value === "object" &&
    value !== null &&
    Object.keys(value).length === marks.fields?.length &&
    marks.fields.every((name) => name in value)
  );
}

export function dictionaryOr<Dictionary>(given: Dictionary, otherwise: object): Dictionary {
  return typeof given === "number" || Array.isArray(given) ? (otherwise as Dictionary) : given;
}

/** `dictionaryOr`, where what passes through the methods of JavaScript's own dictionary has to be converted. */
export function admitDictionary<Dictionary>(
  given: Dictionary,
  otherwise: object,
  shape: string,
  what: string,
): Dictionary {
  const chosen = dictionaryOr(given, otherwise);
  return chosen === otherwise ? chosen : admit(chosen, shape, what);
}

/** A dictionary whose methods pick an impl by the look of their receiver. A whole number counts as an `int`. */
export function byValue<Dictionary extends object>(
  trait: string,
  choices: readonly (readonly (Marks | object)[])[],
): Dictionary {
  const method =
    (name: string | symbol) =>
    (...args: unknown[]): unknown => {
      const fitting = choices.filter(([marks]) => looksLike(marks as Marks, args));
      if (fitting.length === 1 || fitting[0]?.[0] === "int") return Reflect.get(fitting[0][1] as object, name)(...args);
      return panic(
        `cannot tell which impl of \`${trait}\` is meant for \`${String(name)}\`; pass its dictionary after the other arguments`,
      );
    };
  // The methods are not known here when no impl is.
  return new Proxy(
    {},
    {
      get: (made, name) =>
        Reflect.get(made, name) ?? (Reflect.set(made, name, method(name)) && Reflect.get(made, name)),
    },
  ) as Dictionary;
}
