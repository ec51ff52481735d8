// A generated program is a tree in which each node knows both its Ori text and its meaning, so the reference
// evaluator is the `run` functions of the nodes. Any node can give way to another of its type, which is how it shrinks.
import { partsOf } from "../values.js";
import { isConcrete, randomValue, spell, VOID } from "./types.js";

/**
 * `show(...texts)` gets the text of each child and `run(scope, ...children)` the children, unevaluated. Flags:
 * `open`, its type cannot be told from its text; `hints`, it tells its children their types; `atom`, it needs no
 * brackets as an operand; `statement`, it means something only directly in a block.
 */
export function node(type, children, show, run, flags) {
  return { type, children, show, run, ...flags };
}

/** A node that evaluates its children in order, and then applies `apply` to their values. */
export function strict(type, children, show, apply, flags) {
  return node(type, children, show, (scope, ...all) => apply(...all.map((one) => evaluate(one, scope))), flags);
}

export function literal(type, value) {
  const text = spell(value);
  const open = /\[\]|\{\}|None|Ok|Err|collect/.test(text);
  const flags = { open, atom: !/^[-{]|\}$/.test(text), isLiteral: true };
  return strict(
    type,
    [],
    () => text,
    () => value,
    flags,
  );
}

export const NOTHING = strict(
  VOID,
  [],
  () => "()",
  () => undefined,
  { atom: true },
);

export function variable({ name, type }) {
  return node(
    type,
    [],
    () => name,
    (scope) => scope.get(name).value,
    { atom: true },
  );
}

export function show(tree, isHinted = false) {
  const text = tree.show(...tree.children.map((child) => show(child, tree.hints)));
  if (tree.open && !isHinted) return `({ let typed: ${tree.type.text} = ${text}; typed })`;
  return tree.atom || tree.statement || isHinted ? text : `(${text})`;
}

/** Thrown when a run grows too long or too large to be worth finishing. */
export class Exhausted {}

/** Carries `break`, `continue` or `?` to its target. */
export class Jump {
  constructor(keyword, target, value) {
    Object.assign(this, { keyword, target, value });
  }
}

export const machine = {
  fuel: 0,
  printed: [],
  /** Innermost last, and those of them whose own methods are running. */
  providers: [],
  hidden: [],
  /** By name, each a function of an array of arguments. */
  functions: new Map(),
  spend(amount = 1) {
    this.fuel -= amount;
    if (this.fuel < 0) throw new Exhausted();
  },
};

const sizes = new WeakMap();

function sizeOf(value) {
  if (typeof value !== "object") return typeof value === "string" ? value.length : 1;
  if (!sizes.has(value))
    sizes.set(
      value,
      partsOf(value).reduce((total, part) => total + sizeOf(part), 1),
    );
  return sizes.get(value);
}

/** A scope maps each name to a cell, `{ value }`. */
export function evaluate(tree, scope) {
  machine.spend();
  const value = tree.run(scope, ...tree.children);
  if (sizeOf(value) > 2000) throw new Exhausted();
  return value;
}

export function landing(keyword, target, body, onJump = (value) => value) {
  try {
    return body();
  } catch (jump) {
    if (jump instanceof Jump && jump.keyword === keyword && jump.target === target) return onJump(jump.value);
    throw jump;
  }
}

const FIRST_CHOICE = {
  between: (low) => low,
  chance: () => false,
  pick: ([first]) => first,
  some: (_, __, one) => [one()],
};

function* below(tree) {
  for (const child of tree.children) yield* [child, ...below(child)];
}

function* standIns(tree) {
  if (tree.type === VOID && tree !== NOTHING) yield NOTHING;
  if (tree.statement || !tree.type) return;
  const plain = isConcrete(tree.type) && literal(tree.type, randomValue(FIRST_CHOICE, tree.type, 0));
  if (plain && (tree.children.length > 0 || (tree.isLiteral && plain.show().length < tree.show().length))) yield plain;
  yield* [...below(tree)].filter((one) => one.type === tree.type && !one.statement).slice(0, 4);
}

/** The tree with one node made simpler, in every way. It starts where the last success left off, and wraps around. */
export function* smallerTrees(root) {
  const sites = [[root, (tree) => tree]];
  for (const [tree, rebuild] of sites) {
    for (const [at, child] of tree.children.entries())
      sites.push([child, (other) => rebuild({ ...tree, children: tree.children.with(at, other) })]);
  }
  for (const step of sites.keys()) {
    const resume = (step + (root.resume ?? 0)) % sites.length;
    const [tree, rebuild] = sites[resume];
    for (const other of standIns(tree)) yield { ...rebuild(other), resume };
  }
}
