/** JavaScript takes any object with a `then` function for a promise, and would call it where an `async` function returns one.
 * The runtime guards such a field, unless it has the very shape of a promise's `then`. */
import type { Report } from "../../../diagnostics/index.ts";
import { quote } from "../../model/show.ts";
import { childrenOf, type Expr } from "../../model/typed.ts";
import { pairUp, resolved, substitute, type Type } from "../../model/types.ts";

/** The type of the JavaScript value, once newtypes are seen through. */
function representation(type: Type, depth = 0): Type {
  const head = resolved(type);
  const shape = head.kind === "named" && depth < 16 ? head.def.shape() : undefined;
  return shape?.kind === "newtype" && head.kind === "named"
    ? representation(substitute(shape.inner, pairUp(head.def.params, head.args)), depth + 1)
    : head;
}

function takesCallback(given: Type): boolean {
  const type = representation(given);
  return type.kind === "function" && type.params.length > 0 && representation(type.params[0]).kind === "function";
}

/** Whether a value of this type may be a function that is not meant for JavaScript's promises to call. */
export function needsThenGuard(given: Type): boolean {
  const type = representation(given);
  const isUnknown =
    type.kind === "param" ||
    type.kind === "projection" ||
    (type.kind === "named" && type.def.shape().kind === "hidden");
  return isUnknown || (type.kind === "function" && !takesCallback(type));
}

function isThenable(given: Type): boolean {
  const type = representation(given);
  if (type.kind !== "named") return false;
  const shape = type.def.shape();
  const fields =
    shape.kind === "struct"
      ? shape.fields
      : shape.kind === "sum"
        ? shape.variants.flatMap((variant) => variant.fields)
        : [];
  return fields.some(
    (field) => field.name === "then" && takesCallback(substitute(field.type, pairUp(type.def.params, type.args))),
  );
}

/** Refuses the first such value in a body that suspends. */
export function refuseThenables(report: Report, expr: Expr): boolean {
  if (!isThenable(expr.type)) return childrenOf(expr).some((child) => refuseThenables(report, child));
  report(
    "unsupported",
    expr.span,
    `code that suspends cannot use ${quote(expr.type)}: a field \`then\` whose function takes a callback makes it a promise to JavaScript`,
    { help: "give the field another name" },
  );
  return true;
}
