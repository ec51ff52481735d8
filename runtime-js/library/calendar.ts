import { type Int, panic } from "../core.ts";

export type CalendarDate = Readonly<Record<"year" | "month" | "day", number>>;

const DAY = 86_400_000;

function inRange(date: Date): Date {
  return Number.isNaN(date.getTime()) ? panic("date overflow: dates reach some 270,000 years from 1970") : date;
}

export function dayNumber({ year, month, day }: CalendarDate): number {
  // `Date.UTC` takes the year 24 for 1924.
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  return inRange(date).getTime() / DAY;
}

export function dateNumbered(days: Int): CalendarDate {
  const date = inRange(new Date(Number(days) * DAY));
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() };
}
