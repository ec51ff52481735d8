/** What a command is, and how its options are read. */
import { parseArgs } from "node:util";
import { didYouMean, quoted } from "../diagnostics/index.ts";
import { configurationFor, type Settings, UsageError } from "../project/index.ts";
import type { Configuration } from "../resolve/index.ts";

export interface Option {
  /** What its value is called, or the values it may have. A flag has none. */
  readonly value?: string | readonly string[];
  readonly summary: string;
}

export interface Command {
  readonly name: string;
  readonly operands: string;
  readonly summary: string;
  readonly options: Readonly<Record<string, Option>>;
  /** Gives the exit code. */
  perform(call: Call): number | Promise<number>;
}

export interface Call {
  readonly operands: readonly string[];
  /** What follows `--`. */
  readonly passed: readonly string[];
  flag(name: string): boolean;
  /** The last value given. */
  text(name: string): string | undefined;
  all(name: string): readonly string[];
}

export const CONDITION_OPTIONS: Command["options"] = {
  release: { summary: "compile `#cfg(release)` items instead of `#cfg(debug)` ones" },
  feature: { value: "NAME", summary: "turn on a `#cfg(feature:)`; may be repeated" },
  os: { value: "NAME", summary: "the system that `#target(os:)` sees (default: this one)" },
  arch: { value: "NAME", summary: "the processor that `#target(arch:)` sees (default: this one)" },
};

export const INT_OPTION: Command["options"] = {
  int: { value: ["exact", "number"], summary: "number makes exports take and give `number`, and panic beyond 2^53" },
};

export const COMPILE_OPTIONS: Command["options"] = {
  "no-optimize": { summary: "turn the optimisations off" },
  ...INT_OPTION,
  ...CONDITION_OPTIONS,
};

export function configurationOf(call: Call): Configuration {
  return configurationFor({
    debug: !call.flag("release"),
    features: call.all("feature"),
    os: call.text("os"),
    arch: call.text("arch"),
    int: (["exact", "number"] as const).find((mode) => mode === call.text("int")),
  });
}

export function settingsFor(call: Call): Settings {
  return { configuration: configurationOf(call), optimize: !call.flag("no-optimize") };
}

export function parseCall({ name: command, options }: Command, args: readonly string[]): Call {
  const known: Command["options"] = { ...options, help: { summary: "" } };
  const types = Object.entries(known).map(
    ([name, { value }]) =>
      [name, { type: value ? "string" : "boolean", ...(name === "help" ? { short: "h" } : {}) }] as const,
  );
  const { tokens } = parseArgs({ args: [...args], options: Object.fromEntries(types), strict: false, tokens: true });
  const end = tokens.find(({ kind }) => kind === "option-terminator")?.index ?? args.length;
  const values = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const option = Object.hasOwn(known, token.name) ? known[token.name] : undefined;
    if (!option)
      throw new UsageError(
        `unknown option \`${token.rawName}\`; ${
          didYouMean(
            token.rawName,
            Object.keys(known).map((name) => `--${name}`),
          ) ?? `see \`ori2js ${command} --help\``
        }`,
      );
    const given = !token.inlineValue && token.value?.startsWith("--") ? undefined : token.value;
    if ((option.value === undefined) !== (given === undefined))
      throw new UsageError(`\`${token.rawName}\` ${option.value ? "needs a" : "takes no"} value`);
    if (typeof option.value === "object" && !option.value.includes(given ?? ""))
      throw new UsageError(`\`${token.rawName}\` takes ${quoted(option.value, "or")}, not \`${given}\``);
    values.set(token.name, [...(values.get(token.name) ?? []), given ?? ""]);
  }
  return {
    operands: tokens.flatMap((token) => (token.kind === "positional" && token.index < end ? [token.value] : [])),
    passed: args.slice(end + 1),
    flag: (name) => values.has(name),
    text: (name) => values.get(name)?.at(-1),
    all: (name) => values.get(name) ?? [],
  };
}

/** The paths that a command works on. */
export function pathsOf({ operands, passed }: Call, command: string): readonly string[] {
  if (operands.length + passed.length === 0) throw new UsageError(`\`ori2js ${command}\` needs a file or a folder`);
  return [...operands, ...passed];
}

export function outDirOf(call: Call, command: string): string {
  const outDir = call.text("out-dir");
  if (!outDir) throw new UsageError(`\`ori2js ${command}\` needs \`--out-dir DIR\``);
  return outDir;
}

export function usageOf({ name, operands, summary, options }: Command): string {
  const rows = Object.entries(options).map(
    ([option, { value, summary: text }]) => `  ${`--${option} ${[value ?? ""].flat().join("|")}`.padEnd(28)}${text}`,
  );
  return [`Usage: ori2js ${name} ${operands} [OPTIONS]`, "", summary, "", ...rows].join("\n").trimEnd();
}
