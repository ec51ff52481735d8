// What std.time takes from the platform: the clock, the calendar and the database of time zones.
import { canonical, type Int } from "./core.ts";
import { posixZoneAt } from "./library/posix-zones.ts";
import { printOffset, readOffset } from "./library/time-patterns.ts";

export * from "./library/calendar.ts";
export * from "./library/time-patterns.ts";

export function now(): { readonly nanoseconds: Int } {
  // `performance` resolves microseconds, but stands still while the machine sleeps, and misses changes to its clock.
  const [fine, coarse] = [performance.timeOrigin + performance.now(), Date.now()];
  const microseconds = Math.floor((Math.abs(fine - coarse) < 100 ? fine : coarse) * 1000);
  return { nanoseconds: canonical(BigInt(microseconds) * 1000n) };
}

/** The value of `TZ`, and the zone that it gave. */
let local: readonly [setting: string, zone: string] | undefined;

/** A zone of the database, or a rule as `TZ` spells one. */
export function localZone(): string {
  // Deno needs a permission to read a variable.
  const setting = "Deno" in globalThis ? undefined : globalThis.process?.env?.TZ;
  if (!setting) return platformZone();
  if (local?.[0] !== setting) {
    const name = setting.replace(/^:?(?:.*\/zoneinfo\/(?:posix\/)?)?/, "");
    local = [setting, isZone(name) || posixZoneAt(name, 0) ? name : platformZone()];
  }
  return local[1];
}

/** Where `Intl` has no name for the zone, its offset of today is still better than UTC. */
function platformZone(): string {
  const name: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const west = new Date().getTimezoneOffset() * 60;
  if (name && isZone(name) && (name !== "UTC" || west === 0)) return name;
  return west === 0 ? "UTC" : `<${printOffset(-west).replace(":", "")}>${printOffset(west)}`;
}

const formats = new Map<string, Intl.DateTimeFormat>();

function zoneName(timeZone: string, timeZoneName: "longOffset" | "short", unixSeconds: number): string {
  const key = `${timeZoneName} ${timeZone}`;
  const format = formats.get(key) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName });
  formats.set(key, format);
  return format.formatToParts(unixSeconds * 1000).find(({ type }) => type === "timeZoneName")?.value ?? "";
}

/** `Intl` takes more than the IANA database has: offsets in some versions, and ICU's names, where "BST" is Bangladesh. */
const NOT_IANA = /^(?:[+\u2212-]|SystemV\/|(?!UTC|UCT|GMT|[EMH]ST|[CEMW]ET|PRC|RO[CK])[A-Z]{3}$)/i;

export function isZone(name: string): boolean {
  if (NOT_IANA.test(name)) return false;
  try {
    return zoneName(name, "longOffset", 0) !== "";
  } catch {
    return false;
  }
}

/** `EST5EDT` and its like read as rules, but the database has them too, with their history. */
function ruleAt(name: string, unixSeconds: number): ReturnType<typeof posixZoneAt> {
  const state = posixZoneAt(name, unixSeconds);
  return state && !/^(?:EST5EDT|CST6CDT|MST7MDT|PST8PDT)$/i.test(name) ? state : undefined;
}

export function zoneOffset(name: string, unixSeconds: number): number {
  return ruleAt(name, unixSeconds)?.offset ?? readOffset(zoneName(name, "longOffset", unixSeconds).slice("GMT".length));
}

export function zoneAbbreviation(name: string, unixSeconds: number): string {
  return ruleAt(name, unixSeconds)?.abbreviation ?? zoneName(name, "short", unixSeconds);
}
