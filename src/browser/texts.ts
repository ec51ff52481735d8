/**
 * The standard library's sources and the runtime's files. They repeat each other over distances that gzip does not
 * span, so they are packed together with Zstandard.
 */
import { decompress } from "fzstd";
import packed from "#packed-texts";

type Texts = Readonly<Record<string, string>>;

const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));

export const { standard, runtime }: Readonly<{ standard: Texts; runtime: Texts }> = JSON.parse(
  new TextDecoder().decode(decompress(bytes)),
);
