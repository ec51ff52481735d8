// The declarations of the runtime. tsc writes one file for each source; those of each shipped module are joined here.
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { promisify } from "node:util";

const LINK = /^(import|export) (?:type )?(?:\*|\{([^}]*)\}) from "([^"]+)";$/;
const DECLARED = /^(export )?(?:declare )?(?:abstract )?(?:const|let|function|class|interface|type) ([\w$]+)/m;

/** tsc starts each top-level statement, with its comment, at the margin. */
function statementsOf(path) {
  return readFileSync(path, "utf8")
    .trim()
    .split(/(?<=[;}])\n(?=(?:\/\*(?:[^*]|\*(?!\/))*\*\/\n)*[a-z])|(?<=\*\/)\n(?=\/)/)
    .map((text) => ({ text, code: text.replace(/\/\*[\s\S]*?\*\//g, "").trim() }));
}

/** One module's declarations: what its entry exports, and whatever that mentions.  */
function joined(folder, entry) {
  const declared = new Map();
  const imported = new Map();
  const exported = new Set();
  const seen = new Set();
  const read = (path, isExported) => {
    if (seen.has(`${path} ${isExported}`)) return;
    seen.add(`${path} ${isExported}`);
    for (const { text, code } of statementsOf(path)) {
      const [, keyword, list, from] = LINK.exec(code) ?? [];
      const [, isPublic, name] = DECLARED.exec(code) ?? [];
      const platform = /^import type \* as (\w+) from "node:/.exec(code)?.[1];
      // Only the runtime's inner modules mention Node's types, and a project for browsers does not have them.
      if (platform) declared.set(platform, new Map([[code, { code: platform, text: `// @ts-ignore\n${code}` }]]));
      else if (name) {
        const own = declared.get(name) ?? new Map();
        declared.set(name, own.set(`${path} ${code}`, { path, code, text: text.replace(/^export /m, "") }));
        if (isPublic && isExported) exported.add(name);
      } else if (from?.startsWith(".")) {
        const target = join(dirname(path), from.replace(/\.ts$/, ".d.ts"));
        const names = (list ?? "").split(",").flatMap((item) => item.replace(/\btype /, "").trim() || []);
        if (keyword === "export" && names.some((one) => one.includes(" ")))
          throw new Error(`${path}: a re-export of the runtime must keep its name`);
        if (keyword === "export" && isExported) for (const one of names) exported.add(one);
        if (dirname(target) !== folder) read(target, isExported && keyword === "export" && list === undefined);
        else if (basename(target) !== entry)
          for (const one of names) imported.set(one, `./${basename(from, ".ts")}.mjs`);
      }
    }
  };
  read(join(folder, entry), true);

  const needed = new Set(exported);
  const [head, body] = [[], []];
  for (const name of needed) {
    const parts = [...(declared.get(name)?.values() ?? [])];
    if (new Set(parts.map(({ path }) => path)).size > 1)
      throw new Error(`${entry} has two types or values named ${name}`);
    if (parts.length === 0) head.push(`import { ${name} } from "${imported.get(name)}";`);
    if (parts.length === 0 && exported.has(name)) body.push(`export { ${name} };`);
    for (const { text, code } of parts) {
      const declaration = /^(?=(?:declare|interface|type) )/m;
      body.push(exported.has(name) ? text.replace(declaration, "export ") : text);
      for (const word of code.match(/(?<![\w$."])[\w$]+(?![\w$]|\??[:(])/g))
        if (declared.has(word) || imported.has(word)) needed.add(word);
    }
  }
  // Without `export {}`, a declaration file exports all that it declares.
  return `${[...head, ...body, "export {};"].join("\n")}\n`;
}

/** The text of `NAME.d.mts` for each `runtime-js/NAME.ts`, by name. */
export async function runtimeDeclarations(root) {
  const require = createRequire(import.meta.url);
  const tsc = join(dirname(require.resolve("typescript/package.json")), require("typescript/package.json").bin.tsc);
  const folder = mkdtempSync(join(tmpdir(), "ori2js-types-"));
  try {
    await promisify(execFile)(process.execPath, [tsc, "-p", join(root, "tsconfig.runtime.json"), "--outDir", folder]);
    const entries = readdirSync(folder).filter((name) => name.endsWith(".d.ts"));
    return new Map(entries.map((entry) => [basename(entry, ".d.ts"), joined(folder, entry)]));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
