/** Declarations, their members, and types. */
import { builders, printer as renderer, utils } from "prettier/doc";
import { type Doc, inDocOrder } from "./comments.ts";
import { openBlock, value } from "./expressions.ts";
import type { Layout, Layouts, Printer } from "./printer.ts";
import { childOf, core, firstToken, isLongerThan, lastToken, type Node, partsOf } from "./tree.ts";

const { align, group, hardline, indent, lineSuffix } = builders;

/** A body this short stays beside the `=`, and the parameters break instead. */
const LONGEST_SHORT_BODY = 20;

/** The declaration in an item or a member, without its attributes, `pub` and `;`. */
export function declarationIn(item: Node): Node {
  const inner = item.rule === "Item" ? item.children[0] : item;
  if (inner.rule === "Item_fileAttribute") return inner;
  return core(inner.children.findLast(({ text, rule }) => text === undefined && rule !== "Attribute") ?? inner);
}

/** Puts a doc comment's lines in the order of the declaration's parameters or fields. */
export function docOrderOf(item: Node): (lines: readonly string[]) => readonly string[] {
  return (lines) => {
    const declaration = declarationIn(item);
    const signature = childOf(declaration, "Signature") ?? declaration;
    const list = childOf(signature, "Parameters") ?? childOf(declaration, "TypeBody");
    const nameOf = (part: Node): string | undefined =>
      firstToken(part.children.find(({ rule }) => rule === "Pattern" || rule === "word") ?? part).text;
    return inDocOrder(lines, list ? partsOf(core(list)).flatMap((part) => nameOf(core(part)) ?? []) : []);
  };
}

/** An item or a member: each attribute on a line of its own, and a `;` where upstream's style has one. */
function modified(printer: Printer, node: Node): Doc {
  const parts = node.children.filter(({ text }) => text !== ";" && text !== ",");
  const docs = parts.map((part, at) => {
    const gap = at === 0 ? "" : parts[at - 1].rule === "Attribute" ? printer.lineBefore(part, hardline) : " ";
    return [gap, printer.print(part)];
  });
  // It takes no room: a declaration of exactly the width fits on its line.
  return [docs, needsSemicolon(declarationIn(node), node.children.at(-1)?.text === ";") ? lineSuffix(";") : ""];
}

function needsSemicolon(declaration: Node, hasOne: boolean): boolean {
  const last = lastToken(declaration).text;
  // `$a = 0..` would run on into a `$b` below it.
  if (last === ".." || last === "..=") return true;
  if (last === "}") return false;
  if (childOf(declaration, "Body")) return true;
  if (["Constant_let", "TypeDeclaration", "Capset"].includes(declaration.rule)) return true;
  // Upstream writes a signature in a trait without one, and an associated type or a foreign function either way.
  const isForeign = childOf(declaration, "Signature")?.children.some((part) => firstToken(part).text === "as");
  return hasOne && (declaration.rule === "AssociatedType" || isForeign === true);
}

function flatWidth(doc: Doc): number {
  const { formatted } = renderer.printDocToString(doc, { printWidth: 1000, tabWidth: 4, useTabs: false });
  return formatted.includes("\n") ? Number.POSITIVE_INFINITY : formatted.length;
}

function body(printer: Printer, node: Node, hasParameters: boolean): Doc {
  if (core(node).rule === "Block") return [" ", group(openBlock(printer, node), { shouldBreak: true })];
  if (!hasParameters || isLongerThan(node, LONGEST_SHORT_BODY) || printer.comments.areBefore(node.end))
    return value(printer, node, true);
  const doc = printer.print(node);
  return flatWidth(doc) <= LONGEST_SHORT_BODY ? [" ", utils.removeLines(doc)] : value(printer, node, true);
}

/** Clauses share the line of the signature, or have one each, and then so has what follows them. */
function clauses(printer: Printer, parts: readonly Node[], next: Node | undefined): Doc {
  const docs = parts.map((clause) => [printer.lineBefore(clause), printer.print(clause)]);
  const after = next ? [parts.length > 0 ? printer.lineBefore(next) : " ", printer.print(next)] : "";
  return group([indent(docs), after]);
}

function signature(printer: Printer, { children }: Node, equals: Node | undefined): Doc {
  // A foreign name stays on the line of the result.
  const isClause = (part: Node): boolean => part.rule === "SignatureClause" && firstToken(part).text !== "as";
  const at = children.findIndex(isClause);
  const head = printer.inTurn(at < 0 ? children : children.slice(0, at));
  return [head, clauses(printer, at < 0 ? [] : children.slice(at), equals)];
}

const definition: Layout = (printer, { children: [sigil, head, rest] }) => {
  const hasParameters = (childOf(head, "Parameters")?.children.length ?? 0) > 2;
  return [
    printer.print(sigil),
    signature(printer, head, rest?.children[0]),
    rest ? body(printer, rest.children[1], hasParameters) : "",
  ];
};

const constant: Layout = (printer, { children }) => [
  printer.inTurn(children.slice(0, -1)),
  value(printer, children[children.length - 1]),
];

/** `| A` alone is a sum type, and `A` a newtype. */
function variants(printer: Printer, node: Node): Doc {
  const parts = partsOf(node);
  const all = parts.filter(({ text }) => text !== "|");
  const lead = parts[0].text === "|" && all.length === 1 ? "| " : builders.ifBreak("| ");
  const docs = all.map((one, at) => [printer.lineBefore(one), at === 0 ? lead : "| ", printer.print(one)]);
  return group(indent(docs));
}

const typeDeclaration: Layout = (printer, { children }) => {
  const at = children.findIndex(({ text }) => text === "=");
  const where = children.slice(0, at).filter(({ rule }) => rule === "Where");
  const head = [printer.inTurn(children.slice(0, at - where.length)), clauses(printer, where, children[at])];
  const [shape] = children[at + 1].children;
  const isSum = shape.rule === "TypeBody_sum" || shape.rule === "TypeBody_barred";
  const rest = isSum ? variants(printer, shape) : [" ", printer.print(shape)];
  return [head, rest, clauses(printer, children.slice(at + 2), undefined)];
};

/** A header, and members in braces. Methods have a blank line between them; foreign ones keep what they had. */
const container: Layout = (printer, node) => {
  const parts = node.children.flatMap((part) => (part.rule === "Members" ? part.children : [part]));
  const open = parts.findIndex(({ text }) => text === "{");
  const where = parts.slice(0, open).filter(({ rule }) => rule === "Where");
  const head = [printer.inTurn(parts.slice(0, open - where.length)), clauses(printer, where, parts[open])];
  const members = parts.slice(open + 1, -1);
  const isSmall = (member: Node): boolean =>
    node.rule.startsWith("Extern") || member.rule !== "Member" || declarationIn(member).rule === "AssociatedType";
  const docs = members.map((member, at) => {
    const blank = at === 0 ? undefined : isSmall(member) && isSmall(members[at - 1]) ? "kept" : "always";
    const gap = printer.comments.lineBefore(member.start, hardline, { blank, arrange: docOrderOf(member) });
    return [gap, member.rule === "Member" ? modified(printer, member) : printer.print(member)];
  });
  const last = printer.comments.before(parts[parts.length - 1].start, members.length > 0);
  return [head, indent([docs, last]), docs.length + last.length > 0 ? hardline : "", "}"];
};

const type: Layout = (printer, node) => printer.type(node);

export const DECLARATION_LAYOUTS: Layouts = {
  Function: definition,
  Constant_function: definition,
  Constant_let: constant,
  Constant_bare: constant,
  TypeDeclaration: typeDeclaration,
  Trait: container,
  Impl_default: container,
  Impl_for: container,
  Impl_subject: container,
  Extend: container,
  Extern: container,
  ExternMember: modified,
  ExternType: (printer, node, startsLine) =>
    childOf(node, "Members") ? container(printer, node, startsLine) : printer.inTurn(partsOf(node)),
  Capset: (printer, node) => {
    const parts = partsOf(node);
    return [
      printer.inTurn(parts.slice(0, 3)),
      group(indent([printer.lineBefore(parts[3]), printer.series(parts.slice(3))])),
    ];
  },
  Where: (printer, node) => ["where ", group(align("where ".length, printer.series(partsOf(node).slice(1))))],
  SignatureClause_contract: (printer, { children }) => printer.tight(children),
  Parameter_pattern: (printer, { children }) => {
    const last = children[children.length - 1];
    if (last.rule !== "Body") return printer.inTurn(children);
    return [printer.inTurn(children.slice(0, -1)), " =", value(printer, last.children[1])];
  },
  CapabilityLibrary: (printer, { children }) => printer.tight(children),

  TypeArguments: type,
  TypeAtom_function: type,
  ResultType_function: type,
  TypeAtom_tuple: (printer, node) => printer.tuple(node, { rigid: printer.isRigid(node) }),
  TypeAtom_list: (printer, { children }) => printer.tight(children),
  TypeAtom_map: (printer, { children: [, key, , held] }) => ["{", printer.print(key), ": ", printer.print(held), "}"],
};

export function printItem(printer: Printer, { children: [item] }: Node): Doc {
  return item.rule === "Item_declaration" ? modified(printer, item) : printer.print(item);
}
