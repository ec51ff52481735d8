/** A whole file. */
import { builders, printer as renderer, utils } from "prettier/doc";
import { type Ast, concreteTree, invalidSyntaxIn, type ParsedFile } from "../syntax/index.ts";
import { Comments, type Doc } from "./comments.ts";
import { DECLARATION_LAYOUTS, declarationIn, docOrderOf, printItem } from "./declarations.ts";
import { EXPRESSION_LAYOUTS } from "./expressions.ts";
import { OPERATOR_LAYOUTS } from "./operators.ts";
import { Printer } from "./printer.ts";
import { firstToken, type Node } from "./tree.ts";

const { hardline } = builders;

const LAYOUTS = { ...OPERATOR_LAYOUTS, ...EXPRESSION_LAYOUTS, ...DECLARATION_LAYOUTS };
const WIDTH = 100;

/** Neighbours of one family need no blank line between them. */
function familyOf(item: Node): "attribute" | "constant" | "standard" | "package" | "file" | undefined {
  const { rule, children } = declarationIn(item);
  if (rule === "Item_fileAttribute") return "attribute";
  if (rule === "Constant_let" || rule === "Constant_bare") return "constant";
  if (!rule.startsWith("Use") && rule !== "ExtensionUse") return undefined;
  const { text = "" } = firstToken(children[1]);
  return text === "std" ? "standard" : text.startsWith('"') ? "file" : "package";
}

/**
 * In each run of imports, those of the standard library come first. The others keep their order, in which their
 * modules load, and a run with a comment in it stays as it is.
 */
function withStandardFirst(items: readonly Node[], hasComment: (start: number, end: number) => boolean): Node[] {
  const isImport = (at: number): boolean =>
    at < items.length && ["standard", "package", "file"].includes(familyOf(items[at]) ?? "");
  const ordered: Node[] = [];
  for (let at = 0; at < items.length; ) {
    const from = at++;
    if (isImport(from)) while (isImport(at)) at++;
    const run = items.slice(from, at);
    const standard = run.filter((item) => familyOf(item) === "standard");
    const stays = standard.length === 0 || hasComment(run[0].start, run[run.length - 1].end);
    for (const item of stays ? run : [...standard, ...run.filter((one) => !standard.includes(one))]) ordered.push(item);
  }
  return ordered;
}

/** A test that is meant not to compile, or is skipped. */
export function mayHoldErrors(item: Ast.Item): boolean {
  return item.kind === "function" && item.attributes.some(({ name }) => name === "compile_fail" || name === "skip");
}

export function layOut(parsed: ParsedFile): string {
  const { text } = parsed.file;
  const tree = concreteTree(parsed);
  const comments = new Comments(text, tree.comments);
  const printer = new Printer(LAYOUTS, comments);
  const items = withStandardFirst(tree.items, (from, to) => {
    const lineEnd = `${text}\n`.indexOf("\n", to);
    return tree.comments.some(({ start }) => start > from && start < lineEnd);
  });
  // The layout of such a test may be the very error that it is about.
  const faulty = parsed.items.filter((item) => mayHoldErrors(item) && invalidSyntaxIn(item).length > 0);
  const print = (item: Node): Doc => {
    if (!faulty.some(({ span }) => span.start === item.start)) return printItem(printer, item);
    comments.take(item.end);
    return utils.replaceEndOfLine(text.slice(item.start, item.end));
  };
  const docs = items.map((item, at): Doc => {
    const family = familyOf(item);
    const isKin = family !== undefined && at > 0 && familyOf(items[at - 1]) === family;
    const blank = at === 0 ? undefined : !isKin ? "always" : item === tree.items[at] ? "kept" : undefined;
    return [comments.lineBefore(item.start, hardline, { blank, arrange: docOrderOf(item) }), print(item)];
  });
  const whole = [docs, comments.before(text.length, items.length > 0), hardline];
  const { formatted } = renderer.printDocToString(whole, { printWidth: WIDTH, tabWidth: 4, useTabs: false });
  return formatted.trimStart();
}
