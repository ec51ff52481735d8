/** Ohm's own matcher: slow, but it says what it expected, and tests hold the generated matcher to it. */
import { type Grammar, grammar, type Node, type Semantics } from "ohm-js";
import grammarSource from "#grammar";
import type { SourceFile, Span } from "../diagnostics/index.ts";
import { CONVENTIONS } from "./actions.ts";
import type { Item } from "./ast.ts";
import { yieldsText } from "./conventions.ts";
import { readRules } from "./pexprs.ts";

let loaded: Grammar | undefined;

function ori(): Grammar {
  loaded ??= grammar(grammarSource);
  return loaded;
}

function semanticsFor(file: SourceFile): Semantics {
  const rules = readRules(ori());
  const evaluate = (node: Node): unknown => node.value();
  const isSilent = (node: Node): boolean => node.isTerminal() || CONVENTIONS.silent.includes(node.ctorName);
  return ori()
    .createSemantics()
    .addOperation<unknown>("value", {
      _terminal() {
        return this.sourceString;
      },
      _iter(...children) {
        return this.isOptional() ? children.map(evaluate)[0] : children.map(evaluate);
      },
      _nonterminal(...children) {
        if (yieldsText(this.ctorName, rules, CONVENTIONS)) return this.sourceString;
        const values = children.filter((child) => !isSilent(child)).map(evaluate);
        const action = CONVENTIONS.actions[this.ctorName];
        const span: Span = { file, start: this.source.startIdx, end: this.source.endIdx };
        return action ? action(span, ...(values as never[])) : (values[0] ?? true);
      },
    });
}

/** The file's items, or undefined if it does not match. */
export function parseWithOhm(file: SourceFile): readonly Item[] | undefined {
  const match = ori().match(file.text);
  return match.succeeded() ? semanticsFor(file)(match).value() : undefined;
}

export interface Failure {
  readonly offset: number;
  /** Quoted tokens and descriptions such as "an expression". */
  readonly expected: readonly string[];
}

interface OhmFailures {
  getRightmostFailures(): readonly { toString(): string }[];
}

function failureOf(text: string, rule: string): Failure | undefined {
  const match = ori().match(text, rule);
  if (!match.failed()) return undefined;
  const failures = (match as unknown as OhmFailures).getRightmostFailures();
  return { offset: match.getRightmostFailurePosition(), expected: failures.map(String) };
}

/** Where all the tokens that can start one of these rules are expected, its name says it better. */
const PHRASES = [
  ["Expression", "an expression"],
  ["Operand", "an expression"],
  ["Pattern", "a pattern"],
  ["Type", "a type"],
  ["Item", "a declaration"],
];

const CONTINUATIONS = [
  "an operator",
  ...[" ", "\t", "(", "[", "{", ".", "<", "?", "as", "as?", "**", "..", "..=", "|>", "->"].map((one) =>
    JSON.stringify(one),
  ),
];

export function explainFailure(text: string): Failure | undefined {
  const failure = failureOf(text, "Item");
  if (!failure) return undefined;
  let { expected } = failure;
  for (const [rule, phrase] of PHRASES) {
    const starts = failureOf("", rule)?.expected ?? [];
    if (starts.every((token) => expected.includes(token)))
      expected = [...expected.filter((token) => !starts.includes(token)), phrase];
  }
  // Any operand can be continued, and the ways to do so would crowd out what is missing.
  if (expected.includes("an operator")) expected = expected.filter((token) => !CONTINUATIONS.includes(token));
  return { ...failure, expected };
}
