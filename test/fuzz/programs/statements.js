// Random blocks: variables, aliases of them, and updates at depth.
import { ARITHMETIC, at, Data, debug, Keyed, replaced, some, Tuple } from "../values.js";
import { act } from "./actors.js";
import { provided } from "./capabilities.js";
import { changing } from "./changes.js";
import { anyType, declare, deeper, inFocus, nameFor, patternFor } from "./context.js";
import { braced, CONTROL_FORMS, caught } from "./control.js";
import { call, expression, grown, indexFor, operand, partOf, partsWithin } from "./expressions.js";
import { binding } from "./patterns.js";
import { evaluate, machine, node, strict, variable } from "./tree.js";
import { INT, isData, make, VOID } from "./types.js";

export function block(
  outer,
  type,
  result = (cx) => expression(cx, type),
  most = outer.depth * (outer.program.isDense ? 3 : 1) + 2,
) {
  const { dice } = outer;
  const statements = [];
  let cx = outer;
  for (let left = Math.min(most, dice.between(1, Math.max(1, most))); left > 0; left--) {
    if (statements.length > 0 && cx.program.budget < -3) break;
    cx.program.budget -= 0.5;
    const inside = { ...cx, isTail: false };
    const made = dice.first(STATEMENTS, inside);
    statements.push(made);
    cx = declare(cx, ...(made.declares ?? []));
  }
  // An update that wrongly reaches an alias shows only if the alias is read afterwards.
  const own = cx.variables.filter((one) => !outer.variables.includes(one)).flatMap(contents);
  statements.push(...own.filter(() => dice.chance(cx.program.watchfulness)).map(printing));
  return sequence(type, statements, type === VOID ? undefined : result(cx));
}

function sequence(type, statements, result) {
  const show = (...texts) => {
    const lines = texts
      .map((text, at) => (at < statements.length ? `${text};` : text))
      .filter((line) => line !== "();");
    return lines.length === 0 ? "()" : lines.length === 1 && type !== VOID ? lines[0] : braced(lines);
  };
  const run = (scope, ...children) => {
    const inner = new Map(scope);
    return children.map((child) => evaluate(child, inner)).at(-1);
  };
  return node(type, result ? [...statements, result] : statements, show, run);
}

/** What can be printed of a variable: itself, or what it gives when called or run. */
function contents(one) {
  const { kind, args } = one.type;
  const read = (type, suffix, apply) =>
    isData(type) ? [strict(type, [variable(one)], (text) => text + suffix, apply, { atom: true })] : [];
  if (kind === "function" && args.length === 1) return read(args[0], "()", (f) => f());
  if (kind === "Actor") return read(INT, ".act(3)", (actor) => act(actor, 3n));
  if (kind === "Iterator") return read(make("list", args[0]), ".to_list()", (items) => [...items()]);
  return isData(one.type) ? [variable(one)] : [];
}

function repeated(body, rounds = 3) {
  const run = (scope, child) => {
    for (let round = 0; round < rounds; round++) evaluate(child, scope);
  };
  return node(VOID, [body], (text) => `for _ in 0..${rounds} do ${text}`, run);
}

function printing(value) {
  const apply = (result) => void machine.printed.push(debug(result));
  return strict(VOID, [value], (text) => `print(msg: ${text}.debug())`, apply, { atom: true });
}

function bind(pattern, value, declares, annotation) {
  return node(
    VOID,
    [value],
    (text) => `let ${pattern.text}${annotation ? `: ${annotation.text}` : ""} = ${text}`,
    (scope, child) => void pattern.test(evaluate(child, scope), scope),
    { statement: true, declares, hints: Boolean(annotation) },
  );
}

function newVariable(cx, value) {
  const { type } = value;
  const name = nameFor(cx, type);
  const isAnnotated = type.kind === "Iterator" || cx.dice.chance(0.6);
  return bind(binding(name), value, [{ name, type, isMutable: true }], isAnnotated && type);
}

const HOLDERS = [
  ["function", (text) => `() -> ${text}`, (value) => () => value],
  ["function", (text) => `() -> ${text}`, (value) => () => value],
  ["list", (text) => `[${text}]`, (value) => [value]],
  ["Option", (text) => `Some(${text})`, some],
  ["list", (text) => `kept(${text}, 1)`, (value) => [value]],
  ["Option", (text) => `kept(${text}, 0).first()`, some],
];

const holding = (value, [kind, show, apply]) =>
  strict(make(kind, value.type), [value], show, apply, { statement: true });

function alias(cx) {
  const original = inFocus(cx) ?? cx.dice.pick(cx.variables);
  if (!original) return undefined;
  const isHeld = isData(original.type) && cx.dice.chance(cx.focus ? 0.6 : 0.35);
  return newVariable(cx, isHeld ? holding(variable(original), cx.dice.pick(HOLDERS)) : variable(original));
}

function destructuring(cx) {
  const type = cx.dice.chance(0.5) ? make("tuple", anyType(cx), anyType(cx)) : anyType(cx);
  const [pattern, bound] = patternFor(cx, type, { total: true });
  const declares = bound.map((one) => ({ ...one, isMutable: true }));
  return bind(pattern, operand(cx, type), declares, type);
}

export function read(whole, key) {
  return Array.isArray(whole) ? at(whole, key) : (whole.fields ?? whole.items)[key];
}

export function written(whole, [key, ...rest], value) {
  if (key === undefined) return value;
  if (whole instanceof Keyed) return whole.insert(key, value);
  const part = written(read(whole, key), rest, value);
  if (whole instanceof Data) return whole.with({ [key]: part });
  return whole instanceof Tuple ? new Tuple(whole.items.with(key, part)) : replaced(whole, key, part);
}

/** Indexes are evaluated first and the value next; the variable is then updated as it is by that time. */
function assignment(cx) {
  const { dice } = cx;
  const root = inFocus(cx, true) ?? dice.pick(cx.variables.filter(({ isMutable }) => isMutable).slice(-4));
  if (!root) return undefined;
  const keys = [];
  const indexes = [];
  let place = variable(root);
  let { type } = root;
  while (place && dice.chance(0.55)) {
    const part = type.kind === "map" ? [type.args[1]] : dice.pick(partsWithin(type));
    if (!part) break;
    keys.push(part[1]);
    if (part[1] === undefined) indexes.push(type.kind === "map" ? operand(cx, type.args[0]) : indexFor(cx));
    place = type.kind === "map" ? undefined : partOf(place, part, indexes.at(-1));
    [type] = part;
  }
  const sign = place && type === INT && dice.chance(0.5) ? dice.pick(["+", "+", "-", "*", "%", "^"]) : "";
  const value = place && !sign && type.kind !== "Iterator" ? grown(cx, place) : operand(cx, type);
  const show = (...texts) => {
    const path = keys.map((key) => (key === undefined ? `[${texts.shift()}]` : `.${key}`));
    return `${root.name}${path.join("")} ${sign}= ${texts[0]}`;
  };
  const run = (scope, ...children) => {
    const cell = scope.get(root.name);
    const path = keys.map((key) => key ?? evaluate(children.shift(), scope));
    const old = sign && path.reduce(read, cell.value);
    const given = evaluate(children[0], scope);
    cell.value = written(cell.value, path, sign ? ARITHMETIC[sign](old, given) : given);
  };
  return node(VOID, [...indexes, value], show, run, { statement: true });
}

/** A call of a method that changes `self`. Among a method's arguments it would also put off reading the receiver. */
function noting(cx) {
  if (cx.isArgument) return undefined;
  const root = cx.dice.pick(
    cx.variables.filter(({ isMutable, type }) => isMutable && /^(?:Bag|Grid|\[Bag\])$/.test(type.text)),
  );
  if (!root) return undefined;
  const [step, path] = { Bag: ["", []], Grid: [".bag", ["bag"]], list: ["[0]", [0n]] }[root.type.kind];
  const run = (scope, argument) => {
    const cell = scope.get(root.name);
    const bag = path.reduce(read, cell.value);
    const n = evaluate(argument, scope);
    const items = [...bag.fields.items, n];
    cell.value = written(cell.value, path, bag.with({ items, names: bag.fields.names.insert("n", n) }));
    machine.printed.push(`${items.length}`);
  };
  const argument = cx.dice.pick(cx.variables.filter(({ type }) => type === INT));
  return (
    argument &&
    node(VOID, [variable(argument)], (text) => `print(msg: str(${root.name}${step}.note(${text})))`, run, {
      statement: true,
    })
  );
}

/** A short loop: an update in place matters only from the second time round. */
function repetition(cx) {
  if (cx.program.budget-- <= 0 || cx.depth <= 0 || !cx.variables.some(({ isMutable }) => isMutable)) return undefined;
  const targets = cx.targets.map((target) => ({ ...target, needsLabel: true }));
  return repeated(block({ ...deeper(cx), targets }, VOID, undefined, 5));
}

/** Round after round: a variable is updated, something takes hold of it, it is updated again, and the holder is read. */
function temptation(outer) {
  const { dice } = outer;
  const type = anyType(outer, (one) => isData(one) && /[[{]|Set|Bag|Grid/.test(one.text));
  if (!type || outer.depth <= 0 || outer.program.budget-- <= 0) return undefined;
  const opening = newVariable(outer, expression({ ...outer, depth: 0 }, type));
  const [root] = opening.declares;
  let cx = { ...declare(outer, root), depth: 1, targets: [], focus: root };
  const updates = () => dice.some(1, 2, () => assignment(cx));
  const before = updates();
  const holders = dice.some(1, 2, () => {
    const passed = dice.chance(0.4) && call(cx, anyType(cx), undefined);
    const made =
      passed || dice.chance(0.3) ? newVariable(cx, passed || expression({ ...cx, depth: 2 }, anyType(cx))) : alias(cx);
    cx = declare(cx, ...made.declares);
    return made;
  });
  const after = dice.chance(0.2) ? [attempt({ ...cx, depth: 2 })] : updates();
  const reads = [
    ...cx.variables.filter((one) => holders.some(({ declares }) => declares[0] === one)),
    ...(dice.chance(0.5) && cx.variables.includes(root) ? [root] : []),
  ];
  const round = sequence(VOID, [
    ...before,
    ...holders,
    ...after.filter(Boolean),
    ...reads.flatMap(contents).map(printing),
  ]);
  return sequence(VOID, [
    opening,
    repeated(round, dice.isLong && dice.chance(0.15) ? 40 : 3),
    printing(variable(root)),
  ]);
}

/** Every version of a variable is kept, and they are read, and branched from, in no order. */
function history(outer) {
  const { dice } = outer;
  const type = dice.isLong && anyType(outer, (one) => isData(one) && /[[{]|Set|Bag|Grid/.test(one.text));
  if (!type || outer.depth <= 0 || outer.program.budget-- <= 0) return undefined;
  const opening = newVariable(outer, expression({ ...outer, depth: 0 }, type));
  const [root] = opening.declares;
  const cx = { ...declare(outer, root), depth: 1, targets: [], exit: undefined, focus: root };
  const [name, rounds, stride] = [`v${cx.program.names++}`, dice.pick([4, 9]), dice.between(2, 7)];
  const show = (update) =>
    braced([
      `let ${name} = [${root.name}];`,
      `for round in 0..${rounds} do ${braced([
        `if round % 3 == 2 then ${root.name} = ${name}[round * ${stride} % ${name}.len()];`,
        `${update};`,
        `${name} = ${name}.push(${root.name});`,
      ])};`,
      `for round in 0..=${rounds} do print(msg: ${name}[round * ${stride} % ${name}.len()].debug());`,
    ]);
  const run = (scope, update) => {
    const cell = scope.get(root.name);
    const versions = [cell.value];
    const version = (round) => versions[(round * stride) % versions.length];
    for (let round = 0; round < rounds; round++) {
      if (round % 3 === 2) cell.value = version(round);
      evaluate(update, scope);
      versions.push(cell.value);
    }
    for (let round = 0; round <= rounds; round++) machine.printed.push(debug(version(round)));
  };
  const update = sequence(
    VOID,
    dice.some(1, 3, () => assignment(cx)),
  );
  return sequence(VOID, [opening, node(VOID, [update], show, run)]);
}

/** A variable, something that takes hold of it, and a call that changes it. */
function changed(outer) {
  const signature = outer.program.budget-- > -3 && outer.dice.pick(outer.program.changers);
  if (!signature || outer.isArgument) return undefined;
  const opening = newVariable(outer, expression({ ...outer, depth: 0 }, signature.params[0].type));
  const [root] = opening.declares;
  const cx = { ...declare(outer, root), depth: 1, focus: root };
  const holder = alias(cx);
  const inside = declare(cx, ...holder.declares);
  const call = changing(inside, VOID);
  const reads = inside.variables.filter((one) => one === root || one === holder.declares[0]).flatMap(contents);
  return call && sequence(VOID, [opening, holder, call, ...reads.map(printing)]);
}

/** Updates that a panic may cut short. */
function attempt(cx) {
  const body = caught(undefined, block({ ...deeper(cx), targets: [], exit: undefined }, VOID));
  const report = (outcome) => void machine.printed.push(outcome.fields.error ?? "fine");
  return strict(VOID, [body], (text) => `print(msg: ${text}.err() ?? "fine")`, report, { atom: true });
}

const STATEMENTS = [
  [6, (cx) => newVariable(cx, operand(cx, anyType(cx)))],
  [1, (cx) => newVariable(cx, operand(cx, make("Iterator", anyType(cx))))],
  [4, (cx) => alias(cx)],
  [1, (cx) => destructuring(cx)],
  [3, (cx) => noting(cx)],
  [5, (cx) => repetition(cx)],
  [9, (cx) => temptation(cx)],
  [14, (cx) => assignment(cx)],
  [6, (cx) => history(cx)],
  [10, (cx) => changed(cx)],
  [8, (cx) => changing(cx, VOID)],
  [3, (cx) => cx.depth > 0 && cx.program.budget > 0 && provided(cx, VOID)],
  [2, (cx) => printing(operand(cx, anyType(cx, isData) ?? INT))],
  [7, (cx) => cx.depth > 0 && cx.program.budget > 0 && cx.dice.first(CONTROL_FORMS, cx, VOID)],
  [1, (cx) => cx.depth > 0 && cx.program.budget > 0 && attempt(cx)],
];
