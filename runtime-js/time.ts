// What std.time takes from the platform: the clock, the calendar and the database of time zones.
import { canonical, type Int } from "./core.ts";
import { readOffset } from "./library/time-patterns.ts";

export * from "./library/calendar.ts";
export * from "./library/time-patterns.ts";

export function now(): { readonly nanoseconds: Int } {
  // `performance` resolves microseconds, but stands still while the machine sleeps, and misses changes to its clock.
  const [fine, coarse] = [performance.timeOrigin + performance.now(), Date.now()];
  const microseconds = Math.floor((Math.abs(fine - coarse) < 100 ? fine : coarse) * 1000);
  return { nanoseconds: canonical(BigInt(microseconds) * 1000n) };
}

export function localZone(): string {
  const name: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return name && isZone(name) ? name : "UTC";
}

const formats = new Map<string, Intl.DateTimeFormat>();

function zoneName(timeZone: string, timeZoneName: "longOffset" | "short", unixSeconds: number): string {
  const key = `${timeZoneName} ${timeZone}`;
  const format = formats.get(key) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName });
  formats.set(key, format);
  return format.formatToParts(unixSeconds * 1000).find(({ type }) => type === "timeZoneName")?.value ?? "";
}

export function isZone(name: string): boolean {
  try {
    return zoneName(name, "longOffset", 0) !== "";
  } catch {
    return false;
  }
}

export function zoneOffset(name: string, unixSeconds: number): number {
  return readOffset(zoneName(name, "longOffset", unixSeconds).slice("GMT".length));
}

export function zoneAbbreviation(name: string, unixSeconds: number): string {
  return zoneName(name, "short", unixSeconds);
}
