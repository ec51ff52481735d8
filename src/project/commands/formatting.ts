/** Formatting the bytes of a file, whatever their encoding. */
import { readFileSync } from "node:fs";
import { format } from "#format";
import type { Diagnostic } from "../../diagnostics/index.ts";
import { decode, encodingOf } from "../base/encoding.ts";
import { ProjectError } from "../base/errors.ts";
import { displayPath } from "../base/messages.ts";
import { parseBytes } from "../sources/reading.ts";
import { excessOfCode, excessOfSize } from "../sources/sizes.ts";

export type Reformatted =
  | { readonly diagnostics: readonly Diagnostic[] }
  | { readonly before: string; readonly after: string; readonly bytes: Buffer };

function bytesOf(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const reason = error instanceof Error && "code" in error ? error.code : "unknown reason";
    throw new ProjectError(`cannot read \`${displayPath(path)}\` (${reason})`);
  }
}

export function reformat(path: string, source = bytesOf(path)): Reformatted {
  const { text, fault } = decode(source);
  if (fault || excessOfSize(source.length) || excessOfCode(text))
    return { diagnostics: parseBytes(path, source).diagnostics };
  const encoding = encodingOf(source);
  const before = new TextDecoder(encoding, { ignoreBOM: true }).decode(source);
  const { text: after, diagnostics } = format(before, path);
  if (diagnostics) return { diagnostics };
  const bytes = Buffer.from(after, encoding === "utf-8" ? "utf8" : "utf16le");
  return { before, after, bytes: encoding === "utf-16be" ? bytes.swap16() : bytes };
}
