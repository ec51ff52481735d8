/** Which constants a bundler may leave out when nothing uses them. The checker cannot refuse every effect in one. */
import { holdsClosures } from "../check/index.ts";
import { type Declaration, eachValueIn, type Global, operandsOf, type Value } from "../lower/index.ts";

const QUIET_MODULES: ReadonlySet<string | undefined> = new Set(["std.prelude", "std.math"]);
const QUIET_RUNTIME: ReadonlySet<string> = new Set(["core", "math"]);
/** What those modules have that can be noticed from outside. */
const LOUD: ReadonlySet<string> = new Set(["print", "printError", "capability", "dbg"]);

/** Whether using it may do anything but give a value or panic. Another module's functions cannot be looked into. */
function isLoud(value: Value, own: ReadonlyMap<Global, unknown>): boolean {
  if (value.kind === "foreign" || value.kind === "host") return value.kind === "foreign" || value.name === "globalThis";
  if (value.kind === "runtime")
    return QUIET_RUNTIME.has(value.module)
      ? LOUD.has(value.name)
      : !["closure", "named", "give", "safe"].includes(value.name);
  if (value.kind !== "global" || own.has(value.global)) return false;
  const { module, name, origin } = value.global;
  if (QUIET_MODULES.has(module.standardName)) return LOUD.has(name);
  return !origin || "clauses" in origin || !value.type || holdsClosures(value.type);
}

/** The declarations that use something loud, themselves or through others. */
export function loudAmong(declarations: readonly Declaration[]): Set<Global> {
  const users = new Map<Global, Global[]>(declarations.map(({ global }) => [global, []]));
  const loud = new Set<Global>();
  for (const declaration of declarations) {
    eachValueIn(declaration, (value) => {
      if (value.kind === "global") users.get(value.global)?.push(declaration.global);
      if (isLoud(value, users)) loud.add(declaration.global);
    });
  }
  for (const global of loud) for (const user of users.get(global) ?? []) loud.add(user);
  return loud;
}

const INERT: ReadonlySet<string> = new Set(["literal", "global", "runtime", "host", "lambda", "array", "object"]);

/** Whether a bundler can see for itself that nothing happens when this is evaluated. With `marked`, it trusts calls. */
export function isInert(value: Value, marked: boolean): boolean {
  if (value.kind === "call" || value.kind === "new") return marked && value.args.every((arg) => isInert(arg, marked));
  const hasSpread =
    value.kind === "array"
      ? value.items.some(({ spread }) => spread)
      : value.kind === "object" && value.fields.some(({ name }) => name === undefined);
  return !hasSpread && INERT.has(value.kind) && operandsOf(value).every((part) => isInert(part, marked));
}
