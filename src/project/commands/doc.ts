/** `ori2js doc`: which modules are meant, where their pages go, and the files that test their examples. */
import { dirname, join, relative, resolve, sep } from "node:path";
import { analyse } from "../../compile/index.ts";
import { type Diagnostic, didYouMean } from "../../diagnostics/index.ts";
import {
  type Contents,
  contentsOf,
  EXAMPLE_PREFIX,
  examplePrograms,
  exampleTests,
  importOfAll,
  indexOf,
  isBlank,
  itemsIn,
  pageOf,
  withIteratorsNamed,
} from "../../reference/index.ts";
import { type Configuration, isTestModule, loadGraph, type Module, STANDARD_MODULES } from "../../resolve/index.ts";
import { UsageError } from "../base/errors.ts";
import { filesUnder, isFolder, kindOf, realFolder } from "../base/files.ts";
import { MARK } from "../base/mark.ts";
import { commonFolder } from "../output/layout.ts";
import { writeOutput } from "../output/output.ts";
import { FILE_HOST } from "../sources/reading.ts";
import { findSources } from "../sources/sources.ts";

export interface Documented {
  /** Such as "std.json", or "shapes/circle" for a file. */
  readonly name: string;
  readonly module: Module;
  readonly contents: Contents;
}

/** `std` is all of them. A file or folder of such a name comes first. */
function standardModulesAt(operand: string): readonly string[] | undefined {
  if (!/^std(?:\.\w+)*$/.test(operand) || operand.endsWith(".ori") || kindOf(operand)) return undefined;
  if (operand === "std") return [...STANDARD_MODULES].sort();
  if (STANDARD_MODULES.includes(operand)) return [operand];
  const advice = didYouMean(operand, STANDARD_MODULES) ?? "`ori2js doc std` shows them all";
  throw new UsageError(`there is no standard module \`${operand}\`; ${advice}`);
}

export function findDocumented(
  operands: readonly string[],
  configuration: Configuration,
): Readonly<{ documented: readonly Documented[]; diagnostics: readonly Diagnostic[] }> {
  const standard = [...new Set(operands.flatMap((operand) => standardModulesAt(operand) ?? []))];
  const paths = operands.filter((operand) => !standardModulesAt(operand));
  const files = paths.length > 0 ? findSources(paths) : [];
  const analysis = files.length > 0 ? analyse(files, FILE_HOST, configuration) : undefined;
  const root = commonFolder(
    [...paths.filter(isFolder).map(realFolder), ...files.map(dirname)].concat(files.length > 0 ? [] : "."),
  );
  const modules = [...loadGraph(standard, FILE_HOST, configuration).entries, ...(analysis?.graph.entries ?? [])];
  const documented = modules
    .filter((module) => !isTestModule(module))
    .map((module) => ({
      name:
        module.standardName ??
        relative(root, module.file.path)
          .replaceAll(sep, "/")
          .replace(/\.ori$/, ""),
      module,
      contents: contentsOf(module),
    }))
    .filter(({ contents }) => itemsIn(contents).length + contents.passedOn.size > 0 || !isBlank(contents.doc));
  return { documented, diagnostics: analysis?.diagnostics ?? [] };
}

export function referenceOf({ name, module, contents }: Documented): string {
  const page = pageOf(name, contents);
  return module.prelude ? page : withIteratorsNamed(page);
}

const HEADER = `<!-- ${MARK} doc. Edit the comments in the .ori source, not this file. -->\n\n`;

/** Writes a page for each module and a `README.md` that lists them, and removes the pages of modules that have gone. */
export function writeReference(documented: readonly Documented[], outDir: string): void {
  const root = resolve(outDir);
  const pages = new Map([
    ["README", indexOf(documented)],
    ...documented.map((one) => [one.name, referenceOf(one)] as const),
  ]);
  writeOutput(
    [...pages].map(([name, text]) => ({ path: join(root, `${name}.md`), text: HEADER + text })),
    {
      root,
      // A folder below that has its own list is another reference.
      stale: isFolder(root)
        ? filesUnder(root, (folder, name) => name !== "node_modules" && !kindOf(join(folder, "README.md"))).filter(
            (path) => path.endsWith(".md"),
          )
        : [],
      isOurs: (content) => content.toString("utf8", 0, 200).startsWith(`<!-- ${MARK} doc`),
    },
  );
}

export interface ExampleFile {
  readonly path: string;
  readonly text: string;
  /** Its other tests are the module's own. */
  readonly filter?: string;
}

/** Files that exist only in memory. A module's `>` lines run inside that module, so they see what it does. */
export function exampleFiles({ module, contents }: Documented): ExampleFile[] {
  const { standardName, file } = module;
  const path = standardName ? resolve(`${standardName}.ori`) : file.path;
  const tests = exampleTests(module, contents);
  const text = [standardName ? importOfAll(module) : file.text, ...tests].join("\n");
  return [
    ...(tests.length > 0 ? [{ path, text, filter: EXAMPLE_PREFIX }] : []),
    ...examplePrograms(contents).map((program, at) => ({
      path: path.replace(/(\.ori)?$/, `.example-${at + 1}.ori`),
      text: program,
    })),
  ];
}
