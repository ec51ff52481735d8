/** Blocks, control flow, literals and patterns. */
import { builders } from "prettier/doc";
import type { Doc } from "./comments.ts";
import type { Layout, Layouts, Printer } from "./printer.ts";
import { core, type Node, partsOf } from "./tree.ts";

const { align, breakParent, group, hardline, indent, indentIfBreak, line } = builders;

const isBlock = (node: Node): boolean => core(node).rule === "Block";

/** Only `{ value }` may stay on one line. */
function isStacked(node: Node): boolean {
  const [, first, ...rest] = core(node).children;
  return rest.length > 1 || first.children.length > 1;
}

/** A block whose lines break with the group around it. */
export function openBlock(printer: Printer, block: Node): Doc {
  const { children } = core(block);
  const statements = children.slice(1, -1);
  const docs = statements.map((statement, at) => {
    const isResult = at === statements.length - 1 && statement.children.length === 1;
    const blank = isResult && at >= 2 ? "always" : at > 0 ? "kept" : undefined;
    const gap = printer.comments.lineBefore(statement.start, line, { blank });
    return [gap, printer.print(statement.children[0], true), isResult ? "" : ";"];
  });
  const last = printer.comments.before(children[children.length - 1].start, statements.length > 0);
  if (docs.length === 0) return ["{", indent(last), last.length > 0 ? hardline : "", "}"];
  return ["{", indent([docs, last]), line, "}", isStacked(block) ? breakParent : ""];
}

/** Branches and loops whose lines break with the group around them. */
const OPEN: Readonly<Record<string, Layout>> = {
  If: conditional,
  For_loop: loop,
  BracedLoop_for: loop,
  While: loop,
  BracedLoop_while: loop,
  With: provision,
  Branch: branchAlone,
};

function hasBlockFirst(node: Node): boolean {
  const { children } = node.rule === "If" ? node.children[0] : node;
  return isBlock(children[children.length - 1]);
}

/**
 * What follows `=` or `->`. It starts on the same line if its first piece fits there. A branch or a loop that has to
 * break moves to a line of its own, unless it opens a block; a function's body does so even then.
 */
export function value(printer: Printer, outer: Node, isBody = false): Doc {
  const node = core(outer);
  const isPipeline =
    isBody && node.rule === "Chain" && node.children.some((tail) => core(tail).rule === "ChainTail_pipe");
  const open = node.rule in OPEN ? OPEN[node.rule] : undefined;
  const hasComment = printer.comments.areBefore(node.start);
  const opensBlock = open !== undefined && hasBlockFirst(node) && !(isBody && node.rule !== "With");
  if (hasComment || isPipeline || (open && !opensBlock)) {
    const gap = printer.lineBefore(node);
    return group(indent([gap, open && !hasComment ? open(printer, node, true) : printer.print(node, true)]));
  }
  if (node.rule === "Block") return [" ", printer.print(node)];
  const id = Symbol("value");
  return [group(indent(line), { id }), indentIfBreak(printer.print(node), { groupId: id })];
}

function branch(printer: Printer, { children: [, condition, then, consequent] }: Node, body: (node: Node) => Doc): Doc {
  const test = printer.print(condition);
  const gap = isBlock(consequent) ? " " : indent(printer.lineBefore(then));
  return [group(["if ", test, gap, "then"]), body(consequent)];
}

function branchBody(printer: Printer, node: Node, isOpen: boolean): Doc {
  if (isBlock(node)) return [" ", isOpen ? openBlock(printer, node) : printer.print(node)];
  if (!printer.comments.areBefore(node.start)) return [" ", printer.print(node)];
  return indent([printer.lineBefore(node), printer.print(node, true)]);
}

/** An `if` with no `else`. */
function branchAlone(printer: Printer, node: Node): Doc {
  return branch(printer, node, (body) => branchBody(printer, body, false));
}

function conditional(printer: Printer, { children }: Node, startsLine: boolean): Doc {
  const body = (node: Node): Doc => branchBody(printer, node, true);
  const first = branch(printer, children[0], body);
  const others = children.slice(1).map((part) => {
    const [, rest] = part.children;
    const gap = printer.lineBefore(part.rule === "ElseBranch" ? rest : part);
    return [gap, "else", part.rule === "ElseBranch" ? [" ", branch(printer, rest, body)] : body(rest)];
  });
  return [first, startsLine || isBlock(children[0].children[3]) ? others : indent(others)];
}

function loop(printer: Printer, { children }: Node): Doc {
  const [mode, body] = children.slice(-2);
  const at = children.findIndex(({ rule }) => rule === "ForClause" || rule === "Chain");
  const keyword = printer.tight(children.slice(0, at));
  const clauses = children.slice(at, -2).flatMap((clause): (readonly Node[])[] => {
    const last = clause.children[clause.children.length - 1];
    if (clause.rule === "Chain") return [[clause]];
    return last.rule === "Filter" ? [clause.children.slice(0, -1), last.children] : [clause.children];
  });
  const first = printer.inTurn(clauses[0]);
  const others = clauses.slice(1).map((parts) => [printer.lineBefore(parts[0]), printer.inTurn(parts)]);
  const header = group([keyword, " ", first, indent(others), " ", printer.print(mode)]);
  if (isBlock(body)) return [header, " ", printer.print(body)];
  return [header, indent([printer.lineBefore(body), printer.print(body, true)])];
}

function provision(printer: Printer, node: Node, startsLine: boolean): Doc {
  const parts = partsOf(node);
  const [keyword, body] = parts.slice(-2);
  const provisions = printer.series(parts.slice(1, -2));
  const head = ["with ", parts.length > 4 ? group(align("with ".length, provisions)) : provisions];
  const gap = printer.lineBefore(keyword);
  if (isBlock(body)) return [group([head, gap, "in"]), " ", printer.print(body)];
  const rest = [gap, "in", branchBody(printer, body, false)];
  return [head, startsLine ? rest : indent(rest)];
}

/** The parts up to the last in turn, and the last as a value. */
function binding(printer: Printer, parts: readonly Node[]): Doc {
  return [printer.inTurn(parts.slice(0, -1)), value(printer, parts[parts.length - 1])];
}

/** Arms and a handler's operations carry their own commas in the tree. */
function stackedList(printer: Printer, parts: readonly Node[]): Doc {
  const bare = (part: Node): Node =>
    part.children.at(-1)?.text === "," ? { ...part, children: part.children.slice(0, -1) } : part;
  return printer.list(parts.map(bare), { stacked: true });
}

function matchCall(printer: Printer, node: Node): Doc {
  const [, open, subject, ...rest] = partsOf(node);
  return ["match(", printer.print(subject), printer.list([{ ...open, text: "," }, ...rest], { stacked: true })];
}

function isSimple(element: Node): boolean {
  const node = core(element);
  const isSigned = node.rule === "Operand" && node.children.length === 2 && node.children[0].text === "-";
  const inner = isSigned ? core(node.children[1]) : node;
  return inner.text === undefined ? inner.rule === "Name_plain" : inner.rule !== "template";
}

function parenthesised(printer: Printer, node: Node): Doc {
  const parts = partsOf(node);
  const isPlain = parts.length === 3 && !printer.comments.areBefore(node.end);
  const breaksOutside = (inner: Node): boolean => inner.rule in OPEN || inner.rule === "Chain";
  return isPlain && !breaksOutside(core(parts[1])) ? printer.tight(parts) : printer.tuple(node);
}

const tight: Layout = (printer, node) => printer.tight(partsOf(node));
const grouped =
  (layout: Layout): Layout =>
  (printer, node, startsLine) =>
    group(layout(printer, node, startsLine));

export const EXPRESSION_LAYOUTS: Layouts = {
  ...Object.fromEntries(Object.entries(OPEN).map(([rule, layout]) => [rule, grouped(layout)])),
  Block: grouped(openBlock),
  KeywordBlock_try: (printer, { children }) => ["try ", group(openBlock(printer, children[1]), { shouldBreak: true })],
  Let: (printer, { children }) => binding(printer, children),
  Assignment: (printer, { children: [target, tail] }) => binding(printer, [target, ...tail.children]),
  Lambda_bare: (printer, { children }) => binding(printer, children),
  Lambda_listed: (printer, node) => {
    const parts = partsOf(node);
    const close = parts.findIndex(({ text }) => text === ")") + 1;
    return [printer.type({ ...node, children: parts.slice(0, close) }), " ", binding(printer, parts.slice(close))];
  },
  Arm: (printer, { children }) => binding(printer, children),
  Match_call: matchCall,
  Match_block: (printer, { children: [, subject, ...rest] }) => [
    "match ",
    printer.print(subject),
    " ",
    stackedList(printer, rest),
  ],
  Handler: (printer, { children }) => [
    "handler(state: ",
    printer.print(children[4]),
    ") ",
    stackedList(printer, children.slice(6)),
  ],
  Parenthesised: parenthesised,
  ListLiteral: (printer, node) => {
    const parts = partsOf(node);
    return printer.list(parts, { filled: parts.every((part) => part.rule === "" || isSimple(part)) });
  },
  MapLiteral: (printer, node) => printer.list(partsOf(node)),
  MapKey_computed: tight,
  Guard_method: tight,

  TuplePattern: (printer, node) => printer.tuple(node),
  SinglePattern_at: (printer, { children }) => [
    printer.tight(children.slice(0, -2)),
    " @ ",
    printer.print(children[children.length - 1]),
  ],
  SinglePattern_range: tight,
  PatternLiteral: tight,
};
