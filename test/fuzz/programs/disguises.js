// Changes that must not alter a result. The reference evaluator runs the program without them.
import { ALWAYS } from "./control.js";
import { VOID } from "./types.js";

const WRAPPERS = [
  (text) => `(\n// Self.compare(N), task, compile_error("x"), { then\n${text})`,
  (text) => `({ (); ${text} })`,
  (text) => `same(${text})`,
  (text) => `({ let held = ${text}; held })`,
];

/** Whether another expression of its type can stand where it does. A lambda may need its place to tell its type. */
const canBeWrapped = (tree) =>
  tree.type && tree.type !== VOID && tree.type.kind !== "function" && !tree.statement && tree !== ALWAYS;

/** Puts comments, blocks and calls of a helper around some expressions. Which ones follows from `seed` and their own shape, so it lasts while the program shrinks. */
export function disguised(tree, seed) {
  const inner = { ...tree, children: tree.children.map((child) => disguised(child, seed)) };
  const mark = seed + (tree.type?.text.length ?? 0) * 7 + tree.children.length * 3 + tree.show.toString().length;
  const wrap = canBeWrapped(tree) && WRAPPERS[mark % (3 * WRAPPERS.length)];
  return wrap ? { type: tree.type, children: [inner], show: wrap, atom: true } : inner;
}

/** Stems that the compiler or the runtime gives its own variables. */
const STEMS = ["result", "outer", "state", "operand", "self", "task", "then"];

/** Renames the locals that have a number. */
export function renamed(text, seed) {
  return text.replace(/\bv(\d+)\b/g, (_, number) => `${STEMS[(seed + Number(number)) % STEMS.length]}${number}`);
}
