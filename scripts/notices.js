// The licences of the libraries that are bundled into dist/, which must travel with their code.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";

/** `results` are esbuild's, whose metafiles name the inputs. */
export function noticesFor(root, results) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  // Parts of it are copied in by lean-babel.js, which esbuild does not see.
  folders.add("node_modules/@babel/types");
  const sections = [...folders].map((folder) => {
    const read = (file) => readFileSync(resolve(root, folder, file), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = readdirSync(resolve(root, folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file`);
    return `## ${name} ${version}\n\n${read(licence).trim()}\n`;
  });
  const opening =
    "# Third-party notices\n\nThe compiler in this folder contains code from these packages. The runtime contains none.\n";
  return [opening, ...[...new Set(sections)].sort()].join("\n");
}
