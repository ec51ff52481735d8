import { joinSpans, type Span, textOf } from "../diagnostics/index.ts";
import type {
  Argument,
  Arm,
  Branch,
  Convention,
  Expression,
  ForClause,
  Handler,
  MapEntry,
  Name,
  NamedType,
  Parameter,
  Path,
  Pattern,
  Provision,
  Type,
} from "./ast.ts";
import { habitAt, WHILE_LET } from "./habits.ts";
import { negated } from "./literal-actions.ts";
import { applyAll, type Postfix, shapeBranches, shapeChain, type Tail } from "./precedence.ts";

type Statement = Readonly<{ expression: Expression; terminated: boolean }>;
type Mark = string | undefined;

const WHILE = { message: "this `while` has no `do`", help: "write `while condition do { ... }`" };

function named(name: Name): Expression {
  return { kind: "name", span: name.span, name: name.text, sigil: false };
}

function nameParameter(span: Span, name: Name): Parameter {
  return { span, pattern: { kind: "name", span: name.span, name, sigil: false } };
}

function missingSemicolon({ file, end }: Span): Expression {
  const help = "statements in a block end with `;`; only the last expression, the block's value, has none";
  const span = { file, start: end - 1, end };
  return { kind: "invalid", span, problem: "syntax", message: "expected `;` after this statement", help };
}

function block(span: Span, all: readonly Statement[]): Expression {
  const { text } = span.file;
  const statements: Expression[] = [];
  for (const [at, { expression, terminated }] of all.entries()) {
    const next = all[at + 1]?.expression.span.start;
    if (!terminated && next === undefined) return { kind: "block", span, statements, result: expression };
    statements.push(expression);
    const { end } = expression.span;
    if (terminated || text[end - 1] === "}") continue;
    if (text.slice(end, next).includes("\n")) {
      statements.push(missingSemicolon(expression.span));
      continue;
    }
    // `return x` and `var x = 1` read as two statements each, and checking those would only confuse.
    const isWhile = expression.kind === "name" && expression.name === "while";
    const loop = all[at + 1]?.expression.kind === "let" ? WHILE_LET : WHILE;
    const habit = habitAt(span.file, next) ?? (isWhile && { ...loop, span: expression.span });
    const result: Expression = habit
      ? { kind: "invalid", problem: "syntax", ...habit }
      : missingSemicolon(expression.span);
    return { kind: "block", span, statements: statements.slice(0, -1), result };
  }
  return { kind: "block", span, statements, result: undefined };
}

/** The arguments of `run(a, b)`, `try(a, b)` or `loop(a, b)`, read as the block `{ a; b }`. */
export function blockOfArguments(span: Span, args: readonly Argument[]): Expression {
  const steps = args.map(({ label, value, spread }): Expression => {
    if (!label && !spread) return value;
    const help = "the steps are plain expressions, separated by commas";
    return { kind: "invalid", span: (label ?? value).span, problem: "syntax", message: "expected a step", help };
  });
  return { kind: "block", span, statements: steps.slice(0, -1), result: steps.at(-1), form: "call" };
}

function operand(
  span: Span,
  prefixes: string[],
  primary: Expression,
  postfixes: Postfix[],
  power?: Expression,
): Expression {
  if (prefixes.length === 0 && !power) return applyAll(primary, postfixes);
  // `-1.abs()` is `(-1).abs()`, but `-1.5.abs()` and `-3 ** 2` negate last.
  const isBare = span.file.text[primary.span.start - 1] === "-";
  const folds = isBare && prefixes.at(-1) === "-" && !power && (primary.kind === "int" || postfixes.length === 0);
  const literal = folds ? negated({ ...primary.span, start: primary.span.start - 1 }, primary) : undefined;
  let result = applyAll(literal ?? primary, postfixes);
  if (power)
    result = { kind: "binary", span: joinSpans(result.span, power.span), operator: "**", left: result, right: power };
  for (let at = prefixes.length - (literal ? 2 : 1); at >= 0; at--) {
    result = { kind: "unary", span, operator: prefixes[at], operand: result };
  }
  return result;
}

const chain = (_: Span, first: Expression, tails: Tail[]): Expression => shapeChain(first, tails);
const binaryTail = (span: Span, operator: string, operand?: Expression): Tail => ({ span, operator, operand });
const match =
  (form: "block" | "call" | "method") =>
  (span: Span, subject: Expression, arms: Arm[] = []): Expression => ({ kind: "match", span, subject, arms, form });
const loop = (span: Span, label: Name | undefined, body: Expression): Expression => ({
  kind: "loop",
  span,
  label,
  body,
});
const whileLoop = (span: Span, label: Name | undefined, condition: Expression, body: Expression): Expression => ({
  kind: "while",
  span,
  label,
  condition,
  body,
});
const spread = (_: Span, value: Expression): Argument => ({ value, spread: true });
const labelled = (_: Span, label: Name, value?: Expression): Argument => ({
  label,
  value: value ?? named(label),
  spread: false,
  punned: !value,
});

export const expressionActions = {
  Assignment: (span: Span, target: Expression, tail?: Tail): Expression =>
    tail?.operand
      ? { kind: "assign", span, target, operator: tail.operator.slice(0, -1) || undefined, value: tail.operand }
      : target,
  AssignmentTail: binaryTail,
  Let: (
    span: Span,
    keyword: string,
    _mut: Mark,
    pattern: Pattern,
    type: Type | undefined,
    value: Expression,
  ): Expression => ({
    kind: "let",
    span,
    pattern,
    type,
    value,
    fallible: keyword === "let?",
  }),
  Lambda_bare: (span: Span, param: Parameter, body: Expression): Expression => ({
    kind: "lambda",
    span,
    params: [param],
    body,
  }),
  Lambda_listed: (span: Span, params: Parameter[], result: Type | undefined, body: Expression): Expression => ({
    kind: "lambda",
    span,
    params,
    result,
    body,
  }),
  BareParameter: nameParameter,
  LambdaParameter_typed: (span: Span, convention: Convention | undefined, name: Name, type: Type): Parameter => ({
    ...nameParameter(span, name),
    type,
    convention,
  }),
  LambdaParameter_tuple: (span: Span, pattern: Pattern): Parameter => ({ span, pattern }),

  Chain: chain,
  ConstChain: chain,
  ConstTail: binaryTail,
  ChainTail_binary: binaryTail,
  ChainTail_range: binaryTail,
  ChainTail_pipe: (span: Span, step: Expression | Postfix[]): Tail =>
    Array.isArray(step)
      ? { span, operator: "|>", operand: applyAll({ kind: "piped", span }, step), method: true }
      : { span, operator: "|>", operand: step },
  Operand: operand,
  member: (span: Span): Name => ({ text: textOf(span), span }),
  Postfix_match:
    (span: Span, arms: Arm[]): Postfix =>
    (subject) =>
      match("method")(joinSpans(subject.span, span), subject, arms),
  Postfix_member:
    (span: Span, name: Name): Postfix =>
    (object) => ({ kind: "member", span: joinSpans(object.span, span), object, name }),
  Postfix_call:
    (span: Span, args: Argument[]): Postfix =>
    (callee) => ({ kind: "call", span: joinSpans(callee.span, span), callee, args }),
  Postfix_index:
    (span: Span, index: Expression): Postfix =>
    (object) => ({ kind: "index", span: joinSpans(object.span, span), object, index }),
  Postfix_typeArguments:
    (span: Span, args: Type[]): Postfix =>
    (target) => ({ kind: "instantiate", span: joinSpans(target.span, span), target, args }),
  Postfix_propagate:
    (span: Span): Postfix =>
    (value) => ({ kind: "propagate", span: joinSpans(value.span, span), value }),
  Postfix_cast:
    (span: Span, operator: string, type: Type): Postfix =>
    (value) => ({ kind: "cast", span: joinSpans(value.span, span), value, type, fallible: operator === "as?" }),
  Argument_spread: spread,
  Argument_named: labelled,
  Argument_positional: (_: Span, value: Expression): Argument => ({ value, spread: false }),

  Name_plain: (span: Span, sigil: Mark, name: Name): Expression => ({
    kind: "name",
    span,
    name: name.text,
    sigil: sigil !== undefined,
  }),
  Name_with: (span: Span): Expression => ({ kind: "name", span, name: "with" }),
  Name_length: (span: Span): Expression => ({ kind: "length", span }),
  Parenthesised: (span: Span, items: Expression[], comma: Mark): Expression =>
    items.length === 1 && !comma ? { ...items[0], span, parenthesised: true } : { kind: "tuple", span, items },
  ListLiteral: (span: Span, items: Argument[]): Expression => ({ kind: "list", span, items }),
  Element: (_: Span, dots: Mark, value: Expression): Argument => ({ value, spread: dots !== undefined }),
  MapLiteral: (span: Span, entries: MapEntry[]): Expression => ({ kind: "map", span, entries }),
  MapEntry_spread: (_: Span, value: Expression): MapEntry => ({ value }),
  MapEntry_pair: (_: Span, key: Expression, value: Expression): MapEntry => ({ key, value }),
  MapKey_word: (span: Span, name: Name): Expression => ({ kind: "string", span, value: name.text, bare: true }),
  StructLiteral: (span: Span, type: NamedType, fields: Argument[]): Expression => ({
    kind: "struct",
    span,
    type,
    fields,
  }),
  FieldValue_spread: spread,
  FieldValue_field: labelled,

  Block: block,
  Statement: (_: Span, expression: Expression, semicolons: string[]): Statement => ({
    expression,
    terminated: semicolons.length > 0,
  }),
  BracedLoop_for: (span: Span, label: Name | undefined, clauses: ForClause[], body: Expression): Expression => ({
    kind: "for",
    span,
    label,
    clauses,
    yields: false,
    body,
  }),
  BracedLoop_while: whileLoop,
  KeywordBlock_try: (span: Span, body: Expression): Expression => ({ kind: "try", span, body }),
  KeywordBlock_unsafe: (span: Span, body: Expression): Expression => ({ kind: "unsafe", span, body }),
  KeywordBlock_labelled: (span: Span, label: Name, body: Expression): Expression => ({
    kind: "labelled",
    span,
    label,
    body,
  }),
  label: (_: Span, name: Name): Name => name,

  If: (span: Span, first: Branch, others: Branch[], otherwise?: Expression): Expression =>
    shapeBranches(span, [first, ...others], otherwise),
  Branch: (span: Span, condition: Expression, consequent: Expression): Branch => ({ span, condition, consequent }),
  Match_call: match("call"),
  Match_empty: match("block"),
  Match_block: match("block"),
  BracedArm: (_: Span, arm: Arm): Arm => arm,
  Arm: (_: Span, pattern: Pattern, guard: Expression | undefined, body: Expression): Arm => ({ pattern, guard, body }),
  For_loop: (
    span: Span,
    label: Name | undefined,
    clauses: ForClause[],
    mode: string,
    body: Expression,
  ): Expression => ({ kind: "for", span, label, clauses, yields: mode === "yield", body }),
  For_search: (span: Span, parts: (Argument | Arm)[]): Expression => ({
    kind: "search",
    span,
    args: parts.filter((part) => "value" in part),
    arms: parts.filter((part) => "pattern" in part),
  }),
  ForClause: (_: Span, _for: Mark, pattern: Pattern, source: Expression, filter?: Expression): ForClause => ({
    pattern,
    source,
    filter,
  }),
  While: whileLoop,
  Loop_block: loop,
  Loop_bare: loop,
  Loop_call: (span: Span, label: Name | undefined, args: Argument[]): Expression =>
    loop(span, label, blockOfArguments(span, args)),
  Jump: (span: Span, keyword: "break" | "continue", label?: Name, value?: Expression): Expression => ({
    kind: "jump",
    span,
    keyword,
    label,
    value,
  }),
  With: (span: Span, provisions: Provision[], body: Expression): Expression => ({
    kind: "with",
    span,
    provisions,
    body,
  }),
  Provision: (_: Span, capability: Path, provider: Expression | Handler): Provision => ({ capability, provider }),
  Handler: (span: Span, state: Expression, operations: Argument[]): Handler => ({
    kind: "handler",
    span,
    state,
    operations,
  }),
  HandlerOperation: labelled,
  Reflection: (span: Span): Expression => ({
    kind: "invalid",
    span,
    problem: "unsupported",
    message: "compile-time reflection (`$for`, `$if`) is not supported",
  }),
};
