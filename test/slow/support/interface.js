import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { node } from "../../support/programs.js";

/** The commands, flags and exports of the ori2js that is built in a folder, one to a string. */
export async function interfaceOf(folder) {
  const help = (...args) => node([join(folder, "dist/cli.js"), ...args, "--help"]).stdout;
  const firstWords = (text) => text.match(/(?<=^ {2})\S+/gm) ?? [];
  const found = firstWords(help()).flatMap((name) => [
    name,
    ...firstWords(help(name)).map((flag) => `${name} ${flag}`),
  ]);
  for (const [subpath, target] of Object.entries(JSON.parse(readFileSync(join(folder, "package.json"))).exports)) {
    // To import `register` is to use it.
    const module = /^\.(?:\/(?:esbuild|rollup|vite|runtime))?$/.test(subpath)
      ? await import(pathToFileURL(join(folder, target.default)))
      : {};
    found.push(subpath, ...Object.keys(module).map((name) => `${subpath} ${name}`));
  }
  return found;
}
