/** Writes Ori's bindings to a JavaScript module, from its TypeScript declarations. Only `ori2js bind` loads this. */
import { isBuiltin } from "node:module";
import ts from "typescript-5";
import { didYouMean } from "../diagnostics/index.ts";
import { Context } from "./context.ts";
import { bindExports, type Exported, exportedBy, targetOf } from "./exports.ts";
import { linkerOf, trusting } from "./linking.ts";
import type { Declared, Extern, Refusal } from "./model.ts";
import { functionName, pascal } from "./names.ts";
import { load } from "./program.ts";
import { isTyped, render } from "./render.ts";

export interface Request {
  /** A package, a `node:` module or an absolute path: where the declarations are found, and the JavaScript. */
  readonly declarations: string;
  readonly script: string;
  /** What the bindings say after `from`. */
  readonly from: string;
  /** Where packages are looked for. */
  readonly folder: string;
  readonly only?: readonly string[];
  /** The numbers, from 1, of the lines of this source at which Ori finds fault. */
  faultyLines(source: string): readonly number[];
}

export interface Bound {
  readonly source: string;
  readonly exports: number;
  /** The exports that mention `JsValue`. */
  readonly untyped: readonly string[];
  /** What Ori refused, and so is left out or opaque. */
  readonly dropped: readonly string[];
}

function packageFolderOf({ fileName }: ts.SourceFile): string {
  return /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+\//.exec(fileName)?.[0] ?? "";
}

function chosen(all: readonly Exported[], only: readonly string[] | undefined): Exported[] | Refusal {
  if (!only) return all.filter(({ path }) => path);
  const namesOf = ({ name, wish }: Exported): string[] => [name, wish, functionName(wish)];
  const missing = only.find((name) => !all.some((one) => namesOf(one).includes(name)));
  if (missing === undefined) return all.filter((one) => only.some((name) => namesOf(one).includes(name)));
  const near = didYouMean(missing, all.flatMap(namesOf));
  return { refusal: `the module exports no \`${missing}\`${near ? `; ${near}` : ""}`, isUsage: true };
}

/** A refusal with no text means that no declarations were found. */
export function bind({ declarations, script, from, folder, only, faultyLines }: Request): Bound | Refusal {
  const loaded = load(declarations, folder);
  if ("refusal" in loaded) return loaded;
  const { program, module } = loaded;
  const own = /[^/:]*?(?=(?:\/index)?(?:\.[cm]?[jt]s)?$)/.exec(from)?.[0] ?? "module";
  const homes = new Set<ts.SourceFile>();
  const cx = new Context(program, pascal(own), (file) => {
    const isBeside = (home: ts.SourceFile): boolean => packageFolderOf(home) === packageFolderOf(file);
    return homes.has(file) || (!isBuiltin(declarations) && [...homes].some(isBeside));
  });
  const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
  for (const symbol of [module, ...(assigned ? [targetOf(cx, assigned)] : [])])
    for (const node of symbol.declarations ?? []) homes.add(node.getSourceFile());
  const link = linkerOf(script, folder) ?? trusting(assigned !== undefined);
  const wanted = chosen(exportedBy(cx, module, link, own), only);
  if ("refusal" in wanted) return wanted;
  if (wanted.length === 0) return { refusal: `\`${from}\` exports no function, class or constant` };
  const bindings = { from, exports: bindExports(cx, wanted), declared: cx.declared };

  // TypeScript can say more than any mapping foresees, so Ori has the last word on each item.
  const dropped = new Set<Extern | Declared>();
  for (;;) {
    const lines = render(bindings, dropped);
    const source = `${lines.map(({ text }) => text).join("\n")}\n`;
    const faulty = faultyLines(source).map((number) => lines.at(number - 1));
    const before = dropped.size;
    for (const line of faulty) if (line?.owner) dropped.add(line.owner);
    if (faulty.length > 0 && dropped.size === before)
      return {
        refusal: `cannot write bindings that Ori accepts, for \`${faulty[0]?.text.trim()}\`; \`--only\` may avoid it`,
      };
    if (faulty.length > 0) continue;
    const untyped = bindings.exports.filter((one) => !isTyped(bindings, one, dropped)).map(({ name }) => name);
    return { source, exports: bindings.exports.length, untyped, dropped: [...dropped].map(({ name }) => name) };
  }
}
