import { readFileSync, statSync } from "node:fs";
import { type Diagnostic, diagnostic } from "../../diagnostics/index.ts";
import type { Host } from "../../resolve/index.ts";
import { type ParsedFile, parse } from "../../syntax/index.ts";
import { decode } from "../base/encoding.ts";
import { identityOf, intModeOf } from "./identity.ts";
import { resolveImport } from "./imports.ts";
import { type Excess, excessOfCode, excessOfSize } from "./sizes.ts";

/** Gives `earlier` itself if the file still has the same text. */
export function readSource(path: string, earlier?: ParsedFile, identity = identityOf(path)): ParsedFile {
  let bytes: Uint8Array;
  try {
    const excess = excessOfSize(statSync(path).size);
    if (excess) return tooLarge(path, excess);
    bytes = readFileSync(path);
  } catch (error) {
    const file = { path, text: "" };
    const reason = error instanceof Error && "code" in error ? error.code : "unknown reason";
    return unread(diagnostic("unreadableFile", { file, start: 0, end: 0 }, `cannot read this file (${reason})`));
  }
  return parseBytes(path, bytes, earlier, identity);
}

export function parseBytes(
  path: string,
  bytes: Uint8Array,
  earlier?: ParsedFile,
  identity = identityOf(path),
): ParsedFile {
  const { text, fault } = decode(bytes);
  const file = { path, text, identity, int: intModeOf(path) };
  if (file.int !== undefined && file.int !== "exact" && file.int !== "number") {
    const message = `this file's package.json gives \`ori.int\` as ${JSON.stringify(file.int)}`;
    return unread(
      diagnostic("unreadableFile", { file, start: 0, end: 0 }, message, { help: 'write "number" or "exact"' }),
    );
  }
  if (!fault && earlier?.file.text === text && earlier.diagnostics.length === 0) return earlier;
  const excess = excessOfSize(bytes.length) ?? excessOfCode(text);
  if (excess) return tooLarge(path, excess);
  if (!fault) return parse(file);
  const span = { file, start: fault.offset, end: fault.offset + 1 };
  return unread(diagnostic("unreadableFile", span, fault.message, { help: "save the file as UTF-8" }));
}

function tooLarge(path: string, { message, help }: Excess): ParsedFile {
  return unread(diagnostic("limit", { file: { path, text: "" }, start: 0, end: 0 }, message, { help }));
}

function unread(reason: Diagnostic): ParsedFile {
  return { file: reason.span.file, items: [], lostNames: [], diagnostics: [reason] };
}

export const FILE_HOST: Host = { resolve: resolveImport, load: readSource };
