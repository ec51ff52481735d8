/**
 * A file's name is bytes, and a `str` is Unicode. In a name that is not UTF-8, each byte above 127 is given as a
 * private-use character, U+10FE80 to U+10FEFF, so that a listed name can always be opened again.
 */
const FIRST = 0x10fe00;
const ESCAPE = /([\u{10fe80}-\u{10feff}])/u;

export function nameOf(bytes: Buffer): string {
  const text = bytes.toString();
  if (!ESCAPE.test(text) && (!text.includes("\ufffd") || Buffer.from(text).equals(bytes))) return text;
  return Array.from(bytes, (byte) => String.fromCodePoint(byte < 128 ? byte : FIRST + byte)).join("");
}

export function systemPath(path: string): string | Buffer {
  if (!ESCAPE.test(path)) return path;
  const bytesOf = (part: string, at: number): Buffer =>
    at % 2 === 0 ? Buffer.from(part) : Buffer.of((part.codePointAt(0) ?? 0) - FIRST);
  return Buffer.concat(path.split(ESCAPE).map(bytesOf));
}
