/** Chains of operators, and of calls and fields. */
import { builders } from "prettier/doc";
import { precedenceOf } from "../syntax/index.ts";
import type { Doc } from "./comments.ts";
import type { Layouts, Printer } from "./printer.ts";
import { core, firstToken, lastToken, type Node, partsOf } from "./tree.ts";

const { group, indent, softline } = builders;

/** If one of these breaks, all of its level do. Arithmetic keeps as much as fits on the first line. */
const ALL_OR_NONE = ["|>", "??", "||", "&&"];
const RANGES = ["..", "..="];

/** Calls whose arguments are steps or tasks, which always have a line each. */
const STACKED = ["run", "try", "recurse", "parallel", "spawn", "nursery"];

interface Link {
  readonly operator: Node;
  readonly operand: Node | undefined;
  readonly level: number;
}

function chain(printer: Printer, first: Node, links: readonly Link[], startsLine: boolean): Doc {
  if (links.length === 0) return printer.print(first, startsLine);
  const level = links.reduce((loosest, link) => Math.min(loosest, link.level), Number.POSITIVE_INFINITY);
  const cuts = [...links.keys()].filter((at) => links[at].level === level);
  const head = chain(printer, first, links.slice(0, cuts[0]), startsLine);
  const tails = cuts.map((at, index) => {
    const { operator, operand } = links[at];
    const text = operator.text ?? "";
    const gap = RANGES.includes(text) ? "" : text === "by" ? " " : printer.lineBefore(operand ?? operator);
    const rest = links.slice(at + 1, cuts[index + 1]);
    if (!operand)
      return [text, rest.map((one) => [" ", printer.inTurn([one.operator, ...(one.operand ? [one.operand] : [])])])];
    return [gap, text, RANGES.includes(text) ? "" : " ", chain(printer, operand, rest, false)];
  });
  const operator = links[cuts[0]].operator.text ?? "";
  if (level === precedenceOf("..")) return [head, tails];
  if (operator === "|>" && startsLine) return group([head, tails]);
  if (ALL_OR_NONE.includes(operator)) return group([head, indent(tails)]);
  return tails.reduce<Doc>((left, tail) => group([left, indent(tail)]), head);
}

function operators(printer: Printer, { children: [first, ...tails] }: Node, startsLine: boolean): Doc {
  const links = tails.map((tail): Link => {
    const inner = core(tail);
    const [operator, operand] = inner.text === undefined ? inner.children : [inner];
    return { operator, operand, level: precedenceOf(operator.text ?? "") };
  });
  return chain(printer, first, links, startsLine);
}

const startsWith = (node: Node | undefined, text: string): boolean =>
  node !== undefined && firstToken(node).text === text;

function postfix(printer: Printer, node: Node, previous: Node | undefined): Doc {
  const { rule } = core(node);
  // `a? ?` is not `a??`, and `1 .0` is not `1.0`.
  const before = previous && lastToken(previous);
  const wouldMerge =
    (before?.text === "?" && startsWith(node, "?")) ||
    (previous?.rule === "Primary" &&
      /^\d/.test(before?.text ?? "") &&
      rule === "Postfix_member" &&
      /^\d/.test(lastToken(node).text ?? ""));
  const isStacked = previous?.rule === "Primary" && STACKED.includes(core(previous).text ?? "");
  if (rule === "Postfix_call" && isStacked) return printer.list(partsOf(core(node)), { stacked: true });
  return [rule === "Postfix_cast" || wouldMerge ? " " : "", printer.print(node)];
}

/** With two calls or more, each `.` gets a line when the whole does not fit. The receiver keeps its fields. */
function postfixes(printer: Printer, parts: readonly Node[], startsLine: boolean): Doc {
  const isCall = (at: number): boolean => ["Postfix_call", "Postfix_match"].includes(core(parts[at]).rule);
  const dots = [...parts.keys()].filter((at) => parts[at].rule === "Postfix" && startsWith(parts[at], "."));
  const calls = [...parts.keys()].filter(isCall);
  const firstCall = calls[0] ?? parts.length;
  // In `Point.new(x: 1).norm()` and `self.next().norm()` the first call belongs with the name.
  const staysWithName = parts[0].rule === "Postfix" || /^(?:[A-Z]\w*|self)$/.test(core(parts[0]).text ?? "");
  const method = dots.findLast((at) => at <= firstCall) ?? firstCall;
  const hasComment = dots.length > 0 && printer.comments.areBefore(parts[dots[dots.length - 1]].start);
  const isHeld = (at: number): boolean => at === 0 || at < method || (at === method && staysWithName && at <= 1);
  const breaks = new Set(calls.length > 1 || hasComment ? dots.filter((at) => !isHeld(at)) : []);
  const last = parts.length - 1;
  // `load(path: ...).unwrap()` reads better broken in its arguments.
  if (breaks.size === 1 && !hasComment && isCall(last) && partsOf(core(parts[last])).length === 2) breaks.clear();

  const docs = parts.map((part, at) => [
    breaks.has(at) ? printer.lineBefore(part, softline) : "",
    part.rule === "Postfix" ? postfix(printer, part, parts[at - 1]) : printer.print(part, startsLine),
  ]);
  const [cut] = breaks;
  return cut === undefined ? docs : group([docs.slice(0, cut), indent(docs.slice(cut))]);
}

function operand(printer: Printer, { children }: Node, startsLine: boolean): Doc {
  const at = children.findIndex(({ rule }) => rule === "Primary");
  const exponent = children.find(({ rule }) => rule === "Exponent");
  // `- 1.abs()` negates last, and `-1.abs()` first.
  const isApart =
    at > 0 &&
    children[at - 1].text === "-" &&
    children[at - 1].end < children[at].start &&
    /^\d/.test(firstToken(children[at]).text ?? "");
  return [
    printer.tight(children.slice(0, at)),
    isApart ? " " : "",
    postfixes(printer, children.slice(at, exponent ? -1 : undefined), startsLine && at === 0),
    exponent ? [" ", printer.print(exponent)] : "",
  ];
}

export const OPERATOR_LAYOUTS: Layouts = {
  Chain: operators,
  ConstChain: operators,
  Operand: operand,
  PipeStep_method: (printer, { children }) => postfixes(printer, children, false),
  Postfix_index: (printer, { children }) => printer.tight(children),
  // The alternatives of a pattern, or else a path or bounds.
  NonemptyListOf: (printer, { children }) =>
    children[1].text === "|" ? group(printer.series(children)) : printer.inTurn(children),
};
