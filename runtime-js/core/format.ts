/** `[[fill]align][sign][#][0][width][.precision][type]` */
import { showFloat } from "./floats.ts";
import { charCount, substring } from "./strings.ts";
import type { Int, Option } from "./values.ts";

type Choice<Tag> = Option<{ readonly $tag: Tag }>;

export interface FormatSpec {
  readonly fill: Option<string>;
  readonly align: Choice<"Left" | "Center" | "Right">;
  readonly sign: Choice<"Plus" | "Minus" | "Space">;
  readonly width: Option<Int>;
  readonly precision: Option<Int>;
  readonly format_type: Choice<"Binary" | "Octal" | "Hex" | "HexUpper" | "Exp" | "ExpUpper" | "Fixed" | "Percent">;
  readonly __alternate?: boolean;
  readonly __zero_pad?: boolean;
}

function given<T>(option: Option<T>): T | undefined {
  return option.$tag === "Some" ? option.value : undefined;
}

function aligned(text: string, spec: FormatSpec, usual: "Left" | "Right"): string {
  const missing = Math.max(0, Number(given(spec.width) ?? 0) - charCount(text));
  const align = given(spec.align)?.$tag ?? usual;
  const before = align === "Left" ? 0 : align === "Right" ? missing : Math.floor(missing / 2);
  const fill = given(spec.fill) ?? " ";
  return fill.repeat(before) + text + fill.repeat(missing - before);
}

export function formatText(text: string, spec: FormatSpec): string {
  const precision = given(spec.precision);
  return aligned(precision === undefined ? text : substring(text, 0, precision), spec, "Left");
}

function signed(isNegative: boolean, prefix: string, digits: string, spec: FormatSpec): string {
  const sign = given(spec.sign)?.$tag;
  const head = (isNegative ? "-" : sign === "Plus" ? "+" : sign === "Space" ? " " : "") + prefix;
  return aligned(
    head + (spec.__zero_pad ? digits.padStart(Number(given(spec.width) ?? 0) - head.length, "0") : digits),
    spec,
    "Right",
  );
}

const RADIXES: Readonly<Record<string, readonly [number, string]>> = {
  Binary: [2, "0b"],
  Octal: [8, "0o"],
  Hex: [16, "0x"],
  HexUpper: [16, "0X"],
};

export function formatInt(value: Int, spec: FormatSpec): string {
  const [radix, prefix] = RADIXES[given(spec.format_type)?.$tag ?? ""] ?? [10, ""];
  const digits = value.toString(radix).replace("-", "");
  return signed(value < 0, spec.__alternate ? prefix : "", prefix === "0X" ? digits.toUpperCase() : digits, spec);
}

/** Rounds the float's exact value, a tie to the even digit. `toFixed` rounds ties up, and gives up at 1e21. */
function fixed(size: number, places: number): string {
  let shift = 0n;
  let whole = size;
  for (; !Number.isInteger(whole); whole *= 2) shift++;
  const scaled = BigInt(whole) * 10n ** BigInt(places);
  const low = scaled >> shift;
  const excess = (scaled - (low << shift)) * 2n - (1n << shift);
  const digits = `${excess > 0n || (excess === 0n && low % 2n === 1n) ? low + 1n : low}`.padStart(places + 1, "0");
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

export function formatFloat(value: number, spec: FormatSpec): string {
  const kind = given(spec.format_type)?.$tag;
  const size = Math.abs(kind === "Percent" ? value * 100 : value);
  const precision = given(spec.precision) ?? (kind === "Fixed" ? 6 : undefined);
  const places = precision === undefined ? undefined : Math.max(0, Number(precision));
  let digits = showFloat(kind === "Percent" ? Number(size.toPrecision(15)) : size);
  if (Number.isFinite(size) && (kind === "Exp" || kind === "ExpUpper"))
    digits = size.toExponential(places && Math.min(places, 100)).replace(/e\+?/, kind === "Exp" ? "e" : "E");
  else if (Number.isFinite(size) && places !== undefined) digits = fixed(size, places);
  return signed(value < 0 || Object.is(value, -0), "", kind === "Percent" ? `${digits}%` : digits, spec);
}
