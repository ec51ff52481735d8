/** What a decision tree says about its rows: which are reached, and a value that none of them takes. */

import type { Access, Decision, Test } from "../model/decisions.ts";
import { CHAR, DURATION, FLOAT, isType, resolved, SIZE, type Type } from "../model/types.ts";
import { accessOf } from "./decision.ts";

export function reachedArms(decision: Decision, reached = new Map<number, number>()): Map<number, number> {
  let node: Decision | undefined = decision;
  for (; node?.kind === "arm"; node = node.otherwise) reached.set(node.index, (reached.get(node.index) ?? 0) + 1);
  if (node?.kind === "switch") for (const { next } of node.cases) reachedArms(next, reached);
  return reached;
}

type Facts = ReadonlyMap<string, readonly [Access, Test]>;

const MOST_EXAMPLES = 4;

/**
 * Patterns, as Ori spells them, for values that no row takes. `ignores` leaves out the paths that end in some
 * tests, and `needs` those that pass through none of some others.
 */
export function missingExamples(
  decision: Decision,
  types: readonly Type[],
  ignores?: (test: Test) => boolean,
  needs?: (test: Test) => boolean,
): string[] {
  const examples = new Set<string>();
  const visit = (node: Decision | undefined, facts: Facts, excused: boolean): void => {
    if (examples.size >= MOST_EXAMPLES) return;
    if (node?.kind === "missing" && !excused && (!needs || [...facts.values()].some(([, test]) => needs(test))))
      examples.add(types.map((type, subject) => show({ key: `${subject}`, type, subject }, facts)).join(", "));
    if (node?.kind === "arm") visit(node.otherwise, facts, excused);
    if (node?.kind !== "switch") return;
    for (const { tests, next } of node.cases) {
      if (next.kind === "arm" && !next.otherwise) continue;
      const shown = next.kind === "missing" && tests[0].kind === "variant" ? tests : tests.slice(-1);
      for (const test of shown)
        visit(
          next,
          new Map([...facts, [node.access.key, [node.access, test]]]),
          excused || (next.kind === "missing" && ignores?.(test) === true),
        );
    }
  };
  visit(decision, new Map(), false);
  return [...examples];
}

function show(access: Access, facts: Facts): string {
  if (![...facts.keys()].some((key) => key === access.key || key.startsWith(`${access.key}/`))) return "_";
  const [{ type: known }, test] = facts.get(access.key) ?? [access];
  const type = resolved(known);
  const part = (step: Parameters<typeof accessOf>[1], partType: Type = type): string => {
    const inner = accessOf(access, step, partType);
    const below = [...facts.values()].flatMap(([found]) => ancestors(found)).find(({ key }) => key === inner.key);
    return show(below ?? inner, facts);
  };
  if (test?.kind === "variant") {
    const { name, fields } = test.variant;
    return fields.length === 0
      ? name
      : `${name}(${fields.map((field) => part({ kind: "field", name: field.name })).join(", ")})`;
  }
  if (test?.kind === "length") {
    const items = Array.from(
      { length: test.length },
      (_, index) =>
        [part({ kind: "element", index }), part({ kind: "fromEnd", index: test.length - index })].find(
          (one) => one !== "_",
        ) ?? "_",
    );
    return `[${[...items, ...(test.orMore ? [".."] : [])].join(", ")}]`;
  }
  if (test)
    return showScalar(
      test.kind === "literal" ? test.value : test.low > 0n ? test.low : test.high < 0n ? test.high : 0n,
      type,
    );
  if (type.kind === "tuple")
    return `(${type.items.map((item, index) => part({ kind: "element", index }, item)).join(", ")})`;
  const shape = type.kind === "named" ? type.def.shape() : undefined;
  if (type.kind !== "named" || shape?.kind !== "struct")
    return type.kind === "named" ? `${type.def.name}(${part({ kind: "inner" })})` : "_";
  return `${type.def.name} { ${shape.fields.map(({ name }) => `${name}: ${part({ kind: "field", name })}`).join(", ")} }`;
}

function ancestors(access: Access): Access[] {
  return "of" in access ? [access, ...ancestors(access.of)] : [access];
}

function showScalar(value: unknown, type: Type): string {
  if (isType(type, CHAR)) {
    const point = typeof value === "string" ? (value.codePointAt(0) ?? 0) : Number(value);
    return point > 39 && point < 127 && point !== 92
      ? `'${String.fromCodePoint(point)}'`
      : `'\\u{${point.toString(16)}}'`;
  }
  if (typeof value === "string") return JSON.stringify(value);
  const suffixes = [
    [FLOAT, ".0"],
    [DURATION, "ns"],
    [SIZE, "b"],
  ] as const;
  return `${value}${suffixes.find(([one]) => isType(type, one))?.[1] ?? ""}`;
}
