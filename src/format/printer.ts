/**
 * Turns the concrete tree into a document. A rule with no layout of its own is printed token by token, with its
 * bracketed lists on one line or one element to a line, so a new rule of the grammar needs nothing here to be kept.
 */
import { builders, utils } from "prettier/doc";
import type { Comments, Doc } from "./comments.ts";
import { core, firstToken, isLongerThan, lastToken, type Node, partsOf } from "./tree.ts";

const { fill, group, hardline, ifBreak, indent, line, softline } = builders;

/** `startsLine` says that nothing stands before the node on its line, so that its own lines need no indentation. */
export type Layout = (printer: Printer, node: Node, startsLine: boolean) => Doc;
export type Layouts = Readonly<Record<string, Layout>>;

export interface ListStyle {
  /** `{ a, b }`, not `{a, b}`. */
  readonly padded?: boolean;
  readonly stacked?: boolean;
  /** As many elements to a line as fit. */
  readonly filled?: boolean;
  /** It breaks only for a comment. */
  readonly rigid?: boolean;
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "<": ">" };
const TIGHT_AFTER = new Set(["(", "[", ".", "$", "@", "#", "#[", "#!", "::", "..", "..."]);
const TIGHT_BEFORE = new Set([",", ":", ".", ")", "]"]);
const ATTACHED = new Set(["Generics", "TypeArguments", "Arguments", "VariantFields", "CapabilityLibrary", "label"]);

/** A type breaks only when it is so long that breaking what holds it would not do. */
const LONGEST_RIGID_TYPE = 70;

export class Printer {
  constructor(
    private readonly layouts: Layouts,
    readonly comments: Comments,
  ) {}

  print(outer: Node, startsLine = false): Doc {
    const node = core(outer);
    if (node.text !== undefined) return node.text.includes("\n") ? utils.replaceEndOfLine(node.text) : node.text;
    return this.layouts[node.rule]?.(this, node, startsLine) ?? this.inTurn(partsOf(node), { padded: true });
  }

  /** A place before `node` where the line may break. */
  lineBefore(node: Node, kind: Doc = line): Doc {
    return this.comments.lineBefore(node.start, kind);
  }

  /** Parts with a space between them, except around punctuation. `style` is for a list in brackets among them. */
  inTurn(parts: readonly Node[], style: ListStyle = {}): Doc[] {
    const docs: Doc[] = [];
    for (let at = 0; at < parts.length; at++) {
      const part = parts[at];
      if (at > 0 && !isTight(parts[at - 1], part)) docs.push(" ");
      const closer = part.rule === "" ? CLOSERS[part.text ?? ""] : undefined;
      const end = closer ? parts.findIndex((one, index) => index > at && one.text === closer) : -1;
      if (end < 0) docs.push(this.print(part));
      else {
        docs.push(this.list(parts.slice(at, end + 1), { ...style, padded: style.padded && closer === "}" }));
        at = end;
      }
    }
    return docs;
  }

  /** Parts with no space between them. */
  tight(parts: readonly Node[]): Doc[] {
    return parts.map((part) => this.print(part));
  }

  isRigid(type: Node): boolean {
    return !isLongerThan(type, LONGEST_RIGID_TYPE);
  }

  type(node: Node): Doc {
    return this.inTurn(partsOf(node), { rigid: this.isRigid(node) });
  }

  /** Elements between brackets. Commas are written afresh: one follows the last element when the list is broken. */
  list(parts: readonly Node[], style: ListStyle = {}, comma: Doc = ifBreak(",")): Doc {
    const [open, close] = [parts[0], parts[parts.length - 1]];
    const elements = parts.slice(1, -1).filter(({ text }) => text !== ",");
    const isRigid = style.rigid && !this.comments.areBefore(close.start);
    const [edge, between] = isRigid ? ["", " "] : [style.padded && elements.length > 0 ? line : softline, line];
    const blank = style.stacked ? "kept" : undefined;
    const docs = elements.flatMap((element, at) => [
      this.comments.lineBefore(element.start, at === 0 ? edge : between, { blank: at > 0 ? blank : undefined }),
      [this.print(element, true), at < elements.length - 1 ? "," : ""],
    ]);
    const last = this.comments.before(close.start, elements.length > 0);
    if (docs.length === 0) return [this.print(open), indent(last), last.length > 0 ? hardline : "", this.print(close)];
    if (isRigid) return [this.print(open), docs, typeof comma === "string" ? comma : "", this.print(close)];
    // A fill must count the last comma with the last element.
    const id = Symbol("list");
    const body = style.filled
      ? [docs[0], fill([...docs.slice(1, -1), [docs[docs.length - 1], ifBreak(",", "", { groupId: id })]])]
      : [docs, comma];
    return group([this.print(open), indent([body, last]), edge, this.print(close)], { shouldBreak: style.stacked, id });
  }

  /** `(a)` is only grouped and `(a,)` is a tuple, so the comma after a single element stays as it was written. */
  tuple(node: Node, style: ListStyle = {}): Doc {
    const parts = partsOf(node);
    const isSingle = parts.length === 3 || (parts.length === 4 && parts[2].text === ",");
    return isSingle ? this.list(parts, style, parts.length === 4 ? "," : "") : this.list(parts, style);
  }

  /** `a | b`, `A + B` or `A, B`, which break before the operator or after the comma. */
  series(parts: readonly Node[]): Doc[] {
    return parts.map((part, at) => {
      if (part.text === ",") return at < parts.length - 1 ? [",", this.lineBefore(parts[at + 1])] : "";
      if (part.rule !== "") return this.print(part);
      return [this.lineBefore(parts[at + 1]), part.text ?? "", " "];
    });
  }
}

function isTight(left: Node, right: Node): boolean {
  if (ATTACHED.has(right.rule) || (right.rule === "" && right.text === "(")) return true;
  const [last, first] = [lastToken(left), firstToken(right)];
  return (
    (left === last && TIGHT_AFTER.has(last.text ?? "")) || (first.rule === "" && TIGHT_BEFORE.has(first.text ?? ""))
  );
}
