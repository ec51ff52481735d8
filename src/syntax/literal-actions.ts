import type { Span } from "../diagnostics/index.ts";
import type { Expression, Interpolation, Invalid, Name } from "./ast.ts";
import { BRACE_HELP } from "./habits.ts";

const UNITS: Readonly<Record<string, readonly ["Duration" | "Size", bigint]>> = {
  ns: ["Duration", 1n],
  us: ["Duration", 1_000n],
  ms: ["Duration", 1_000_000n],
  s: ["Duration", 1_000_000_000n],
  m: ["Duration", 60_000_000_000n],
  h: ["Duration", 3_600_000_000_000n],
  b: ["Size", 1n],
  kb: ["Size", 1_000n],
  mb: ["Size", 1_000_000n],
  gb: ["Size", 1_000_000_000n],
  tb: ["Size", 1_000_000_000_000n],
};
const ESCAPES: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  "0": "\0",
  "\\": "\\",
  '"': '"',
  "'": "'",
  "`": "`",
};
const ESCAPE_HELP =
  'the escapes are \\n \\t \\r \\0 \\\\ \\" \\\' \\` \\x00 to \\x7F, and \\u{...} for a Unicode scalar value; a raw string, r"\\d+", has none';

function invalid(span: Span, message: string, help?: string): Invalid {
  return { kind: "invalid", span, problem: "literal", message, help };
}

function unescapeOne(sequence: string, highestHex: number): string | undefined {
  if (sequence === "{{" || sequence === "}}") return sequence[0];
  if (sequence.length <= 2) return ESCAPES[sequence[1]];
  const isHex = sequence[1] === "x";
  const code = Number.parseInt(isHex ? sequence.slice(2) : sequence.slice(3, -1), 16);
  const isScalar = code <= 0x10ffff && !(code >= 0xd800 && code <= 0xdfff) && sequence.length <= 10;
  return (isHex ? code <= highestHex : isScalar) ? String.fromCodePoint(code) : undefined;
}

function decode(span: Span, text: string, highestHex: number, inTemplate = false): string | Invalid {
  let wrong: string | undefined;
  const pattern = inTemplate ? /\\(?:u\{\w*\}|x[\da-fA-F]{2}|.)|\{\{|\}\}/gs : /\\(?:u\{\w*\}|x[\da-fA-F]{2}|.)/gs;
  const value = text.replace(pattern, (sequence) => {
    const character = unescapeOne(sequence, highestHex);
    if (character === undefined) wrong ??= sequence;
    return character ?? "";
  });
  if (wrong === undefined) return value;
  const braceHelp = inTemplate ? BRACE_HELP : "a brace needs no escape in a string";
  return invalid(span, `invalid escape \`${wrong.trimEnd()}\``, /^\\[{}]/.test(wrong) ? braceHelp : ESCAPE_HELP);
}

function integer(span: Span, digits: string): Expression {
  return { kind: "int", span, value: BigInt(digits.replaceAll("_", "")), text: digits };
}

/** The literal with a minus sign folded in, or undefined for a literal that has no sign. */
export function negated(span: Span, literal: Expression): Expression | undefined {
  if (literal.kind === "float") return { ...literal, span, value: -literal.value, text: `-${literal.text}` };
  const signed = literal.kind === "int" || (literal.kind === "quantity" && literal.type === "Duration");
  return signed ? { ...literal, span, value: -literal.value, text: `-${literal.text}` } : undefined;
}

export const literalActions = {
  identifier: (span: Span, text: string): Name => ({ text, span }),
  word: (span: Span, text: string): Name => ({ text, span }),
  boolLiteral: (span: Span): Expression => ({ kind: "bool", span, value: span.end - span.start === "true".length }),
  number_radix: integer,
  number_int: integer,
  number_float: (span: Span, digits: string): Expression => {
    const value = Number(digits.replaceAll("_", ""));
    return Number.isFinite(value)
      ? { kind: "float", span, value, text: digits }
      : invalid(span, "this number is too large for `float`");
  },
  number_quantity: (span: Span, digits: string, unit: string): Expression => {
    const [type, scale] = UNITS[unit];
    const [whole, fraction = ""] = digits.replaceAll("_", "").split(".");
    const scaled = BigInt(whole + fraction) * scale;
    const divisor = 10n ** BigInt(fraction.length);
    if (scaled % divisor === 0n) return { kind: "quantity", span, type, value: scaled / divisor, text: digits + unit };
    return invalid(span, `\`${digits}${unit}\` is not a whole number of ${type === "Size" ? "bytes" : "nanoseconds"}`);
  },
  string: (span: Span, text: string): Name => ({ text, span }),
  stringLiteral: (span: Span, { text }: Name): Expression => {
    const value = decode(span, text, 0x7f);
    return typeof value === "string" ? { kind: "string", span, value } : value;
  },
  rawString: (span: Span, value: string): Expression => ({ kind: "string", span, value }),
  charLiteral: (span: Span, text: string): Expression => {
    const value = decode(span, text, 0x7f);
    return typeof value === "string" ? { kind: "char", span, value } : value;
  },
  byteLiteral: (span: Span, text: string): Expression => {
    const value = decode(span, text, 0xff);
    if (typeof value !== "string") return value;
    if (text.startsWith("\\u") || text.charCodeAt(0) > 0x7e) {
      return invalid(span, "a byte literal holds one ASCII character", "write other bytes as in `b'\\xE9'`");
    }
    return { kind: "byte", span, value: value.charCodeAt(0) };
  },
  templateText: (span: Span, text: string): string | Interpolation => {
    const value = decode(span, text, 0x7f, true);
    return typeof value === "string" ? value : { value };
  },
  formatSpec: (span: Span, text: string): Name => ({ text, span }),
  interpolation: (_: Span, value: Expression, format?: Name): Interpolation => ({ value, format }),
  template: (span: Span, parts: (string | Interpolation)[]): Expression => ({ kind: "template", span, parts }),
  PatternLiteral: (span: Span, minus: string | undefined, literal: Expression): Expression =>
    minus ? (negated(span, literal) ?? invalid(span, "this literal cannot be negative")) : literal,
};
