/**
 * `m[k] = (m[k] ?? []).push(v)` in a loop. If the loop does nothing else that could let a list of `m` be seen, a list
 * that it has copied once is its own, and grows in place. A set, made before the loop, says which those are.
 */
import {
  type Block,
  blocksOf,
  callRuntime,
  eachStatement,
  fresh,
  hasTag,
  kept,
  mapStatement,
  type Statement,
  use,
  type Value,
  type Variable,
} from "../lower/index.ts";
import { operationOf } from "./ownership/index.ts";
import { eachValueUnder, helperArguments, isLoop, isSame, same } from "./rewrite.ts";

/** A statement that stores `value` under `key`. `mentions` is how often that names the map. */
interface Store {
  readonly map: Variable;
  readonly key: Value;
  readonly value: Value;
  readonly mentions: number;
  with(value: Value): Statement;
}

type Append = Store & Readonly<{ statement: Statement; list: Value; item: Value }>;

function storeOf(statement: Statement): Store | undefined {
  if (statement.kind !== "update" && statement.kind !== "assign") return undefined;
  const { variable: map, value: whole } = statement;
  if (statement.kind === "update") {
    const [step] = statement.steps;
    if (step?.kind !== "mapKey") return undefined;
    return { map, key: step.key, value: whole, mentions: 0, with: (value) => ({ ...statement, value }) };
  }
  const args = helperArguments(whole, "mapInsert");
  if (!args || whole.kind !== "call" || !isSame(args[0], use(map))) return undefined;
  const rebuilt = (value: Value): Statement => ({ ...statement, value: { ...whole, args: args.with(2, value) } });
  return { map, key: args[1], value: args[2], mentions: 1, with: rebuilt };
}

/** The statement at `at`, if it stores the list that it has just looked up, with one more item, under the same key. */
function appendAt(block: Block, at: number, reads: ReadonlyMap<Variable, number>): Append | undefined {
  const store = storeOf(block[at]);
  const operation = store && operationOf(store.value);
  if (!store || !operation?.appendsOne) return undefined;
  /** What a variable was given, if only declarations lie between there and here. */
  const given = (value: Value): Value | undefined => {
    for (let before = at - 1; value.kind === "variable" && !value.variable.mutable && before >= 0; before--) {
      const statement = block[before];
      if (statement.kind !== "let") break;
      if (statement.variable === value.variable) return statement.value;
    }
    return undefined;
  };
  const definitionOf = (value: Value, uses: number): Value | undefined =>
    value.kind === "variable" && reads.get(value.variable) === uses ? given(value) : undefined;
  const list = definitionOf(operation.subject, 1) ?? operation.subject;
  if (list.kind !== "conditional" || list.consequent.kind !== "member" || list.alternate.kind !== "array")
    return undefined;
  const option = list.consequent.object;
  const lookup = definitionOf(option, 2);
  const [map, key] = (lookup && helperArguments(lookup, "mapGet")) ?? [];
  if (!map || !isSame(map, use(store.map)) || !isSameTest(list.test, hasTag(option, "Some"))) return undefined;
  if (!isSame(key, store.key) && !isSame(given(key) ?? key, given(store.key) ?? store.key)) return undefined;
  return { ...store, statement: block[at], list: operation.subject, item: operation.operands[0] };
}

function isSameTest(a: Value, b: Value): boolean {
  if (a.kind !== "binary" || b.kind !== "binary") return false;
  return a.operator === b.operator && isSame(a.left, b.left) && isSame(a.right, b.right);
}

/** The appends of a loop to those maps whose lists it reads for nothing else. */
function appendsIn(loop: Statement): Append[] {
  const reads = new Map<Variable, number>();
  const count = (value: Value | undefined, amount: number): void => {
    if (value?.kind === "variable") reads.set(value.variable, (reads.get(value.variable) ?? 0) + amount);
  };
  const harmless: (Value | undefined)[] = [];
  eachValueUnder([loop], (value) => {
    count(value, 1);
    if (value.kind === "member" && value.name === "size") harmless.push(value.object);
    else if (value.kind === "call") harmless.push(helperArguments(value, "hasKey")?.[0]);
  });
  const appends: Append[] = [];
  eachStatement([loop], (statement) => {
    for (const block of blocksOf(statement))
      for (const at of block.keys()) {
        const append = appendAt(block, at, reads);
        if (append) appends.push(append);
      }
  });
  for (const value of harmless) count(value, -1);
  for (const { map, mentions } of appends) count(use(map), -1 - mentions);
  return appends.filter(({ map }) => reads.get(map) === 0);
}

export function groupInPlace(block: Block): Block {
  const out = block.flatMap((statement): Block => {
    const appends = isLoop(statement) ? appendsIn(statement) : [];
    if (appends.length === 0) return [mapStatement(statement, same, groupInPlace)];
    const owned = fresh("ownLists");
    const byStatement = new Map(appends.map((append) => [append.statement, append]));
    const inStatement = (one: Statement): Statement => {
      const append = byStatement.get(one);
      if (!append) return mapStatement(one, same, (inner) => inner.map(inStatement));
      const { list, item, value } = append;
      const name = operationOf(value)?.keepsCapacity ? "pushOwn" : "appendOwn";
      return append.with(callRuntime(name, [list, item, use(owned)], value.span, value.type));
    };
    const declaration: Statement = { kind: "let", variable: owned, value: callRuntime("noLists", []) };
    return [declaration, mapStatement(inStatement(statement), same, groupInPlace)];
  });
  return kept(block, out);
}
