/** Fixes for a name that is not known: another spelling, or an import. */
import { PROBLEMS, textOf } from "../../diagnostics/index.ts";
import { type Module, STANDARD_MODULES } from "../../resolve/index.ts";
import { isInstalled } from "../environment.ts";
import { specifierOf } from "../modules.ts";
import { type Edit, insertion } from "../positions.ts";
import type { Workspace } from "../workspace.ts";
import { type Fault, type Proposal, quotedIn } from "./proposal.ts";

export function respell({ diagnostic: { help, message, span } }: Fault): Proposal[] {
  const meant = /did you mean `([\w.]+)`/.exec(help)?.[1];
  if (!meant) return [];
  const written = [...textOf(span).matchAll(meant.includes(".") ? /[\w.]+/g : /\w+/g)];
  const named = quotedIn(message).flatMap((text) => text.split("."));
  const word = written.find(([text]) => named.includes(text)) ?? written.at(-1);
  if (!word) return [];
  const start = span.start + word.index;
  const end = start + word[0].length;
  const edits = [{ start, end, text: meant }];
  // In `Box { widht }` the word may be right for one of its two meanings.
  const split = [`${meant}: ${word[0]}`, `${word[0]}: ${meant}`].map((text) => [
    { start, end: span.file.text[end] === ":" ? end + 1 : end, text },
  ]);
  const mayBePun = /^(?::\s*[,)]|\s*[,}])/.test(span.file.text.slice(end, end + 40));
  return [edits, ...(mayBePun ? split : [])].map((one) => ({ title: `Change to \`${meant}\``, edits: one }));
}

const UNKNOWN: readonly string[] = [
  PROBLEMS.unknownName,
  PROBLEMS.unknownType,
  PROBLEMS.pattern,
  PROBLEMS.provider,
].map(([code]) => code);
const MOST_HOMES = 5;

let standardModules: readonly Module[] | undefined;

function homesOf(workspace: Workspace, name: string): Module[] {
  standardModules ??= workspace.suppose(STANDARD_MODULES).graph.entries.filter(({ prelude }) => prelude);
  const own = workspace.current().ownModules.filter(({ file }) => !isInstalled(file.path));
  const offers = ({ values, types, variants }: Module): boolean =>
    [values.get(name), types.get(name), ...(variants.get(name) ?? [])].some(
      (entry) => entry?.public && !entry.imported,
    );
  return [...own, ...standardModules].filter(offers);
}

export function addImport(fault: Fault): Proposal[] {
  const { workspace, module, diagnostic } = fault;
  const name = UNKNOWN.includes(diagnostic.code) ? /\w+/.exec(textOf(diagnostic.span))?.[0] : undefined;
  if (!name) return [];
  const homes = homesOf(workspace, name).filter(({ file }) => file.path !== module.file.path);
  return homes.slice(0, MOST_HOMES).map(({ file, standardName }) => {
    const from = standardName ?? JSON.stringify(specifierOf(module.file.path, file.path));
    return { title: `Import \`${name}\` from ${from}`, edits: [importEdit(fault, name, file.path, from)] };
  });
}

function importEdit({ program, module }: Fault, name: string, home: string, from: string): Edit {
  const uses = module.declarations.filter((one) => one.kind === "use");
  const same = uses.find(
    (use) => use.names?.length && !use.public && program.sourceOf(module, use.from)?.file.path === home,
  );
  const last = same?.names?.at(-1);
  if (last && !last.withoutDefault) return insertion((last.alias ?? last.name).span.end, `, ${name}`);
  const { text } = module.file;
  const line = `use ${from} { ${name} }`;
  const above = uses.at(-1) ?? module.parsed.items.findLast(({ kind }) => kind === "fileAttribute");
  if (above)
    return insertion(`${text}\n`.indexOf("\n", above.span.end), `${above.kind === "use" ? "\n" : "\n\n"}${line}`);
  // Below the file's own comment, but above one that belongs to the first declaration.
  const opening = /^(?:#! ?\/.*\n+)?(?:(?:\/\/.*\n)+\n)?/.exec(text)?.[0] ?? "";
  return insertion(opening.length, `${line}\n\n`);
}
