// The licences of the libraries that are bundled into dist/, which must travel with their code.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { BUNDLED_FOR_BIND } from "./typescript-bundle.js";

/** `results` are esbuild's, whose metafiles name the inputs. */
export function licencesOf(root, results, more = []) {
  const inputs = results.flatMap(({ metafile }) => Object.keys(metafile?.inputs ?? {}));
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const sections = [...folders, ...more].map((folder) => {
    const read = (file) => readFileSync(resolve(root, folder, file), "utf8");
    const { name, version } = JSON.parse(read("package.json"));
    const licence = readdirSync(resolve(root, folder)).find((file) => /^licen[cs]e/i.test(file));
    if (!licence) throw new Error(`${name} is bundled, but has no licence file`);
    return `## ${name} ${version}\n\n${read(licence).trim()}\n`;
  });
  return [...new Set(sections)].sort();
}

export function noticesFor(root, results) {
  // Parts of it are copied in by lean-babel.js, which esbuild does not see.
  const sections = licencesOf(root, results, ["node_modules/@babel/types", ...BUNDLED_FOR_BIND]);
  const opening =
    "# Third-party notices\n\nThe compiler in this folder contains code from these packages. The runtime contains none.\n";
  return [opening, ...sections].join("\n");
}
