import { gaps, type Interval, parse } from "intervals";

const meetings: Interval[] = [];
for (const text of ["9-10", "13-15", "14-16", "noon", "12-11"]) {
  const parsed = parse(text);
  if (parsed.$tag === "Ok") meetings.push(parsed.value);
  else if (parsed.error.$tag === "Backwards") console.log(`${parsed.error.start} is after ${parsed.error.end}`);
  else console.log(`cannot read "${parsed.error.text}"`);
}

for (const { start, end } of gaps(meetings, { start: 9, end: 17 })) console.log(`free from ${start} to ${end}`);
