/** Durations as ISO 8601 writes them: `PT1H30M`. Years and months have no fixed length, and are not read. */
import { canonical, fitsInt, type Int, NONE, type Option, some } from "../core.ts";

const SECOND = 1_000_000_000n;

export function printDuration(nanoseconds: Int): string {
  const length = nanoseconds < 0 ? -BigInt(nanoseconds) : BigInt(nanoseconds);
  const whole = length / SECOND;
  const fraction = `.${String(length % SECOND).padStart(9, "0")}`.replace(/\.?0*$/, "");
  const parts = [`${whole / 3600n}H`, `${(whole / 60n) % 60n}M`, `${whole % 60n}${fraction}S`];
  return `${nanoseconds < 0 ? "-" : ""}PT${parts.filter((part) => !/^0[HMS]/.test(part)).join("") || "0S"}`;
}

export function parseDuration(text: string): Option<Int> {
  const match = /^(-?)P(?=.)(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)(?:\.(\d{1,9}))?S)?)?$/.exec(text);
  if (!match) return NONE;
  const [days, hours, minutes, seconds] = match.slice(2, 6).map((digits) => BigInt(digits ?? 0));
  const length =
    (((days * 24n + hours) * 60n + minutes) * 60n + seconds) * SECOND + BigInt((match[6] ?? "").padEnd(9, "0"));
  const signed = match[1] ? -length : length;
  return fitsInt(signed) ? some(canonical(signed)) : NONE;
}
