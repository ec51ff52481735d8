/** List and map literals. A spread is an update of what is spread, so `[x, ...xs]` does not copy `xs`. */
import type { ExprOf } from "../check/index.ts";
import { array } from "./build.ts";
import { keysOf } from "./dictionaries.ts";
import { lowerAll } from "./expressions.ts";
import type { Statement, Value } from "./ir.ts";
import { operation } from "./operations.ts";
import type { Scope } from "./scope.ts";

type Part = Readonly<{ value: Value; spread: boolean }>;

/** Each spread, and each run of items between them as an array. */
function runsOf(parts: readonly Part[], make: (items: readonly Value[]) => Value): Value[] {
  const runs: Value[] = [];
  let items: Value[] = [];
  for (const { value, spread } of parts) {
    if (!spread) items.push(value);
    else {
      if (items.length > 0) runs.push(make(items));
      runs.push(value);
      items = [];
    }
  }
  return items.length > 0 || runs.length === 0 ? [...runs, make(items)] : runs;
}

/** More runs than this are spread by JavaScript, since every later pass recurses on nesting. */
const MOST_RUNS = 16;

export function lowerList(scope: Scope, { items, type, span }: ExprOf<"list">, out: Statement[]): Value {
  const values = lowerAll(
    scope,
    items.map((item) => item.value),
    out,
  );
  const parts = values.map((value, at) => ({ value, spread: items[at].spread }));
  const runs = runsOf(parts, (run) => ({ ...array(run, type), span }));
  if (runs.length > MOST_RUNS) return { kind: "array", items: parts, type, span };
  // `[...xs]` alone must still drop a fixed capacity.
  if (parts.length === 1 && parts[0].spread) runs.push(array([], type));
  return runs.reduce((left, right) => operation("listConcat", [left, right], span, type));
}

export function lowerMap(scope: Scope, { entries, keys: witness, type, span }: ExprOf<"map">, out: Statement[]): Value {
  const values = lowerAll(
    scope,
    entries.flatMap(({ key, value }) => (key ? [key, value] : [value])),
    out,
  );
  let next = 0;
  const parts = entries.map(({ key }) => ({
    value: key ? array([values[next++], values[next++]]) : values[next++],
    spread: !key,
  }));
  const keys = parts.length > 0 ? keysOf(scope, witness, out) : undefined;
  const [first, ...rest] = parts;
  if (first?.spread) {
    const added: Value = { kind: "array", items: rest };
    return rest.length === 0 ? first.value : operation("mapMerge", [first.value, added, keys ?? []].flat(), span, type);
  }
  return operation("mapFrom", [{ kind: "array" as const, items: parts }, keys ?? []].flat(), span, type);
}
