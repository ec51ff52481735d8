import { STR } from "../check/index.ts";
import {
  type Block,
  binary,
  callRuntime,
  eachStatement,
  mapOperands,
  mapStatement,
  type Operator,
  type Statement,
  store,
  type Value,
  type Variable,
} from "../lower/index.ts";
import { isLoop, isRepeatable, same } from "./rewrite.ts";

export const HOISTED: readonly Operator[] = ["charAt", "byteLength", "divide", "floorDivide", "remainder"];

/**
 * What cannot panic, and is the same on every pass, is worked out before the loop: the length and the characters of
 * a string, and a division by a constant. V8 hoists nothing from a loop that has a slow path which has never run.
 */
export function hoistInvariants(body: Block): Block {
  return body.flatMap((statement): Block => {
    if (!isLoop(statement)) return [mapStatement(statement, same, hoistInvariants)];
    const changing = new Set<Variable>();
    eachStatement([statement], (one) => {
      if ("variable" in one) changing.add(one.variable);
      if (one.kind === "try" && one.handler) changing.add(one.handler.variable);
    });
    const out: Statement[] = [];
    const known = new Map<Variable, Map<string, Value>>();
    const hoisted = (variable: Variable, name: string, value: Value): Value => {
      const held = known.get(variable)?.get(name) ?? store(value, `${variable.name}${name}`, out);
      known.set(variable, (known.get(variable) ?? new Map<string, Value>()).set(name, held));
      return held;
    };
    const inValue = (original: Value): Value => {
      // The slow way of an index that an outer loop has hoisted.
      if (original.kind === "binary" && original.operator === "??") return original;
      const value = mapOperands(original, inValue);
      if (value.kind !== "operation" || !HOISTED.includes(value.operator)) return value;
      const {
        operator: name,
        args: [first, second],
      } = value;
      if (first?.kind !== "variable" || changing.has(first.variable)) return value;
      if (name === "byteLength") return hoisted(first.variable, "Length", value);
      if (name === "charAt") {
        if (!isRepeatable(second)) return value;
        const object = hoisted(first.variable, "Chars", callRuntime("codePoints", [first], undefined, STR));
        return { ...binary("??", { kind: "index", object, index: second, type: STR }, value), type: STR };
      }
      const divisor = second.kind === "literal" && typeof second.value === "number" ? second.value : 0;
      const word = name === "remainder" ? "Mod" : name === "divide" ? "Over" : "Div";
      return divisor > 0 ? hoisted(first.variable, `${word}${divisor}`, value) : value;
    };
    const inBlock = (block: Block): Block => block.map((one) => mapStatement(one, inValue, inBlock));
    const [loop] = inBlock([statement]);
    return [...out, mapStatement(loop, same, hoistInvariants)];
  });
}
