import { readFileSync } from "node:fs";
import { diagnostic } from "../../diagnostics/index.ts";
import type { Host } from "../../resolve/index.ts";
import { type ParsedFile, parse } from "../../syntax/index.ts";
import { decode } from "../base/encoding.ts";
import { identityOf } from "./identity.ts";
import { resolveImport } from "./imports.ts";

/** Gives `earlier` itself if the file still has the same text. */
export function readSource(path: string, earlier?: ParsedFile, identity = identityOf(path)): ParsedFile {
  let bytes: Uint8Array;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const file = { path, text: "" };
    const reason = error instanceof Error && "code" in error ? error.code : "unknown reason";
    return {
      file,
      items: [],
      lostNames: [],
      diagnostics: [diagnostic("unreadableFile", { file, start: 0, end: 0 }, `cannot read this file (${reason})`)],
    };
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
  const file = { path, text, identity };
  if (!fault) return earlier?.file.text === text && earlier.diagnostics.length === 0 ? earlier : parse(file);
  const span = { file, start: fault.offset, end: fault.offset + 1 };
  return {
    file,
    items: [],
    lostNames: [],
    diagnostics: [diagnostic("unreadableFile", span, fault.message, { help: "save the file as UTF-8" })],
  };
}

export const FILE_HOST: Host = { resolve: resolveImport, load: readSource };
