/** A program in a link's fragment: gzip, whose checksum tells of damage, in Base64 for URLs. */

/** So that a short link cannot fill the page's memory. */
const MOST_CHARACTERS = 1_000_000;

export async function encode(text: string): Promise<string> {
  const packed = await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Undefined if it is damaged, or too large. */
export async function decode(encoded: string): Promise<string | undefined> {
  try {
    const bytes = Uint8Array.from(atob(encoded.replaceAll("-", "+").replaceAll("_", "/")), (one) => one.charCodeAt(0));
    const reader = new Blob([bytes])
      .stream()
      .pipeThrough(new DecompressionStream("gzip"))
      .pipeThrough(new TextDecoderStream("utf-8", { fatal: true }))
      .getReader();
    for (let text = ""; text.length <= MOST_CHARACTERS; ) {
      const { done, value } = await reader.read();
      if (done) return text;
      text += value;
    }
    await reader.cancel();
    return undefined;
  } catch {
    return undefined;
  }
}
