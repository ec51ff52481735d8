export interface Decoded {
  readonly text: string;
  readonly fault?: { readonly offset: number; readonly message: string };
}

export function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : "utf-8";
}

/** Text with no byte order mark, and with `\n` for every line ending, inside template strings too. */
export function decode(bytes: Uint8Array): Decoded {
  const encoding = encodingOf(bytes);
  const read = (fatal: boolean): string => new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, "\n");
  try {
    const text = read(true);
    const offset = text.indexOf("\0");
    return offset < 0
      ? { text }
      : {
          text,
          fault: {
            offset,
            message: "this file holds a NUL character; it may be binary, or UTF-16 with no byte order mark",
          },
        };
  } catch {
    const text = read(false);
    return {
      text,
      fault: {
        offset: Math.max(0, text.indexOf("\ufffd")),
        message: `this file is not valid ${encoding.toUpperCase()}`,
      },
    };
  }
}
