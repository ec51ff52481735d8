// Functions with a `mut` parameter and methods that change `self`, and the calls that write their changes back.
import { anyType, declare, nameFor } from "./context.js";
import { leaving } from "./control.js";
import { operand, partsWithin } from "./expressions.js";
import { block, read, written } from "./statements.js";
import { evaluate, machine, node } from "./tree.js";
import { fieldsOf, isData, VOID } from "./types.js";

export function changer(cx) {
  const { dice, program } = cx;
  const receiver = dice.chance(0.6) && anyType(cx, ({ kind }) => ["Bag", "Grid", "Point"].includes(kind));
  const type = receiver || anyType(cx, isData);
  if (!type) return undefined;
  const changed = { name: receiver ? "self" : nameFor(cx, type), type, isMutable: true };
  const params = [changed];
  for (const other of dice.some(0, 2, () => anyType(cx)))
    params.push({ name: nameFor(cx, other, params), type: other });
  // A method that gives a value of its own type changes only a copy.
  const result = (dice.chance(0.6) && anyType(cx, (one) => !receiver || !one.text.includes(type.text))) || VOID;
  const signature = {
    name: `change${program.changers.length}`,
    params,
    result,
    isMethod: Boolean(receiver),
    isChanger: true,
  };
  const exit = ["Option", "Result"].includes(result.kind) ? result : undefined;
  program.budget = dice.pick(program.budgets.slice(0, 2));
  const body = block({ ...declare(cx, ...params), exit, focus: changed }, result);
  const first = receiver ? dice.pick(["self", "mut self"]) : `mut ${changed.name}: ${type.text}`;
  const list = [first, ...params.slice(1).map((one) => `${one.name}: ${one.type.text}`)].join(", ");
  const head = `pub @${signature.name} (${list}) -> ${result.text}${program.suspends ? " uses Async" : ""}`;
  const show = (text) => (receiver ? `impl ${type.text} { ${head} = ${text}; }` : `${head} = ${text};`);
  const run = (scope, child) => {
    machine.functions.set(signature.name, (cells) => {
      const inner = new Map([...scope, ...params.map(({ name }, at) => [name, cells[at]])]);
      return leaving(() => evaluate(child, inner));
    });
  };
  program.changers.push(signature);
  return node(VOID, [body], show, run, { statement: true, signature });
}

/** The paths of fields and elements that lead from a value of this type to one of the wanted type. */
function pathsTo(wanted, type) {
  const parts = fieldsOf(type) || type.kind === "tuple" ? partsWithin(type) : [];
  return [
    ...(type === wanted ? [[]] : []),
    ...parts.flatMap(([inner, key]) => pathsTo(wanted, inner).map((path) => [key, ...path])),
  ];
}

/** Among a method's arguments it would also put off reading the receiver. */
export function changing(outer, type) {
  const { dice, program, variables } = outer;
  const signature =
    !outer.isArgument && dice.pick(program.changers.filter(({ result }) => type === VOID || result === type));
  if (!signature) return undefined;
  const [changed, ...others] = signature.params;
  const places = variables.flatMap((root) =>
    root.isMutable ? pathsTo(changed.type, root.type).map((path) => [root, path]) : [],
  );
  const [root, path] = dice.pick(places) ?? [];
  if (!root) return undefined;
  const fixed = variables.map((one) => (one === root ? { ...one, isMutable: false } : one));
  const args = others.map((param) => operand({ ...outer, variables: fixed, isArgument: true }, param.type));
  const place = [root.name, ...path].join(".");
  const isLast = dice.chance(0.3);
  const show = (...texts) => {
    const labelled = texts.map((text, at) => `${others[at].name}: ${text}`);
    const list = isLast ? [...labelled, `${changed.name}: ${place}`] : [place, ...texts];
    const call = signature.isMethod
      ? `${place}.${signature.name}(${texts.join(", ")})`
      : `${signature.name}(${list.join(", ")})`;
    return type === signature.result ? call : `{ let _ = ${call}; }`;
  };
  const run = (scope, ...children) => {
    const given = children.map((child) => ({ value: evaluate(child, scope) }));
    const variable = scope.get(root.name);
    const cell = { value: path.reduce(read, variable.value) };
    const result = machine.functions.get(signature.name)([cell, ...given]);
    variable.value = written(variable.value, path, cell.value);
    return type === VOID ? undefined : result;
  };
  return node(type, args, show, run);
}
