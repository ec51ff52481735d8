import type { Span } from "../diagnostics/index.ts";
import type { Expression, FieldPattern, Name, Path, Pattern } from "./ast.ts";

type Mark = string | undefined;

function binding(span: Span, sigil: Mark, name: Name): Pattern {
  return { kind: "name", span, name, sigil: sigil !== undefined };
}

export const patternActions = {
  Pattern: (span: Span, alternatives: Pattern[]): Pattern =>
    alternatives.length === 1 ? alternatives[0] : { kind: "or", span, alternatives },
  SinglePattern_at: (span: Span, sigil: Mark, name: Name, pattern: Pattern): Pattern => ({
    kind: "at",
    span,
    name,
    sigil: sigil !== undefined,
    pattern,
  }),
  SinglePattern_range: (span: Span, low: Expression, operator: string, high: Expression): Pattern => ({
    kind: "range",
    span,
    low,
    high,
    inclusive: operator === "..=",
  }),
  SinglePattern_literal: (span: Span, value: Expression): Pattern => ({ kind: "literal", span, value }),
  SinglePattern_list: (span: Span, items: Pattern[]): Pattern => ({ kind: "list", span, items }),
  SinglePattern_struct: (span: Span, path: Path | undefined, fields: (FieldPattern | true)[]): Pattern => ({
    kind: "struct",
    span,
    path,
    fields: fields.filter((field) => field !== true),
  }),
  SinglePattern_variant: (span: Span, path: Path, fields: FieldPattern[]): Pattern => ({
    kind: "variant",
    span,
    path,
    fields,
  }),
  SinglePattern_qualified: (span: Span, first: Name, rest: Path): Pattern => ({
    kind: "variant",
    span,
    path: [first, ...rest],
  }),
  SinglePattern_name: binding,
  TuplePattern: (span: Span, items: Pattern[], comma: Mark): Pattern =>
    items.length === 1 && !comma ? items[0] : { kind: "tuple", span, items },
  PatternBound_constant: (span: Span, name: Name): Expression => ({ kind: "name", span, name: name.text, sigil: true }),
  ElementPattern_rest: (span: Span, _dot: Mark, sigil: Mark, name?: Name): Pattern => ({
    kind: "rest",
    span,
    binding: name && binding(name.span, sigil, name),
  }),
  FieldPattern_field: (span: Span, sigil: Mark, name: Name, pattern?: Pattern): FieldPattern => ({
    name,
    pattern: pattern ?? binding(span, sigil, name),
    punned: !pattern,
  }),
  PayloadPattern_named: (_: Span, name: Name, pattern?: Pattern): FieldPattern => ({
    name,
    pattern: pattern ?? binding(name.span, undefined, name),
    punned: !pattern,
  }),
  PayloadPattern_positional: (_: Span, pattern: Pattern): FieldPattern => ({ pattern }),
};
