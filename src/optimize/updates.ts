import { elementOf, resolved, type Type } from "../check/index.ts";
import {
  type Block,
  call,
  element,
  literal,
  mapStatement,
  member,
  operation,
  type UpdateStep,
  use,
  type Value,
} from "../lower/index.ts";
import { fieldsOf, same } from "./rewrite.ts";

/** `a.b[i] = v` becomes `a = { ...a, b: listSet(a.b, i, v) }`. */
export function copyOnUpdate(block: Block): Block {
  return block.map((statement) => {
    if (statement.kind !== "update") return mapStatement(statement, same, copyOnUpdate);
    const { variable, steps, value, span } = statement;
    return { kind: "assign", variable, value: changed(use(variable), steps, value), span };
  });
}

/** Reads what a step leads to. No step follows a map's key, so that is never asked for. */
export function partOf(whole: Value, step: UpdateStep): Value {
  const type: Type | undefined = whole.type && resolved(whole.type);
  if (step.kind === "field")
    return member(whole, step.name, fieldsOf(type)?.find(({ name }) => name === step.name)?.type);
  if (step.kind === "element")
    return element(whole, step.index, type?.kind === "tuple" ? type.items[step.index] : undefined);
  return operation("at", [whole, step.kind === "listIndex" ? step.index : step.key], step.span, elementOf(type));
}

/** A copy of `whole` with a part replaced. */
export function changed(whole: Value, steps: readonly UpdateStep[], value: Value, depth = 0): Value {
  const step = steps[depth];
  if (!step) return value;
  const { type } = whole;
  if (step.kind === "mapKey")
    return operation("mapInsert", [whole, step.key, value, step.keys ?? []].flat(), step.span, type);
  const part = changed(partOf(whole, step), steps, value, depth + 1);
  if (step.kind === "field")
    return { kind: "object", fields: [{ value: whole }, { name: step.name, value: part }], type };
  if (step.kind === "element") return call(member(whole, "with"), [literal(step.index), part], undefined, type);
  return operation("listSet", [whole, step.index, part], step.span, type);
}
