/** Small gains in code that runs often. */
import { listOf, resolved, STR } from "../check/index.ts";
import {
  type Block,
  call,
  callRuntime,
  eachStatement,
  isPure,
  literal,
  mapOperands,
  mapStatement,
  member,
  reads,
  type Statement,
  type StatementOf,
  store,
  type Value,
  type Variable,
} from "../lower/index.ts";
import { expand, fieldsOf, helperOf, isLoop, isPlain, isSame, same } from "./rewrite.ts";

export const HOISTED = /^(?:charAt|byteLength|divide|floorDivide|remainder)$/;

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
      const value = mapOperands(original, inValue);
      const name = helperOf(value) ?? "";
      const [first, second] = value.kind === "call" && HOISTED.test(name) ? value.args : [];
      if (first?.kind !== "variable" || changing.has(first.variable)) return value;
      if (name === "byteLength") return hoisted(first.variable, "Length", value);
      if (name === "charAt") {
        const points = hoisted(first.variable, "Chars", callRuntime("codePoints", [first], undefined, listOf(STR)));
        return callRuntime("at", [points, second], value.span, value.type);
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

/** More than this would bury what changes. */
const MOST_FIELDS = 12;

/** V8 builds `{ x: p.x, y }` several times as fast as `{ ...p, y }`. */
export function spellOutFields(body: Block, isHot: boolean): Block {
  return expand(
    body,
    (value, out, { inLoop }) => {
      if (value.kind !== "object" || !(isHot || inLoop)) return value;
      const [source, ...given] = value.fields;
      const type = value.type && resolved(value.type);
      const isOwn = type?.kind === "named" && !type.def.symbol?.module.standardName;
      const fields = isOwn && source && source.name === undefined ? fieldsOf(type) : undefined;
      if (!fields || fields.length > MOST_FIELDS || given.some(({ name }) => name === undefined)) return value;
      const chosen = fields.map(({ name }) => given.findLast((one) => one.name === name));
      const [before, after] = [given, chosen].map((all) => all.filter((field) => field && !isPure(field.value)));
      if (before.some((field, at) => field !== after[at])) return value;
      const old = isPlain(source.value) ? source.value : out && store(source.value, "old", out);
      if (!old) return value;
      return {
        ...value,
        fields: fields.map(({ name, type: part }, at) => chosen[at] ?? { name, value: member(old, name, part) }),
      };
    },
    false,
  );
}

/** `for _ in 0..n yield 0` makes its list at its full length, at once. */
export function fillAtOnce(body: Block): Block {
  const out: Statement[] = [];
  for (const statement of body) {
    const [list, value] = (statement.kind === "for" && filling(statement)) || [];
    const at = list ? out.findLastIndex((one) => one.kind !== "let" || one.variable === list) : -1;
    const declaration = out[at];
    const isEmpty =
      declaration?.kind === "let" && declaration.value?.kind === "array" && declaration.value.items.length === 0;
    if (value && isEmpty) out.splice(at, 1);
    out.push(value && isEmpty ? { ...declaration, value } : mapStatement(statement, same, fillAtOnce));
  }
  return out;
}

function filling({
  variable,
  start,
  test,
  next,
  body,
}: StatementOf<"for">): [list: Variable, value: Value] | undefined {
  const push = body.length === 1 && body[0].kind === "evaluate" ? body[0].value : undefined;
  if (push?.kind !== "call" || push.callee.kind !== "member" || push.callee.name !== "push") return undefined;
  const [list, [item]] = [push.callee.object, push.args];
  const counts = next.kind === "binary" && next.operator === "+" && isSame(next.right, literal(1));
  if (list.kind !== "variable" || !counts || test?.kind !== "binary" || start.kind !== "literal") return undefined;
  if (!isPlain(item) || reads(item, (one) => one === variable)) return undefined;
  const count = callRuntime("countFrom", [literal(Number(start.value) - Number(test.operator === "<=")), test.right]);
  const empty: Value = { kind: "new", callee: { kind: "host", name: "Array" }, args: [count], type: list.type };
  return [list.variable, call(member(empty, "fill"), [item], push.span, list.type)];
}
