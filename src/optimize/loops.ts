/** Small gains in code that runs often. */
import { listOf, resolved, STR } from "../check/index.ts";
import {
  assignedIn,
  type Block,
  callRuntime,
  eachStatement,
  isPure,
  mapOperands,
  mapStatement,
  member,
  type Statement,
  store,
  type Value,
  type Variable,
} from "../lower/index.ts";
import { expand, fieldsOf, helperOf, isLoop, isPlain, same } from "./rewrite.ts";

/** A string that a loop indexes or measures, and does not change, is looked through once, before the loop. */
export function measureStringsOnce(body: Block): Block {
  return body.flatMap((statement): Block => {
    if (!isLoop(statement)) return [mapStatement(statement, same, measureStringsOnce)];
    const changing = assignedIn([statement]);
    eachStatement([statement], (one) => {
      if ("variable" in one) changing.add(one.variable);
      if (one.kind === "try" && one.handler) changing.add(one.handler.variable);
    });
    const out: Statement[] = [];
    const known = { charAt: new Map<Variable, Value>(), byteLength: new Map<Variable, Value>() };
    const inValue = (value: Value): Value => {
      const name = helperOf(value);
      if (value.kind !== "call" || (name !== "charAt" && name !== "byteLength")) return mapOperands(value, inValue);
      const [text, index] = value.args;
      if (text.kind !== "variable" || changing.has(text.variable)) return mapOperands(value, inValue);
      const { variable } = text;
      const measure = index ? callRuntime("codePoints", [text], undefined, listOf(STR)) : value;
      const held = known[name].get(variable) ?? store(measure, `${variable.name}${index ? "Chars" : "Length"}`, out);
      known[name].set(variable, held);
      return index ? callRuntime("at", [held, inValue(index)], value.span, value.type) : held;
    };
    const inBlock = (block: Block): Block => block.map((one) => mapStatement(one, inValue, inBlock));
    const [loop] = inBlock([statement]);
    return [...out, mapStatement(loop, same, measureStringsOnce)];
  });
}

/** More than this would bury what changes. */
const MOST_FIELDS = 12;

/** V8 builds `{ x: p.x, y }` several times as fast as `{ ...p, y }`. */
export function spellOutFields(body: Block, isHot: boolean): Block {
  return expand(
    body,
    (value, _, { inLoop }) => {
      if (value.kind !== "object" || !(isHot || inLoop)) return value;
      const [source, ...given] = value.fields;
      const type = value.type && resolved(value.type);
      const isOwn = type?.kind === "named" && !type.def.symbol?.module.standardName;
      const fields =
        isOwn && source?.name === undefined && source && isPlain(source.value) ? fieldsOf(type) : undefined;
      if (!fields || fields.length > MOST_FIELDS || given.some(({ name }) => name === undefined)) return value;
      const spelt = fields.map(
        ({ name, type: part }) =>
          given.findLast((one) => one.name === name) ?? { name, value: member(source.value, name, part) },
      );
      const [before, after] = [given, spelt].map((all) => all.filter((field) => !isPure(field.value)));
      return before.every((field, at) => field === after[at]) ? { ...value, fields: spelt } : value;
    },
    false,
  );
}
