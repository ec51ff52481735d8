/** The concrete tree: every token and comment of a file, under the rules of the grammar that matched them. */
import { createMatcher } from "#concrete-matcher";
import type { ParsedFile } from "./parse.ts";

export interface ConcreteNode {
  /** The grammar's rule, such as `Postfix_call` or `identifier`. It is empty for punctuation. */
  readonly rule: string;
  readonly start: number;
  readonly end: number;
  /** Only a token has text. */
  readonly text: string | undefined;
  /** A rule that matched nothing is left out. A template is a token, whose children are the expressions in it. */
  readonly children: readonly ConcreteNode[];
}

export interface Comment {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

export interface ConcreteTree {
  /** One for each item that parsed as it stands. */
  readonly items: readonly ConcreteNode[];
  /** In order. Those inside a template are part of its text. */
  readonly tokens: readonly ConcreteNode[];
  /** In order. With the tokens they hold all the text but white space, if every item parsed. */
  readonly comments: readonly Comment[];
}

const match = /* @__PURE__ */ createMatcher();

export function concreteTree({ file: { text }, items: parsed, comparisons }: ParsedFile): ConcreteTree {
  const items: ConcreteNode[] = [];
  const tokens: ConcreteNode[] = [];
  const comments: Comment[] = [];
  const addComments = (from: number, to: number): void => {
    for (const { 0: found, index } of text.slice(from, to).matchAll(/(?:\/\/|#! ?\/)[^\n]*/g))
      comments.push({ start: from + index, end: from + index + found.length, text: found });
  };
  let at = 0;
  const addTokens = (node: ConcreteNode): void => {
    if (node.text === undefined) {
      for (const child of node.children) addTokens(child);
      return;
    }
    if (node.start > at + 1) addComments(at, node.start);
    tokens.push(node);
    at = node.end;
  };
  for (const { span } of parsed) {
    const item = match(text, "Item", span.start, undefined, comparisons).value as ConcreteNode | undefined;
    if (!item) continue;
    items.push(item);
    addTokens(item);
  }
  addComments(at, text.length);
  return { items, tokens, comments };
}
