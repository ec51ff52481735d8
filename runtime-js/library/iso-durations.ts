/** Durations as ISO 8601 writes them: `PT1H30M`. Years and months have no fixed length, and are read only if zero. */
import { canonical, fitsInt, type Int, NONE, type Option, some } from "../core.ts";

const SECOND = 1_000_000_000n;

export function printDuration(nanoseconds: Int): string {
  const length = nanoseconds < 0 ? -BigInt(nanoseconds) : BigInt(nanoseconds);
  const whole = length / SECOND;
  const fraction = `.${String(length % SECOND).padStart(9, "0")}`.replace(/\.?0*$/, "");
  const parts = [`${whole / 3600n}H`, `${(whole / 60n) % 60n}M`, `${whole % 60n}${fraction}S`];
  return `${nanoseconds < 0 ? "-" : ""}PT${parts.filter((part) => !/^0[HMS]/.test(part)).join("") || "0S"}`;
}

const AMOUNT = "(\\d+(?:[.,]\\d+(?=.$))?)";
const DURATION = `^([+-]?)P(?=.)(?:0+Y)?(?:0+M)?(?:${AMOUNT}W)?(?:${AMOUNT}D)?(?:T(?=.)(?:${AMOUNT}H)?(?:${AMOUNT}M)?(?:${AMOUNT}S)?)?$`;
const UNIT_SECONDS = [604800n, 86400n, 3600n, 60n, 1n];

/** Only the last amount may have a fraction, and it must come to whole nanoseconds. */
export function parseDuration(text: string): Option<Int> {
  const match = new RegExp(DURATION).exec(text);
  if (!match) return NONE;
  let length = 0n;
  for (const [at, unit] of UNIT_SECONDS.entries()) {
    const [whole, fraction = ""] = (match[at + 2] ?? "0").split(/[.,]/);
    const [scaled, scale] = [BigInt(whole + fraction) * unit * SECOND, 10n ** BigInt(fraction.length)];
    if (scaled % scale !== 0n) return NONE;
    length += scaled / scale;
  }
  const signed = match[1] === "-" ? -length : length;
  return fitsInt(signed) ? some(canonical(signed)) : NONE;
}
