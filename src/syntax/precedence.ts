import { joinSpans, type Span } from "../diagnostics/index.ts";
import type { Branch, Expression } from "./ast.ts";
import { IF_LET } from "./habits.ts";

/** Loosest first. `**`, the prefix and the postfix operators bind tighter, and the grammar shapes them. */
const LEVELS: readonly (readonly string[])[] = [
  ["|>"],
  ["??"],
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", ">", "<=", ">="],
  ["..", "..=", "by"],
  ["<<", ">>"],
  ["+", "-"],
  ["*", "/", "%", "div", "@"],
];
const PRECEDENCE = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level])));

export function precedenceOf(operator: string): number {
  return PRECEDENCE.get(operator) ?? 0;
}

/** Every later phase recurses on a tree's depth, so a chain is cut into runs of this many operators. */
const LONGEST_RUN = 48;

/** An operator and its right operand, which only an endless range lacks. */
export interface Tail {
  readonly span: Span;
  readonly operator: string;
  readonly operand?: Expression;
  readonly method?: boolean;
}

export function shapeChain(first: Expression, tails: readonly Tail[]): Expression {
  let next = 0;
  const levelAhead = (): number => (next < tails.length ? precedenceOf(tails[next].operator) : -1);

  const climb = (start: Expression, lowest: number): Expression => {
    const earlier: Expression[] = [];
    let left = start;
    for (let run = 1; levelAhead() >= lowest; run++) {
      const level = levelAhead();
      const tail = tails[next++];
      left = combine(left, tail, tail.operand && climb(tail.operand, tail.operator === "??" ? level : level + 1));
      if (run % LONGEST_RUN === 0 && left.kind !== "range") left = endRun(left, earlier);
    }
    return ofRuns(earlier, left);
  };
  return tails.length === 0 ? first : climb(first, 0);
}

export type Postfix = (operand: Expression) => Expression;

export function applyAll(operand: Expression, postfixes: readonly Postfix[]): Expression {
  if (postfixes.length === 0) return operand;
  const earlier: Expression[] = [];
  let result = operand;
  let run = 0;
  for (const postfix of postfixes) {
    // A run ends only with a call: a member may be a method, and an element a place to assign to.
    if (run++ >= LONGEST_RUN && result.kind === "call") {
      result = endRun(result, earlier);
      run = 0;
    }
    result = postfix(result);
  }
  return ofRuns(earlier, result);
}

export function shapeBranches(span: Span, branches: readonly Branch[], otherwise: Expression | undefined): Expression {
  const binding = branches.find(({ condition }) => condition.kind === "let" && !condition.parenthesised);
  if (binding) {
    const end = binding.condition.span.start + "let".length;
    return { kind: "invalid", span: { ...binding.span, end }, problem: "syntax", ...IF_LET };
  }
  const nest = (alternate: Expression | undefined, { span: head, condition, consequent }: Branch): Expression => ({
    kind: "if",
    span: joinSpans(head, span),
    condition,
    consequent,
    alternate,
  });
  const last = nest(otherwise, branches[branches.length - 1]);
  const earlier = branches.slice(0, -1);
  if (earlier.length < LONGEST_RUN) return earlier.reduceRight(nest, last);
  return { kind: "ladder", span, branches: earlier, alternate: last };
}

function endRun(run: Expression, runs: Expression[]): Expression {
  runs.push(run);
  return { kind: "piped", span: run.span };
}

function ofRuns(earlier: readonly Expression[], last: Expression): Expression {
  if (earlier.length === 0) return last;
  const runs = last.kind === "piped" ? earlier : [...earlier, last];
  return { kind: "chain", span: last.span, runs };
}

/** `if c then { 1 } else { 2 }` and, on the next line, `-x`: that reads as two statements, but parses as one. */
function opensLineAfterBrace({ file, end }: Span, { start }: Span): boolean {
  return file.text[end - 1] === "}" && file.text[start - 1] === "-" && file.text.slice(end, start).includes("\n");
}

function combine(left: Expression, tail: Tail, right: Expression | undefined): Expression {
  const span = joinSpans(left.span, right?.span ?? tail.span);
  const { operator } = tail;
  if (!right || operator === ".." || operator === "..=") {
    return { kind: "range", span, low: left, high: right, inclusive: operator === "..=" };
  }
  if (operator === "|>") return { kind: "pipe", span, value: left, step: right, method: tail.method === true };
  if (operator === "-" && opensLineAfterBrace(left.span, right.span)) {
    const message = "this `-` would subtract from the line above";
    const help = "end that line with `;`, or put a space after the `-`";
    return { kind: "invalid", span: right.span, problem: "syntax", message, help };
  }
  if (operator !== "by") return { kind: "binary", span, operator, left, right };
  if (left.kind === "range" && !left.step) return { ...left, span, step: right };
  return { kind: "invalid", span, problem: "syntax", message: "`by` follows a range", help: "write `0..10 by 2`" };
}
