/** The error for a value of the wrong type, and its advice. */

import { baseName, type Span } from "../../diagnostics/index.ts";
import { shapeOfType } from "../items/type-definitions.ts";
import type { KnownType } from "../model/known.ts";
import { quote, showType } from "../model/show.ts";
import type { Expr } from "../model/typed.ts";
import {
  argumentsOf,
  BYTE,
  CHAR,
  FLOAT,
  INT,
  isType,
  isVoid,
  LIST,
  MAP,
  resolved,
  STR,
  type Type,
  VOID,
} from "../model/types.ts";
import { type Context, faulty } from "./context.ts";

export function mismatch(cx: Context, span: Span, expected: Type, found: Type): Expr {
  const [advice, help] = suggestion(cx, expected, found);
  const same = showType(expected) === showType(found) ? ` (two types of one name${origins(expected, found)})` : "";
  cx.checker.report(
    "mismatch",
    span,
    `type mismatch: expected ${quote(expected)}, found ${quote(found)}${same}${advice}`,
    { help },
  );
  return faulty(cx, span);
}

/** Where two types that print alike part ways, as `shop@1.0.0/money.ori` and `shop@2.0.0/money.ori`. */
function origins(expected: Type, found: Type): string {
  const [one, other] = [resolved(expected), resolved(found)];
  if (one.kind === "named" && other.kind === "named" && one.def !== other.def) {
    const places = [one, other]
      .map(({ def }) => def.symbol?.module.file)
      .map((file) => file && (file.identity ?? baseName(file)));
    return places.every(Boolean) && places[0] !== places[1] ? `, from ${places.join(" and from ")}` : "";
  }
  const [parts, others] = [one, other].map((type) =>
    type.kind === "named"
      ? type.args
      : type.kind === "tuple"
        ? type.items
        : type.kind === "function"
          ? [...type.params, type.result]
          : [],
  );
  return parts.map((part, at) => others[at] && origins(part, others[at])).find(Boolean) ?? "";
}

function suggestion(cx: Context, expected: Type, found: Type): [advice: string, help?: string] {
  const fits = (a: Type | undefined, b: Type): boolean =>
    a !== undefined && cx.inference.probe(() => cx.inference.unify(a, b));
  const inside = (type: Type, name: KnownType): Type | undefined =>
    argumentsOf(type, cx.checker.preludeTypeDef(name))?.[0];
  if ([expected, found].some((type) => resolved(type).kind === "variable"))
    return [", which would make an infinite type", "a value cannot hold, or be called with, a value of its own type"];
  const scalars = [INT, FLOAT, STR, BYTE];
  if (isType(expected, ...scalars) && isType(found, ...scalars))
    return [`; convert it with \`${showType(expected)}(x)\``];
  if (fits(argumentsOf(expected, LIST)?.[0], found)) return ["; wrap it in a list with `[x]`"];
  if (fits(inside(expected, "Option"), found)) return ["", "wrap the value in `Some(...)`"];
  if (fits(inside(expected, "Result"), found)) return ["", "wrap the value in `Ok(...)`"];
  if (fits(inside(found, "Option") ?? inside(found, "Result"), expected))
    return ["", "take the value out with `?`, `??` or `match`"];
  if (fits(inside(found, "Iter"), inside(expected, "Iter") ?? VOID) && inside(expected, "Iter"))
    return ["", `this one runs only forwards; if it goes into a variable, declare that as ${quote(found)}`];
  if (inside(found, "Iter") && argumentsOf(expected, LIST)) return ["", "gather the items with `.collect()`"];
  if (argumentsOf(found, MAP) && shapeOfType(expected)?.kind === "struct")
    return ["", `braces alone make a map; write \`${showType(expected)} { ... }\``];
  if (isType(expected, STR, CHAR) && isType(found, STR, CHAR))
    return ["", "`'a'` is a `char` and `\"a\"` a `str`; indexing a string gives a `str`, and `.chars()` gives `char`s"];
  const shape = shapeOfType(expected);
  if (shape?.kind === "newtype" && fits(shape.inner, found)) return ["", `wrap it: \`${showType(expected)}(x)\``];
  const head = resolved(found);
  if (head.kind === "function" && fits(head.result, expected)) return ["", "this is a function; call it with `(...)`"];
  if (isVoid(found)) return ["", "a block's value is its last expression, which has no `;` after it"];
  return isVoid(expected) ? ["", "nothing uses this value; end it with `;`, or change the result type"] : [""];
}
