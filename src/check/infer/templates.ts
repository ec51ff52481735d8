import { PROBLEMS } from "../../diagnostics/index.ts";
import { type Ast, BRACE_HELP } from "../../syntax/index.ts";
import { quote } from "../model/show.ts";
import type { Expr } from "../model/typed.ts";
import { isType, STR } from "../model/types.ts";
import { type Cause, howToImplement } from "../solve/complaints.ts";
import { callPrelude } from "./calls/callees.ts";
import { callMethod } from "./calls/methods.ts";
import { coerce } from "./coercion.ts";
import type { Context } from "./context.ts";
import { infer } from "./expressions.ts";
import { formatted } from "./format-specs.ts";

export function inferTemplate(cx: Context, { parts, span }: Ast.ExpressionOf<"template">): Expr {
  return {
    kind: "template",
    parts: parts.map((part) => (typeof part === "string" ? part : interpolate(cx, part))),
    type: STR,
    span,
  };
}

/** In `body { color }` or `{ b = 1 }`, an unknown name suggests that the braces were meant as text. */
function mentionBraces({ checker: { diagnostics } }: Context, node: Ast.Expression, from: number): void {
  const { span } = node.kind === "assign" ? node.target : node;
  const [code, usual] = PROBLEMS.unknownName;
  for (let at = from; at < diagnostics.length; at++) {
    const one = diagnostics[at];
    if (one.code === code && one.span === span && one.help === usual)
      diagnostics[at] = { ...one, help: `${usual}; ${BRACE_HELP}` };
  }
}

function interpolate(cx: Context, { value: node, format }: Ast.Interpolation): Expr {
  const reported = cx.checker.diagnostics.length;
  const value = infer(cx, node);
  mentionBraces(cx, node, reported);
  const { span } = value;
  // `{"a": 1}` is the string "a" with the format " 1".
  if (node.kind === "string" && format && /^ \d+$/.test(format.text))
    cx.checker.report("formatSpec", format.span, "this is read as a format, so the braces are not printed", {
      help: BRACE_HELP,
      tolerated: true,
    });
  if (format) return formatted(cx, value, format);
  if (isType(value.type, STR)) return value;
  const explain: Cause["explain"] = (missing) => ({
    problem: "unsatisfiedBound",
    message: `${quote(missing.args[0])} does not implement \`Printable\`, so it cannot be put in a template`,
    help: howToImplement(missing),
  });
  const viaTrait = (later: Context): Expr => callPrelude(later, "Printable.to_str", [value], { span, explain });
  // A module may declare a `Printable` of its own, whose `to_str` is then the one meant.
  if (!cx.module.types.has("Printable") || cx.module.standardName) return viaTrait(cx);
  return coerce(
    cx,
    callMethod(
      cx,
      { value: node, spread: false, checked: value },
      { text: "to_str", span },
      { args: [], span },
      viaTrait,
    ),
    STR,
  );
}
