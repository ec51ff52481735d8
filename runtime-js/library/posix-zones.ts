/** A time zone that `TZ` spells out, as in `JST-9` or `CET-1CEST,M3.5.0,M10.5.0/3`. `Intl` knows none of these. */
import { dateNumbered, dayNumber } from "./calendar.ts";

const NAME = "([A-Za-z]{3,}|<[\\w+-]{3,}>)";
const TIME = "([+-]?\\d{1,3}(?::\\d\\d?){0,2})";
const CHANGE = `,(J?\\d{1,3}|M\\d\\d?\\.[1-5]\\.[0-6])(?:/${TIME})?`;
const RULE = /* @__PURE__ */ new RegExp(`^${NAME}${TIME}(?:${NAME}${TIME}?(?:${CHANGE}${CHANGE})?)?$`);
const DAY = 86400;

export interface ZoneState {
  /** Seconds ahead of UTC. */
  readonly offset: number;
  readonly abbreviation: string;
}

function secondsOf(time: string): number {
  const [hours, minutes = 0, seconds = 0] = time.replace(/^[+-]/, "").split(":").map(Number);
  return (time.startsWith("-") ? -1 : 1) * ((hours * 60 + minutes) * 60 + seconds);
}

/** `Jn` counts days from 1 and skips 29 February, `n` counts from 0, and `Mm.w.d` is weekday d of week w, 5 the last. */
function dayOf(rule: string, year: number): number {
  const first = (month: number): number =>
    dayNumber({ year: year + Number(month > 12), month: ((month - 1) % 12) + 1, day: 1 });
  const [number, week, weekday] = rule.replace(/^[JM]/, "").split(".").map(Number);
  if (rule.startsWith("J")) return number < 60 ? first(1) + number - 1 : first(3) + number - 60;
  if (!rule.startsWith("M")) return first(1) + number;
  const day = first(number) + ((((weekday - first(number) - 4) % 7) + 7) % 7) + 7 * (week - 1);
  return day < first(number + 1) ? day : day - 7;
}

/** Undefined if the text is no such rule. Summer time without dates follows the United States, as the C library has it. */
export function posixZoneAt(text: string, unixSeconds: number): ZoneState | undefined {
  const match = RULE.exec(text);
  if (!match) return undefined;
  const [, winter, west, summer, summerWest, from = "M3.2.0", fromTime = "2", to = "M11.1.0", toTime = "2"] = match;
  const state = (name: string, offset: number): ZoneState => ({ offset, abbreviation: name.replace(/[<>]/g, "") });
  const offset = 0 - secondsOf(west);
  if (Math.abs(offset) >= DAY) return undefined;
  if (!summer) return state(winter, offset);
  const summerOffset = summerWest ? 0 - secondsOf(summerWest) : offset + 3600;
  const { year } = dateNumbered(Math.floor((unixSeconds + offset) / DAY));
  const start = dayOf(from, year) * DAY + secondsOf(fromTime) - offset;
  const end = dayOf(to, year) * DAY + secondsOf(toTime) - summerOffset;
  const isSummer = start < end ? unixSeconds >= start && unixSeconds < end : unixSeconds >= start || unixSeconds < end;
  return isSummer ? state(summer, summerOffset) : state(winter, offset);
}
