/** What is kept of a declaration that does not parse: a function is repaired, and an `impl` keeps its other members. */
import { type Diagnostic, diagnostic, type SourceFile, type Span, textOf } from "../diagnostics/index.ts";
import type { Item, Member } from "./ast.ts";
import { endOfCodeBefore, marksIn } from "./brackets.ts";
import { habitAt } from "./habits.ts";
import { type MatchResult, matchAt } from "./matching.ts";
import { type Budget, repairBody } from "./repair.ts";
import { explainSyntaxError } from "./syntax-errors.ts";

/** A declaration that starts in the first column. */
const NEXT_DECLARATION = /\n(?=[@#$]|(?:pub|use|type|trait|impl|def|let|extend|extension|extern|capset)\b)/g;
const NEXT_MEMBER = /(?<=\n[ \t]{0,200})(?:#[\w[]|type\s+\w)|(?<!\btests\s{1,20})(?:pub\s+)?@\w+\s*[(<]/g;
const AFTER_MEMBER = /[@#}]|(?:pub|type)\b/y;
const SPACES = /(?:[ \t\r\n]+|\/\/[^\n]*)*/y;
const DECLARED_NAME = /^(?:#.*\s+)*(?:pub\s+)?(?:@|\$|let\s+\$?|type\s+|trait\s+|fn\s+)(\w+)/;
const HAS_MEMBERS = /^(?:#.*\s+|\/\/.*\s+)*(?:pub\s+)?(?:def\s+)?(?:impl|trait|extend)\b/;

/** Each explanation runs Ohm's matcher, which is slow. */
const MOST_EXPLAINED = 20;
const TRIAL_CHARACTERS = 2_000_000;

function search(pattern: RegExp, text: string, from: number): number | undefined {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index;
}

function pastSpaces(text: string, from: number): number {
  search(SPACES, text, from);
  return SPACES.lastIndex;
}

/** After an open `{`, the `pub` or `type` that starts the next declaration reads as a map's key. */
function beforeKeyword(text: string, fault: number): number {
  const keyword = /(?<=\n[ \t]*)(?:pub|use|type|trait|impl|def|extend)\s+$/.exec(
    text.slice(Math.max(0, fault - 200), fault),
  );
  return fault - (keyword?.[0].length ?? 0);
}

function columnOf(text: string, offset: number): number {
  return offset - text.lastIndexOf("\n", offset - 1);
}

export class Recovery {
  readonly diagnostics: Diagnostic[] = [];
  readonly lostNames: string[] = [];
  readonly lostMembers: string[] = [];
  readonly repaired: Span[] = [];
  private readonly budget: Budget = { characters: TRIAL_CHARACTERS };

  constructor(
    private readonly file: SourceFile,
    private readonly thorough: boolean,
  ) {}

  /** Reports the declaration at `start`, and gives what is left of it and where parsing resumes. */
  declaration(start: number, failed: MatchResult | undefined): { item?: Item; end: number } {
    const from = beforeKeyword(this.file.text, failed?.farthest ?? start);
    const region = this.span(start, this.nextDeclaration(Math.max(start, from - 1)));
    const kept = failed && HAS_MEMBERS.test(textOf(region)) ? this.container(region, failed.farthest) : undefined;
    return kept ?? { item: this.definition(region, failed, this.lostNames), end: region.end };
  }

  private span(start: number, end: number): Span {
    return { file: this.file, start, end };
  }

  private nextDeclaration(from: number): number {
    return (search(NEXT_DECLARATION, this.file.text, from) ?? this.file.text.length - 1) + 1;
  }

  private definition(region: Span, failed: MatchResult | undefined, lost: string[]): Item | undefined {
    const fault = failed && Math.min(failed.farthest, region.end);
    this.diagnostics.push(
      fault === undefined
        ? diagnostic("limit", { ...region, end: region.start + 1 }, "this declaration is nested too deeply")
        : explainSyntaxError(region, fault, this.thorough && this.diagnostics.length < MOST_EXPLAINED),
    );
    const item = fault === undefined ? undefined : repairBody(region, fault, this.budget);
    if (item) this.repaired.push(item.span);
    else lost.push(...(DECLARED_NAME.exec(textOf(region))?.slice(1) ?? []));
    return item;
  }

  /** An `impl`, a `trait` or an `extend` whose header parses, read one member at a time. */
  private container(region: Span, fault: number): { item: Item; end: number } | undefined {
    const { text } = this.file;
    const opened = marksIn(text.slice(region.start, fault))
      .filter((mark) => mark.text === "{" && !mark.within)
      .at(-1);
    if (!opened) return undefined;
    const brace = region.start + opened.at;
    const head = matchAt(this.file, "Item", region.start, undefined, `${text.slice(0, brace)}{}`);
    const header = head?.value as Item | undefined;
    if (!header || header.kind === "capset" || !("members" in header)) return undefined;

    const reported = this.diagnostics.length;
    const members: Member[] = [];
    let at = pastSpaces(text, brace + 1);
    const isIndented = text[at - 1] !== "\n";
    const hasLeft = (offset: number): boolean =>
      offset >= text.length ||
      (text[offset - 1] === "\n" &&
        search(NEXT_DECLARATION, text, offset - 1) === offset - 1 &&
        (isIndented || !/^[@#]|^pub\s+@/.test(text.slice(offset, offset + 20))));
    while (text[at] !== "}" && !hasLeft(at)) {
      const { member, end } = this.member(at, isIndented, hasLeft);
      if (member) members.push(member);
      at = pastSpaces(text, end);
    }
    const isClosed = text[at] === "}";
    const end = isClosed ? at + 1 : endOfCodeBefore(text, at);
    const item = { ...header, members, span: { ...header.span, end } };
    // If no member is at fault, then what follows the `}` is, and it will be reported in its turn.
    if (isClosed || this.diagnostics.length > reported) return { item, end: text[end] === ";" ? end + 1 : end };
    const note = { span: this.span(brace, brace + 1), message: "this is not closed" };
    this.diagnostics.push(diagnostic("syntax", this.span(end - 1, end), "expected `}` after this", { note }));
    return { item, end };
  }

  private member(
    start: number,
    isIndented: boolean,
    hasLeft: (offset: number) => boolean,
  ): { member?: Member; end: number } {
    const { text } = this.file;
    const result = matchAt(this.file, "Member", start);
    if (result?.value !== undefined) {
      const next = pastSpaces(text, result.end);
      const isEnded =
        search(AFTER_MEMBER, text, next) === next ||
        hasLeft(next) ||
        (text[next] !== ")" && columnOf(text, next) <= columnOf(text, start));
      if (isEnded && result.farthest <= next) return { member: result.value as Member, end: result.end };
    }
    const from = Math.max(start + 1, beforeKeyword(text, result?.farthest ?? start));
    const limit = Math.min(search(NEXT_MEMBER, text, from) ?? text.length, this.nextDeclaration(from - 1));
    const own = text.slice(start, limit);
    // The last `}` may be the container's, even if the member has left one of its own open.
    const last = endOfCodeBefore(own, own.length) - 1;
    const closesOwn = marksIn(own).some(({ at }) => at === last) && !(isIndented && own[last - 1] === "\n");
    const end = own[last] === "}" && !closesOwn && hasLeft(limit) ? start + last : limit;
    const region = this.span(start, end);
    if (search(AFTER_MEMBER, text, start) !== start && !habitAt(this.file, start)) {
      const help = "methods start with `@`; constants and types are declared outside";
      this.diagnostics.push(diagnostic("syntax", this.span(start, start + 1), "expected a method or `}`", { help }));
      return { end };
    }
    const item = this.definition(region, result, this.lostMembers);
    return { member: item?.kind === "function" ? item : undefined, end };
  }
}
