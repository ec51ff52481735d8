/** Questions about the concrete tree. None depends on how the source was laid out. */
import type { ConcreteNode } from "../syntax/index.ts";

export type Node = ConcreteNode;

const LISTS = ["List", "ListOf", "NonemptyListOf"];

export function isList(node: Node): boolean {
  return LISTS.includes(node.rule);
}

/** A node's children, with the elements and separators of a list in place of the list. */
export function partsOf(node: Node): readonly Node[] {
  return node.children.some(isList)
    ? node.children.flatMap((child) => (isList(child) ? partsOf(child) : [child]))
    : node.children;
}

/** What is under the rules that only pass a match on, such as `Expression`, `Chain` and `Primary` above a name. */
export function core(node: Node): Node {
  let inner = node;
  while (inner.text === undefined && inner.children.length === 1) inner = inner.children[0];
  return inner;
}

export function firstToken(node: Node): Node {
  let inner = node;
  while (inner.text === undefined) inner = inner.children[0];
  return inner;
}

export function lastToken(node: Node): Node {
  let inner = node;
  while (inner.text === undefined) inner = inner.children[inner.children.length - 1];
  return inner;
}

export function childOf(node: Node, rule: string): Node | undefined {
  return node.children.find((child) => child.rule === rule);
}

/** Whether its tokens hold more characters than this. Separators come and go with the layout, and do not count. */
export function isLongerThan(node: Node, most: number): boolean {
  let left = most;
  const pending = [node];
  for (let next = pending.pop(); next && left >= 0; next = pending.pop()) {
    if (next.text === undefined) for (const child of next.children) pending.push(child);
    else if (next.text !== "," && next.text !== ";") left -= next.text.length;
  }
  return left < 0;
}
