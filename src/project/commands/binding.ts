/** `ori2js bind`: finds what is to be bound, holds the result to the checker, and writes it. */
import { isBuiltin } from "node:module";
import { dirname, isAbsolute, resolve } from "node:path";
import { bind } from "#bind";
import { analyse } from "../../compile/index.ts";
import { count, positionOf } from "../../diagnostics/index.ts";
import { configurationFor } from "../base/configuration.ts";
import { ProjectError, UsageError } from "../base/errors.ts";
import { kindOf, nearestFolder, realFolder, realPath } from "../base/files.ts";
import { MARK } from "../base/mark.ts";
import { specifierBetween } from "../output/layout.ts";
import { writeOutput } from "../output/output.ts";
import { installedCopy, packageNameOf } from "../sources/manifests.ts";
import { Overlay } from "../sources/overlay.ts";
import { reformat } from "./formatting.ts";

const MOST_NAMED = 12;

type Target = Readonly<{ declarations: string; script: string; from: string; folder: string }>;

function targetOf(given: string, out: string): Target {
  const folder = nearestFolder(dirname(out));
  const isFile =
    isAbsolute(given) || /^\.\.?[\\/]/.test(given) || (/\.[cm]?[jt]s$/.test(given) && kindOf(given) === "file");
  if (isFile) {
    if (!kindOf(given)) throw new ProjectError(`there is no file \`${given}\``);
    const script = realPath(given).replace(/\.d\.([cm]?)ts$/, ".$1js");
    const from = decodeURI(specifierBetween(resolve(realFolder(dirname(out)), "bindings.ori"), script));
    return { declarations: script, script, from, folder };
  }
  if (given.startsWith("node:") && !isBuiltin(given)) throw new ProjectError(`Node has no module \`${given}\``);
  // `@types/semver` describes `semver`.
  const specifier = given.replace(/^@types\/(?:([^/]+)__)?/, (_, scope) => (scope ? `@${scope}/` : ""));
  const name = packageNameOf(specifier) ?? specifier;
  const place = [folder, process.cwd()].find((one) => installedCopy(name, one)) ?? folder;
  const from =
    isBuiltin(specifier) && !installedCopy(name, place) ? specifier.replace(/^(?:node:)?/, "node:") : specifier;
  return { declarations: from, script: from, from, folder: place };
}

function whyUntyped(given: string, { from, folder }: Target): string {
  const name = isAbsolute(from) || from.startsWith(".") ? undefined : packageNameOf(from);
  if (from.startsWith("node:")) return `the installed @types/node does not declare \`${from}\``;
  if (!name) return `\`${given}\` has no declarations that export anything; put a .d.ts file beside it`;
  if (!installedCopy(name, folder)) return `the package \`${name}\` is not installed; run \`npm install ${name}\``;
  const types = `@types/${name.replace(/^@(.+)\//, "$1__")}`;
  return `\`${from}\` has no type declarations; try \`npm install --save-dev ${types}\`, or write an \`extern "js"\` block`;
}

function shortly(names: readonly string[]): string {
  const more = names.length > MOST_NAMED ? `, and ${names.length - MOST_NAMED} more` : "";
  return names.slice(0, MOST_NAMED).join(", ") + more;
}

/** Gives a summary. If anything fails, the file stays as it was. */
export function writeBindings(given: string, outFile: string, only: readonly string[] | undefined): string {
  if (!outFile.endsWith(".ori")) throw new UsageError("`--out` takes the name of an .ori file");
  const out = resolve(outFile);
  const target = targetOf(given, out);
  const faultyLines = (source: string): number[] => {
    const overlay = new Overlay({ [out]: source });
    const { diagnostics } = analyse(overlay.search([out]).files, overlay, configurationFor());
    return diagnostics.map(({ span }) => positionOf(span.file, span.start).line);
  };
  const bound = bind({ ...target, only, faultyLines });
  if ("refusal" in bound)
    throw new (bound.isUsage ? UsageError : ProjectError)(bound.refusal || whyUntyped(given, target));
  const { source, exports, untyped, dropped } = bound;
  const header = `// ${MARK} bind, from the declarations of ${target.from}. To edit it, first remove this line.\n\n`;
  const formatted = reformat(out, Buffer.from(header + source));
  writeOutput([{ path: out, text: "after" in formatted ? formatted.after : header + source }]);
  return [
    `${outFile}: ${count(exports, "export")} bound, ${exports - untyped.length} with no JsValue`,
    ...(untyped.length > 0 ? [`${untyped.length} with a JsValue: ${shortly(untyped)}`] : []),
    ...(dropped.length > 0 ? [`left out, since Ori cannot declare them: ${shortly(dropped)}`] : []),
  ].join("\n");
}
