import {
  type Block,
  call,
  callRuntime,
  element,
  literal,
  mapStatement,
  member,
  type UpdateStep,
  use,
  type Value,
} from "../lower/index.ts";

/** `a.b[i] = v` becomes `a = { ...a, b: listSet(a.b, i, v) }`. */
export function copyOnUpdate(block: Block): Block {
  return block.map((statement) => {
    if (statement.kind !== "update") return mapStatement(statement, (value) => value, copyOnUpdate);
    const { variable, steps, value, span } = statement;
    return { kind: "assign", variable, value: changed(use(variable), steps, value), span };
  });
}

function changed(whole: Value, [step, ...rest]: readonly UpdateStep[], value: Value): Value {
  if (!step) return value;
  switch (step.kind) {
    case "field":
      return {
        kind: "object",
        fields: [{ value: whole }, { name: step.name, value: changed(member(whole, step.name), rest, value) }],
        type: whole.type,
      };
    case "element":
      return call(
        member(whole, "with"),
        [literal(step.index), changed(element(whole, step.index), rest, value)],
        undefined,
        whole.type,
      );
    case "listIndex":
      return callRuntime(
        "listSet",
        [whole, step.index, changed(callRuntime("at", [whole, step.index], step.span), rest, value)],
        step.span,
        whole.type,
      );
    case "mapKey":
      return callRuntime(
        "mapInsert",
        [whole, step.key, value, ...(step.keys ? [step.keys] : [])],
        step.span,
        whole.type,
      );
  }
}
