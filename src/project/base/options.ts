/** Reads the options of the plugins and of `compile`, which untyped JavaScript may have written. */
import type { Options } from "../../../types/options.js";
import { didYouMean, quoted } from "../../diagnostics/index.ts";
import type { Configuration } from "../../resolve/index.ts";
import { configurationFor } from "./configuration.ts";

/** For each option, what it must be and a test of that. */
export type Rules<Shape> = Readonly<Record<keyof Shape, readonly [string, (value: unknown) => boolean]>>;

const FLAG = ["true or false", (value: unknown): boolean => typeof value === "boolean"] as const;
export const TEXT = ["a string", (value: unknown): boolean => typeof value === "string"] as const;

export const RULES: Rules<Options> = {
  optimize: FLAG,
  release: FLAG,
  features: ["an array of strings", (value) => Array.isArray(value) && value.every(TEXT[1])],
  os: TEXT,
  arch: TEXT,
  declarations: FLAG,
  int: ['"number" or "exact"', (value) => value === "number" || value === "exact"],
};

export function checkOptions<Shape extends object>(options: Shape, rules: Rules<Shape>): void {
  if (typeof options !== "object" || options === null) throw new TypeError("ori2js: the options must be an object");
  const names = Object.keys(rules);
  for (const [name, value] of Object.entries(options)) {
    if (!names.includes(name)) {
      const advice = didYouMean(name, names) ?? `the options are ${quoted(names, "and")}`;
      throw new TypeError(`ori2js: unknown option \`${name}\`; ${advice}`);
    }
    const [expected, fits] = rules[name as keyof Shape];
    if (value !== undefined && !fits(value)) throw new TypeError(`ori2js: the option \`${name}\` must be ${expected}`);
  }
}

export interface Settings {
  readonly configuration: Configuration;
  readonly optimize: boolean;
  readonly declarations?: boolean;
}

export function settingsOf({ optimize = true, declarations, release, features, os, arch, int }: Options): Settings {
  return { optimize, declarations, configuration: configurationFor({ debug: !release, features, os, arch, int }) };
}
