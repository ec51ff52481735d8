/** Dates and times as text, by patterns such as "YYYY-MM-DD HH:mm". */
import { NONE, type Option, panic, some } from "../core.ts";
import { type CalendarDate, dayNumber } from "./calendar.ts";

type Time = Readonly<Record<"hour" | "minute" | "second" | "nanosecond", number>>;
type Reading = Readonly<{ date: CalendarDate; time: Time; offset: Option<number> }>;
/** `half` is 0 before noon and 1 after it, and `clock` the hour from 1 to 12. */
type Field = keyof CalendarDate | keyof Time | "weekday" | "half" | "clock" | "offset";
type Fields = Partial<Record<Field, number>>;

interface Specifier {
  readonly field: Field;
  /** A regular expression for its text. */
  readonly form: string;
  print(value: number): string;
  read(text: string): number;
}

const padded = (value: number, width: number): string =>
  (value < 0 ? "-" : "") + String(Math.abs(value)).padStart(width, "0");

function digits(field: Field, width: number): Specifier {
  return { field, form: width > 1 ? `\\d{${width}}` : "\\d\\d?", print: (value) => padded(value, width), read: Number };
}

function words(field: Field, list: string, first: number, length?: number): Specifier {
  const names = list.split(" ").map((name) => name.slice(0, length));
  const read = (text: string): number => first + names.findIndex((name) => name.toLowerCase() === text.toLowerCase());
  return { field, form: names.join("|"), print: (value) => names[value - first], read };
}

const MONTHS = "January February March April May June July August September October November December";
const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday";
const OFFSET = "Z|[+-](?:[01]\\d|2[0-3])(?::?[0-5]\\d){0,2}";

/** Seconds appear only where there are some, as in the local mean times that zones had before 1900. */
export function printOffset(offset: number): string {
  const length = Math.abs(offset);
  const parts = [length / 3600, (length / 60) % 60, length % 60].slice(0, length % 60 === 0 ? 2 : 3);
  return (offset < 0 ? "-" : "+") + parts.map((part) => padded(Math.floor(part), 2)).join(":");
}

export function readOffset(text: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = text.match(/\d\d/g)?.map(Number) ?? [];
  const length = (hours * 60 + minutes) * 60 + seconds;
  return text.startsWith("+") ? length : 0 - length;
}

function specifierOf(token: string): Specifier | undefined {
  switch (token) {
    case "YYYY":
      return digits("year", 4);
    case "YY":
      // As in POSIX, 69 to 99 are in the 1900s.
      return {
        ...digits("year", 2),
        print: (year) => padded(year % 100, 2),
        read: (text) => Number(text) + (text < "69" ? 2000 : 1900),
      };
    case "MMMM":
    case "MMM":
      return words("month", MONTHS, 1, token === "MMM" ? 3 : undefined);
    case "EEEE":
    case "E":
      return words("weekday", WEEKDAYS, 0, token === "E" ? 3 : undefined);
    case "a":
      return words("half", "AM PM", 0);
    case "SSS":
      return {
        ...digits("nanosecond", 3),
        print: (value) => padded(Math.floor(value / 1e6), 3),
        read: (text) => Number(text) * 1e6,
      };
    case "ZZ":
    case "Z":
      return {
        field: "offset",
        form: OFFSET,
        print: (value) => printOffset(value).replaceAll(":", token === "Z" ? "" : ":"),
        read: readOffset,
      };
    default: {
      const fields: Record<string, Field> = { M: "month", D: "day", H: "hour", h: "clock", m: "minute", s: "second" };
      return /^(?:[MDHh]|mm|ss)/.test(token) ? digits(fields[token[0]], token.length) : undefined;
    }
  }
}

const TOKEN = /'(?:[^']|'')*'|YYYY|YY|M{1,4}|DD?|HH?|hh?|mm|ss|SSS|EEEE|E|ZZ?|./gsu;

/** Text in single quotes stands for itself, and `''` for one quote. */
function literalOf(token: string): string {
  return token.length > 2 && token.startsWith("'")
    ? token.slice(1, -1).replaceAll("''", "'")
    : token === "''"
      ? "'"
      : token;
}

function fieldsOf({ date, time, offset }: Reading): Required<Fields> {
  const weekday = (((dayNumber(date) + 3) % 7) + 7) % 7;
  const seconds = offset.$tag === "Some" ? offset.value : 0;
  return { ...date, ...time, weekday, half: Number(time.hour >= 12), clock: time.hour % 12 || 12, offset: seconds };
}

export function printPattern(pattern: string, reading: Reading, zone: () => string): string {
  const fields = fieldsOf(reading);
  return pattern.replace(TOKEN, (token) => {
    const specifier = specifierOf(token);
    return specifier ? specifier.print(fields[specifier.field]) : token === "z" ? zone() : literalOf(token);
  });
}

function readingOf(fields: Fields): Reading {
  const { year = 1970, month = 1, day = 1, minute = 0, second = 0, nanosecond = 0, clock, half = 0, offset } = fields;
  const hour = fields.hour ?? (clock === undefined ? 0 : (clock % 12) + 12 * half);
  return {
    date: { year, month, day },
    time: { hour, minute, second, nanosecond },
    offset: offset === undefined ? NONE : some(offset),
  };
}

export function readPattern(source: string, pattern: string): Option<Reading> {
  const specifiers: Specifier[] = [];
  const form = pattern.replace(TOKEN, (token) => {
    if (token === "z") panic("`z` cannot be parsed, since zones share abbreviations; use `Z` or `ZZ`");
    const specifier = specifierOf(token);
    if (!specifier) return literalOf(token).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    specifiers.push(specifier);
    return `(${specifier.form})`;
  });
  const match = new RegExp(`^${form}$`, "i").exec(source);
  if (!match) return NONE;
  const fields: Fields = Object.fromEntries(specifiers.map(({ field, read }, at) => [field, read(match[at + 1])]));
  const reading = readingOf(fields);
  const actual = fieldsOf(reading);
  const hasDate = fields.year !== undefined && fields.day !== undefined;
  const agrees = (field: Field): boolean => (fields[field] ?? actual[field]) === actual[field];
  // "13:00 PM" and a Monday that was a Friday both contradict themselves.
  return agrees("clock") && agrees("half") && (!hasDate || agrees("weekday")) ? some(reading) : NONE;
}

/** A year beyond four digits has a sign and six, as JavaScript writes it. */
const ISO_EXTENDED = "(\\d{4}|[+-]0\\d{5})-(\\d\\d)-(\\d\\d)[T ](\\d\\d):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d+))?)?";
const ISO_BASIC = "(\\d{4})(\\d\\d)(\\d\\d)T(\\d\\d)(\\d\\d)(?:(\\d\\d)(?:[.,](\\d+))?)?";

export function readIso(source: string): Option<Reading> {
  const fit = (form: string): RegExpExecArray | null => new RegExp(`^${form}(${OFFSET})?$`, "i").exec(source);
  const match = fit(ISO_EXTENDED) ?? fit(ISO_BASIC);
  if (!match) return NONE;
  // Adding 0 turns `-0` into `0`.
  const [year, month, day, hour, minute, second] = match.slice(1, 7).map((text) => Number(text ?? 0) + 0);
  const nanosecond = Number((match[7] ?? "").padEnd(9, "0").slice(0, 9));
  const offset = match[8] ? readOffset(match[8]) : undefined;
  return some(readingOf({ year, month, day, hour, minute, second, nanosecond, offset }));
}
