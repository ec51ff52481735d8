/** The text of a response's body. */

/** What windows-1252 has at 0x80 to 0x9F. Node 20 and 22 decode it as Latin-1, which has control characters there. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/** As in a browser, a byte order mark outranks the label, and a label that means nothing is as good as none. */
export function encodingOf(bytes: Uint8Array, contentType = ""): string {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return "utf-8";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  try {
    return new TextDecoder(/;\s*charset="?([\w.:-]+)/i.exec(contentType)?.[1]).encoding;
  } catch {
    return "utf-8";
  }
}

/** Undefined if the bytes are not text in that encoding. */
export function decoded(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return encoding === "windows-1252"
      ? text.replace(/[\u0080-\u009f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80])
      : text;
  } catch {
    return undefined;
  }
}
