/** `{value:>8.2f}` in a template is `value.format(spec: FormatSpec { ... })`. */

import { type Ast, BRACE_HELP } from "../../syntax/index.ts";
import type { KnownType } from "../model/known.ts";
import { quote } from "../model/show.ts";
import type { Expr } from "../model/typed.ts";
import { BOOL, BYTE, CHAR, FLOAT, INT, isType, PRIMITIVES, type Type } from "../model/types.ts";
import { type Cause, howToImplement } from "../solve/complaints.ts";
import { callPrelude } from "./calls/callees.ts";
import { type Context, fail } from "./context.ts";
import { whenKnown } from "./deferral.ts";
import { literal, variantOf } from "./nodes.ts";

const SPEC = /^(?:(.)?([<>^]))?([-+ ])?(#)?(0)?(\d{1,6})?(?:\.(\d{1,6}))?([boxXeEf%])?$/su;
const ALIGNMENTS: Readonly<Record<string, string>> = { "<": "Left", "^": "Center", ">": "Right" };
const SIGNS: Readonly<Record<string, string>> = { "+": "Plus", "-": "Minus", " ": "Space" };
const KINDS: Readonly<Record<string, string>> = {
  b: "Binary",
  o: "Octal",
  x: "Hex",
  X: "HexUpper",
  e: "Exp",
  E: "ExpUpper",
  f: "Fixed",
  "%": "Percent",
};

export function formatted(outer: Context, value: Expr, { text, span }: Ast.Name): Expr {
  const parts: readonly (string | undefined)[] | null = SPEC.exec(text);
  if (!parts) {
    const help = text.endsWith("?") ? "write `{value.debug()}`" : /^\s/.test(text) ? BRACE_HELP : undefined;
    return fail(outer, "formatSpec", span, `invalid format specification \`${text}\``, { help });
  }
  const [, fill, align, sign, alternate, zero, width, precision, kind] = parts;
  const { checker } = outer;
  const optional = (type: Type, part: Expr | undefined): Expr =>
    variantOf(checker.preludeType("Option", type), part ? "Some" : "None", part ? [part] : [], span);
  const choice = (name: KnownType, table: Readonly<Record<string, string>>, key: string | undefined): Expr => {
    const type = checker.preludeType(name);
    return optional(type, key === undefined ? undefined : variantOf(type, table[key], [], span));
  };
  const amount = (digits: string | undefined): Expr =>
    optional(INT, digits === undefined ? undefined : literal(BigInt(digits), INT, span));
  const fields = Object.entries({
    fill: optional(CHAR, fill === undefined ? undefined : literal(fill, CHAR, span)),
    align: choice("Alignment", ALIGNMENTS, align),
    sign: choice("Sign", SIGNS, sign),
    width: amount(width),
    precision: amount(precision),
    format_type: choice("FormatType", KINDS, kind),
    __alternate: literal(alternate && true, BOOL, span),
    __zero_pad: literal(zero && true, BOOL, span),
  }).flatMap(([name, part]) => (part.kind === "literal" && part.value === undefined ? [] : [{ name, value: part }]));
  const spec: Expr = { kind: "construct", fields, type: checker.preludeType("FormatSpec"), span };

  return whenKnown(outer, value.type, value.span, (cx, type) => {
    const suited = kind === undefined || ("boxX".includes(kind) ? isType(type, INT, BYTE) : isType(type, FLOAT));
    if (!suited && isType(type, ...PRIMITIVES)) {
      return fail(cx, "formatSpec", span, `format type \`${kind}\` is not supported for ${quote(type)}`, {
        help: "`b`, `o`, `x` and `X` are for `int`; `e`, `E`, `f` and `%` for `float`",
      });
    }
    const explain: Cause["explain"] = () => ({
      problem: "unsatisfiedBound",
      message: `${quote(type)} does not implement \`Printable\` or \`Formattable\`, so it cannot be put in a template`,
      help: howToImplement({ trait: checker.preludeTrait("Printable"), args: [type] }),
    });
    return callPrelude(cx, "Formattable.format", [value, spec], { span: value.span, explain });
  });
}
