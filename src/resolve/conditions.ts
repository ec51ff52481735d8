import type { Report } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";

/** What `#target` and `#cfg` test, and what else every phase must agree on. */
export interface Configuration {
  readonly os: string;
  readonly arch: string;
  readonly family: string;
  readonly debug: boolean;
  readonly features: readonly string[];
  /** `--int`, which overrides what each package says. */
  readonly int?: "exact" | "number";
}

const HELP: Readonly<Record<string, string>> = {
  target:
    '`#target` takes `os:`, `arch:` and `family:` with a string, also as `not_os: "..."` and `any_os: ["...", "..."]`',
  cfg: '`#cfg` takes `debug`, `release`, `not_debug`, `feature: "..."`, `not_feature: "..."` and `any_feature: ["...", "..."]`',
};

/** Whether every `#target` and `#cfg` among the attributes holds. */
export function isEnabled(attributes: readonly Ast.Attribute[], configuration: Configuration, report: Report): boolean {
  let enabled = true;
  for (const { name, args, span } of attributes) {
    if (name !== "target" && name !== "cfg") continue;
    const answers = args.map((arg) => holds(name, arg, configuration));
    if (answers.length === 0 || answers.includes(undefined)) {
      report("attribute", span, `invalid condition in \`#${name}\``, { help: HELP[name] });
    }
    if (answers.includes(false)) enabled = false;
  }
  return enabled;
}

function holds(
  attribute: "target" | "cfg",
  { label, value }: Ast.Argument,
  configuration: Configuration,
): boolean | undefined {
  if (!label) {
    if (attribute !== "cfg" || value.kind !== "name") return undefined;
    if (value.name === "debug" || value.name === "not_release") return configuration.debug;
    return value.name === "release" || value.name === "not_debug" ? !configuration.debug : undefined;
  }
  const key = label.text.replace(/^(?:not|any)_/, "");
  const wanted = value.kind === "list" ? value.items.map((item) => item.value) : [value];
  let actual: readonly string[];
  if (attribute === "cfg" && key === "feature") actual = configuration.features;
  else if (attribute === "target" && (key === "os" || key === "arch" || key === "family"))
    actual = [configuration[key]];
  else return undefined;
  if (wanted.some((item) => item.kind !== "string")) return undefined;
  return wanted.some((item) => item.kind === "string" && actual.includes(item.value)) !== label.text.startsWith("not_");
}
