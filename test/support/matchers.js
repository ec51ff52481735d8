// Holds the generated matcher to Ohm's.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { parse, parseWithOhm } from "../../dist/internals.js";
import { root } from "./programs.js";

/** The folders are relative to the project's. */
export function oriFilesUnder(...folders) {
  return folders.flatMap((folder) =>
    readdirSync(resolve(root, folder), { recursive: true })
      .filter((name) => name.endsWith(".ori") && !name.includes("node_modules"))
      .sort()
      .map((name) => join(resolve(root, folder), name)),
  );
}

function spelt(items) {
  return JSON.stringify(items, (key, value) =>
    key === "file" ? undefined : typeof value === "bigint" ? `${value}n` : value,
  );
}

/** Says how the two differ on a file, if they do. Spans count too. */
export function matchersDisagree(file) {
  const ours = parse(file);
  // Ohm has only the first reading of `a < b, c > (d)`.
  if (ours.comparisons?.length > 0) return undefined;
  const theirs = parseWithOhm(file);
  if (!theirs || ours.diagnostics.length > 0)
    return !theirs === ours.diagnostics.length > 0
      ? undefined
      : `only ${theirs ? "Ohm" : "the generated matcher"} accepts ${file.path}`;
  const [left, right] = [ours.items, theirs].map(spelt);
  if (left === right) return undefined;
  let at = 0;
  while (left[at] === right[at]) at++;
  const near = (text) => text.slice(Math.max(0, at - 150), at + 100);
  return `${file.path}\ngenerated: ${near(left)}\n      Ohm: ${near(right)}`;
}
