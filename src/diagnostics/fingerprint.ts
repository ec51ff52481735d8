/** A short name for a text, the same on every machine. */
export function fingerprint(text: string): string {
  let [low, high] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    low = Math.imul(low, 31) + text.charCodeAt(at);
    high = Math.imul(high ^ text.charCodeAt(at), 0x01000193);
  }
  return ((high >>> 12) * 2 ** 32 + (low >>> 0)).toString(36);
}
