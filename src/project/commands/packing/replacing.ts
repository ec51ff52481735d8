/** Puts a package in place of the last one. */
import { createRequire } from "node:module";
import { join, relative, sep } from "node:path";
import { ProjectError } from "../../base/errors.ts";
import { filesUnder, isInside, kindOf, realFolder, realPath } from "../../base/files.ts";
import { isMarked } from "../../base/mark.ts";
import { displayPath } from "../../base/messages.ts";
import { distinct } from "../../output/build.ts";
import { type OutputFile, writeOutput } from "../../output/output.ts";
import { type Fields, fieldsOf, isPacked, readManifest } from "../../sources/manifests.ts";

export interface Package {
  /** The folder of its code. */
  readonly code: string;
  readonly fields: Fields;
  readonly generated: readonly OutputFile[];
  /** These cannot carry the mark, so package.json lists their hashes. */
  readonly copies: readonly OutputFile[];
  readonly inputs: readonly string[];
}

/** By path, the hashes of what `pack` may have put there. A path has two only after a run that was killed. */
type Hashes = ReadonlyMap<string, readonly string[]>;

/** What an earlier run left would be published too, so it goes, unless someone has put or changed it there. */
export function replacePackage(out: string, { code, fields, generated, copies, inputs }: Package): void {
  const realCode = realFolder(code);
  const held = inputs.map(realPath).find((input) => isInside(realCode, input));
  if (held)
    throw new ProjectError(
      `the package's code would go in ${displayPath(code)}, which holds the input ${displayPath(held)}; write elsewhere`,
    );
  const earlier = hashesIn(out);
  // A file that someone else has put is theirs, even if it has the bytes of the copy.
  const own = copies.filter(({ path }) => earlier.has(path) || !kindOf(path));
  const now: Hashes = new Map(own.map(({ path, text }) => [path, [hashOf(text)]]));
  const either = [...earlier.keys(), ...now.keys()].map(
    (path) => [path, [...new Set([earlier, now].flatMap((hashes) => hashes.get(path) ?? []))]] as const,
  );
  const manifestWith = (hashes: Hashes): OutputFile => {
    const listed = [...hashes].map(([path, all]) => [relative(out, path).replaceAll(sep, "/"), all.join(" ")]);
    const text = JSON.stringify({ ...fields, x_copies: Object.fromEntries(listed) }, undefined, 2);
    return { path: join(out, "package.json"), text: `${text}\n` };
  };
  writeOutput(distinct([...generated, ...copies, manifestWith(now)]), {
    inputs,
    stale: isPacked(out) ? [...earlier.keys(), ...filesUnder(code)] : [],
    root: out,
    isOurs: (content, path) => earlier.get(path)?.includes(hashOf(content)) || isMarked(content),
    journal: manifestWith(new Map(either)),
  });
}

function hashesIn(out: string): Hashes {
  const listed = Object.entries(fieldsOf(isPacked(out) ? readManifest(out)?.fields.x_copies : undefined));
  return new Map(
    listed
      .map(([path, hashes]) => [join(out, path), String(hashes).split(" ")] as const)
      .filter(([path]) => isInside(out, path)),
  );
}

function hashOf(content: string | Buffer): string {
  // An `import` of it would slow the start of every command.
  const { createHash }: typeof import("node:crypto") = createRequire(import.meta.url)("node:crypto");
  return createHash("sha256").update(content).digest("hex").slice(0, 16);
}
