// Random expressions of a given type. Those that jump or loop are in control.js.
import { at, debug, mapOf, NONE, Panic, some, Tuple } from "../values.js";
import { metered, provided } from "./capabilities.js";
import { changing } from "./changes.js";
import { anyType, constantOf, declare, deeper, inFocus, nameFor } from "./context.js";
import { CONTROL_FORMS, leaving } from "./control.js";
import { OPERATIONS } from "./operations.js";
import { block } from "./statements.js";
import { evaluate, literal, machine, node, strict, variable } from "./tree.js";
import * as Types from "./types.js";

const { BOOL, INT, T, fieldsOf, isConcrete, isData, isEquatable, isOrdered, substitute, unify } = Types;

export function expression(cx, type) {
  const { dice } = cx;
  if (cx.isTail && cx.recursion && dice.chance(0.4)) return call(cx, type, undefined, cx.recursion.group);
  const isLeaf = cx.depth <= 0 || dice.chance(cx.program.isDense ? 0.45 : 0.15) || cx.program.budget-- <= 0;
  if (type.kind === "Iterator")
    return (dice.chance(0.3) && known(cx, type)) || operation(isLeaf ? { ...cx, depth: 0 } : cx, type);
  if (isLeaf && type === INT && cx.program.hasCapabilities && cx.depth >= 0 && dice.chance(0.2))
    return metered(cx, type);
  if (isLeaf) return (dice.chance(0.85) && known(cx, type)) || built(cx, type);
  return dice.chance(0.7) ? dice.first(FORMS, cx, type) : dice.first(CONTROL_FORMS, cx, type);
}

export const operand = (cx, type) => expression(deeper(cx), type);

/** Mostly a change to `base`, which is what an optimiser would like to make in place. */
export function grown(cx, base) {
  const { dice } = cx;
  const { type } = base;
  if (dice.chance(0.15) || cx.depth < -1) return expression(cx, type);
  const changed = (dice.chance(0.3) && call(cx, type, base)) || respread(cx, type, base) || operation(cx, type, base);
  return changed && dice.chance(0.1) ? grown(deeper(cx), changed) : (changed ?? base);
}

export function indexFor(cx) {
  const counter = cx.dice.pick(cx.variables.filter((one) => one.isCounter));
  if (counter && cx.dice.chance(0.6)) return variable(counter);
  return cx.dice.chance(0.1)
    ? operand(cx, INT)
    : literal(INT, BigInt(cx.dice.between(0, cx.dice.isLong && cx.dice.chance(0.3) ? 17 : 1)));
}

/** The parts of a value of this type that have a path: `[type, field name or tuple position or nothing]`. */
export function partsWithin(type) {
  if (type.kind === "list") return [[type.args[0]]];
  if (type.kind === "tuple") return type.args.map((inner, position) => [inner, position]);
  return (fieldsOf(type) ?? []).map(([name, inner]) => [inner, name]);
}

export function partOf(whole, [type, key], index) {
  if (key === undefined) return strict(type, [whole, index], (list, i) => `${list}[${i}]`, at, { atom: true });
  const read = (value) => (value.fields ?? value.items)[key];
  return strict(type, [whole], (text) => `${text}.${key}`, read, { atom: true });
}

/** A variable, or a path into one. */
function known(cx, type) {
  const paths = (inner, path) => [
    ...(inner === type ? [path] : []),
    ...partsWithin(inner).flatMap((part) => paths(part[0], [...path, part])),
  ];
  const focus = inFocus(cx);
  const near = focus ? paths(focus.type, [focus]) : [];
  const all = near.length > 0 ? near : cx.variables.flatMap((one) => paths(one.type, [one]));
  const [root, ...steps] =
    cx.dice.pick(cx.dice.chance(0.6) ? all.filter((path) => path.length === 1) : []) ?? cx.dice.pick(all) ?? [];
  return root && steps.reduce((whole, part) => partOf(whole, part, indexFor({ ...cx, depth: 0 })), variable(root));
}

/** A literal, or a constructor applied to operands. */
function built(cx, type) {
  const { dice } = cx;
  if (type === T) return variable({ name: "seed", type });
  if (type.kind === "function") return lambda(cx, type);
  if (type.kind === "Actor")
    return operation(cx, type, undefined, ({ params, result }) => result === type && params.length === 1);
  const isScalar = ["int", "float", "bool", "str"].includes(type.kind);
  if (isScalar || (isConcrete(type) && (cx.depth <= 0 || dice.chance(0.3)))) return literal(type, constantOf(cx, type));
  const operands = (types) => types.map((inner) => operand(cx, inner));
  const listed =
    (open, close) =>
    (...texts) =>
      `${open}${texts.join(", ")}${close}`;
  if (type.kind === "list")
    return strict(type, operands(dice.some(2, 3, () => type.args[0])), listed("[", "]"), (...items) => items, {
      atom: true,
    });
  if (type.kind === "tuple")
    return strict(type, operands(type.args), listed("(", ")"), (...items) => new Tuple(items), { atom: true });
  if (type.kind === "map")
    return strict(
      type,
      operands(type.args),
      (key, value) => `{[${key}]: ${value}}`,
      (...entry) => mapOf([entry]),
    );
  if (type.kind === "Set") return operation(cx, type, undefined, ({ text }) => text === "$0.collect()");
  if (fieldsOf(type)) {
    const fields = dice.shuffled(fieldsOf(type));
    const blank = Types.construct({ name: type.kind, fields: fieldsOf(type) }, []);
    return withFields(type, [], fields, operands(fields.map(([, inner]) => inner)), () => blank);
  }
  const variant = dice.pick(Types.variantsOf(type));
  const parts = operands(variant.fields.map(([, inner]) => inner));
  const show = parts.length > 0 ? listed(`${variant.name}(`, ")") : () => variant.name;
  const open = type.kind === "Result" || variant.name === "None";
  return strict(type, parts, show, (...values) => Types.construct(variant, values), { open, atom: true });
}

function withFields(type, spread, fields, values, start) {
  const labels = [...spread.map(() => "..."), ...fields.map(([name]) => `${name}: `)];
  return strict(
    type,
    [...spread, ...values],
    (...texts) => `${type.kind} { ${texts.map((text, position) => labels[position] + text).join(", ")} }`,
    (...all) =>
      start(all[0]).with(Object.fromEntries(fields.map(([name], position) => [name, all[position + spread.length]]))),
  );
}

function respread(cx, type, given) {
  if (!fieldsOf(type)) return undefined;
  const base = given ?? operand(cx, type);
  const fields = cx.dice.shuffled(fieldsOf(type)).slice(0, cx.dice.between(1, 2));
  const values = fields.map(([name, inner]) =>
    base.children.length < 2 ? grown(deeper(cx), partOf(base, [inner, name])) : operand(cx, inner),
  );
  return withFields(type, [base], fields, values, (old) => old);
}

/** A body for a function or a lambda. One that returns the type of a parameter tends to update it. */
export function bodyFor(cx, type, params) {
  const same = cx.dice.pick(params.filter((one) => one.type === type));
  const result = (inner) => {
    const isVisible = same && inner.variables.some(({ name, type }) => name === same.name && type === same.type);
    return isVisible && !inner.recursion && cx.dice.chance(0.7)
      ? grown(inner, variable(same))
      : expression(inner, type);
  };
  return cx.depth > 0 && cx.dice.chance(cx.depth > 2 ? 0.75 : 0.3) ? block(cx, type, result) : result(cx);
}

export function lambda(cx, type, isInferred = false) {
  const result = type.args.at(-1);
  const params = [];
  for (const inner of type.args.slice(0, -1)) params.push({ name: nameFor(cx, inner, params), type: inner });
  const canExit = ["Option", "Result"].includes(result.kind) && cx.dice.chance(0.5);
  const variables = cx.variables.map((one) => ({ ...one, isMutable: false }));
  const inside = declare({ ...deeper(cx), variables, targets: [], exit: canExit ? result : undefined }, ...params);
  const head = params.map((one) => (isInferred && !canExit ? one.name : `${one.name}: ${one.type.text}`)).join(", ");
  return node(
    type,
    [bodyFor(inside, result, params)],
    (body) => `(${head}) -> ${canExit ? `${result.text} = ` : ""}${body}`,
    (scope, body) => {
      const captured = [...scope].map(([name, { value }]) => [name, { value }]);
      return (...args) => {
        const given = params.map(({ name }, position) => [name, { value: args[position] }]);
        return leaving(() => evaluate(body, new Map([...captured, ...given])));
      };
    },
  );
}

const isStorable = ({ kind }) => kind !== "Iterator";
const VARIABLES = { A: isStorable, B: isStorable, D: isEquatable, K: isOrdered };
const CHOICES = OPERATIONS.map((entry) => [entry.weight, (attempt) => attempt(entry)]);

function operation(outer, type, base, test = () => true) {
  const cx = { ...outer, isArgument: true };
  const { dice } = cx;
  return dice.first(CHOICES, (entry) => {
    const { params, result, text, apply } = entry;
    const bound = {};
    const names = Object.keys(VARIABLES);
    if (entry.feature && !cx.program.features.includes(entry.feature)) return undefined;
    if (!test(entry) || !unify(result, type, names, bound)) return undefined;
    if (type.kind === "Iterator" && cx.depth <= 0 && (text !== "$0.iter()" || params[0].kind !== "list"))
      return undefined;
    if (names.some((name) => bound[name] && !VARIABLES[name](bound[name]))) return undefined;
    const basePosition = base ? params.indexOf(result) : -1;
    if (base && basePosition < 0) return undefined;
    if (["Iterator", "list"].includes(params[0].kind) && dice.chance(0.15))
      bound.B ??= Types.make("tuple", INT, anyType(cx));
    for (const name of names) bound[name] ??= anyType(cx, VARIABLES[name]) ?? INT;
    const operands = params.map((param, position) => {
      const wanted = substitute(param, bound);
      if (position === basePosition) return base;
      if (param.kind === "index") return indexFor(cx);
      if (param.kind === "function" && (param.args.at(-1).kind === "Iterator" || dice.chance(0.8)))
        return lambda(cx, wanted, dice.chance(0.7));
      // A chain of adapters is long, so it does not count towards the depth in full.
      return expression(param.kind === "Iterator" && dice.chance(0.6) ? { ...cx, isTail: false } : deeper(cx), wanted);
    });
    const flags = { open: text.includes("collect") || result.kind === "Actor", atom: /^\$0[.[]/.test(text) };
    return strict(type, operands, (...texts) => text.replace(/\$(\d)/g, (_, n) => texts[n]), apply, flags);
  });
}

export function call(outer, type, base, candidates = [...outer.program.functions, ...(outer.recursion?.group ?? [])]) {
  const cx = { ...outer, isArgument: true };
  const { dice, recursion } = cx;
  for (const { name, params, result, isMethod, isGeneric } of dice.shuffled(candidates)) {
    const isRecursive = recursion?.group.some((one) => one.name === name);
    const bound = isRecursive ? { T } : {};
    if (!unify(result, type, ["T"], bound)) continue;
    bound.T ??= dice.pick(Types.INSTANCES);
    if (bound.T !== T && !Types.INSTANCES.includes(bound.T)) continue;
    const types = params.map((param) => substitute(param.type, bound));
    const basePosition = types.findIndex((one, position) => base && one === type && !params[position].shrinks);
    if (base && basePosition < 0) continue;
    const argument = (position) => {
      if (position === basePosition) return base;
      if (params[position].shrinks && isRecursive) return dice.pick(recursion.smaller);
      if (params[position].shrinks && types[position] === INT) return literal(INT, BigInt(dice.between(0, 4)));
      const own = isRecursive && cx.variables.find((one) => one.name === params[position].name);
      return own?.type === types[position] ? grown(deeper(cx), variable(own)) : operand(cx, types[position]);
    };
    const given = [...params.keys()].filter(
      (position) => position === basePosition || !params[position].default || dice.chance(0.5),
    );
    const isNamed = !isMethod && !params[0].shrinks && dice.chance(0.4);
    const order = isNamed ? dice.shuffled(given) : given;
    const show = (...texts) => {
      if (isMethod) return `${texts[0]}.${name}(${texts.slice(1).join(", ")})`;
      return `${name}(${texts.map((text, n) => (isNamed ? `${params[order[n]].name}: ${text}` : text)).join(", ")})`;
    };
    const apply = (...values) =>
      machine.functions.get(name)(params.map((_, position) => values[order.indexOf(position)]));
    return strict(type, order.map(argument), show, apply, { atom: true, hints: !isMethod && !isGeneric });
  }
  return candidates === recursion?.group ? operand(cx, type) : undefined;
}

function applied(cx, type) {
  const callee = cx.dice.pick(cx.palette.filter((one) => one.kind === "function" && one.args.at(-1) === type));
  const parts = callee && [callee, ...callee.args.slice(0, -1)].map((inner) => operand(cx, inner));
  return (
    parts &&
    strict(
      type,
      parts,
      (f, ...args) => `${f}(${args.join(", ")})`,
      (f, ...args) => f(...args),
      { atom: true },
    )
  );
}

function functionValue(cx, type) {
  const fits = ({ params, result, isMethod, isGeneric }) =>
    !isMethod && !isGeneric && Types.make("function", ...params.map((param) => param.type), result) === type;
  const { name } = cx.dice.pick(cx.program.functions.filter(fits)) ?? {};
  return (
    name &&
    strict(
      type,
      [],
      () => name,
      () =>
        (...args) =>
          machine.functions.get(name)(args),
      { atom: true },
    )
  );
}

function projected(cx, type) {
  const whole = anyType(cx, (one) => partsWithin(one).some(([inner]) => inner === type));
  const part = whole && cx.dice.pick(partsWithin(whole).filter(([inner]) => inner === type));
  return part && partOf(operand(cx, whole), part, indexFor(cx));
}

/** Prints on the way, which shows the order of evaluation. */
export function traced(value) {
  const apply = (result) => {
    machine.printed.push(debug(result));
    return result;
  };
  return strict(value.type, [value], (text) => `trace(${text})`, apply, { atom: true });
}

function logical(cx) {
  const isAnd = cx.dice.chance(0.5);
  return node(
    BOOL,
    [operand(cx, BOOL), operand(cx, BOOL)],
    (left, right) => `${left} ${isAnd ? "&&" : "||"} ${right}`,
    (scope, left, right) => (evaluate(left, scope) === isAnd ? evaluate(right, scope) : !isAnd),
  );
}

function scored(cx) {
  const subject = operand(cx, anyType(cx, (one) => one === T) ?? cx.dice.pick(Types.INSTANCES));
  return strict(INT, [subject], (text) => `${text}.score()`, Types.score, { atom: true });
}

/** A task's closure is lifted out of its function, with its captures and dictionaries. */
function tasked(cx, type) {
  const [inner] = type.args;
  if (!cx.program.suspends || type.kind !== "Option" || !isConcrete(inner) || inner.kind === "Result") return undefined;
  const variables = cx.variables.filter((one) => isConcrete(one.type));
  const body = lambda(
    { ...cx, variables, palette: cx.palette.filter(isConcrete), recursion: undefined },
    Types.make("function", inner),
  );
  const apply = (task) => {
    try {
      return some(task());
    } catch (thrown) {
      if (thrown instanceof Panic) return NONE;
      throw thrown;
    }
  };
  const show = cx.dice.pick([
    (text) => `parallel(tasks: [${text}])[0].ok()`,
    (text) => `nursery(body: group -> group.spawn(task: ${text}))[0].ok()`,
    (text) => `timeout(op: ${text}, after: 1h).ok()`,
  ]);
  return strict(type, [body], show, apply, { atom: true });
}

function taskedOr(cx, type) {
  const task = tasked(cx, Types.make("Option", type));
  const apply = (outcome, other) => outcome.fields.value ?? other;
  return (
    task &&
    strict(type, [task, operand(cx, type)], (left, right) => `${left}.unwrap_or(${right})`, apply, { atom: true })
  );
}

/** A call that suspends, which makes a lambda around it a suspending closure. */
function paused(cx, type) {
  if (!cx.program.suspends || !isData(type)) return undefined;
  return strict(
    type,
    [operand(cx, type)],
    (text) => `pause(${text})`,
    (value) => value,
    { atom: true },
  );
}

const FORMS = [
  [20, tasked],
  [6, taskedOr],
  [10, paused],
  [4, (cx, type) => provided(cx, type)],
  [8, (cx, type) => metered(cx, type)],
  [8, (cx, type) => changing(cx, type)],
  [10, (cx, type) => operation(cx, type)],
  [5, (cx, type) => call(cx, type)],
  [4, known],
  [3, built],
  [3, (cx, type) => respread(cx, type)],
  [3, applied],
  [5, functionValue],
  [1, projected],
  [2, (cx, type) => isData(type) && traced(operand(cx, type))],
  [2, (cx, type) => type === BOOL && logical(cx)],
  [1, (cx, type) => type === INT && scored(cx)],
];
