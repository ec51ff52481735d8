/** A module's reference as a page of Markdown. */
import type { Doc } from "../syntax/index.ts";
import type { Contents, Item, Section } from "./contents.ts";

function longestRun(text: string): number {
  return Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length));
}

function code(text: string): string {
  const ticks = "`".repeat(longestRun(text) + 1);
  return ticks.length > 1 ? `${ticks} ${text} ${ticks}` : ticks + text + ticks;
}

function block(text: string): string {
  const fence = "`".repeat(Math.max(3, longestRun(text) + 1));
  return `${fence}ori\n${text}\n${fence}`;
}

function paragraphsOf({ text, members, panics, examples }: Doc, notes: readonly string[] = []): string[] {
  return [
    text.join("\n").trim(),
    [...members].map(([name, meaning]) => `- ${code(name)}: ${meaning}`).join("\n"),
    panics.map((line) => `> ${line}`).join("\n"),
    notes.join(" "),
    examples.length > 0 ? block(examples.join("\n")) : "",
  ];
}

function entry(level: number, { signature, doc, notes }: Item): string[] {
  return [`${"#".repeat(level)} ${code(signature)}`, ...paragraphsOf(doc, notes)];
}

function sectionOf({ title, item, traits, members }: Section): string[] {
  const implemented = [...traits].map(
    ([scope, names]) => `${names.map(code).join(", ")}${scope === "" ? "" : ` where ${code(scope)}`}`,
  );
  return [
    `## ${code(title)}`,
    ...(item ? [block(item.signature), ...paragraphsOf(item.doc, item.notes)] : []),
    implemented.length > 0 ? `Implements ${implemented.join("; ")}.` : "",
    ...[...members].flatMap(([header, items]) =>
      header === ""
        ? items.flatMap((one) => entry(3, one))
        : [`### ${code(header)}`, ...items.flatMap((one) => entry(4, one))],
    ),
  ];
}

/** A page with more sections than this lists them at its top. */
const MOST_UNLISTED = 8;

/** The anchor is the one that GitHub and most other renderers give a heading. */
function linkTo({ title }: Section): string {
  return `[${code(title)}](#${title
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-")})`;
}

export function pageOf(name: string, { doc, constants, functions, sections, passedOn }: Contents): string {
  const titled = (title: string, items: readonly Item[]): string[] =>
    items.length === 0 ? [] : [`## ${title}`, ...items.flatMap((item) => entry(3, item))];
  const paragraphs = [
    `# ${name}`,
    ...paragraphsOf(doc),
    ...[...passedOn].map(([from, names]) => `It also exports ${names.map(code).join(", ")} from ${code(from)}.`),
    sections.length > MOST_UNLISTED ? sections.map(linkTo).join(" · ") : "",
    ...titled("Constants", constants),
    ...titled("Functions", functions),
    ...sections.flatMap(sectionOf),
  ];
  return `${paragraphs.filter((paragraph) => paragraph !== "").join("\n\n")}\n`;
}

/** A table of modules, each with the first sentence of its comment. Their pages are `NAME.md`. */
export function indexOf(modules: readonly Readonly<{ name: string; contents: Contents }>[]): string {
  const rows = modules.map(({ name, contents }) => {
    const [opening] = contents.doc.text.join("\n").split(/\n\n|(?<=\.)\s/);
    const link = name.split("/").map(encodeURIComponent).join("/").replace(/\)/g, "%29");
    return `| [${code(name)}](${link}.md) | ${opening.replaceAll("\n", " ").replaceAll("|", "\\|")} |`;
  });
  return ["# Reference", "", "| Module | What it is |", "|---|---|", ...rows, ""].join("\n");
}

/** Programs know the prelude's `Iter<T, Ends>` as `Iterator<T>`, or as `DoubleEndedIterator<T>` if it is `Reversible`. */
export function withIteratorsNamed(page: string): string {
  return page
    .replace(/<T, Ends: Reversible> Iter<T, Ends>/g, "<T> DoubleEndedIterator<T>")
    .replace(/\bIter<(\w+|\([^)]*\)), Ends>/g, "Iterator<$1>")
    .replace(/, Ends>/g, ">")
    .replace("`Ends: Reversible`", "it has two ends")
    .replace("[`Iter`](#iter)", "[`Iterator<T>`](#iteratort)")
    .replace("## `Iter`", "## `Iterator<T>`");
}
