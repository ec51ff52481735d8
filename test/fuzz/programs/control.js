// Random branches, loops and early exits. With the type `void` they are statements.
import { ARITHMETIC, COMPARISONS, clamped, err, ok, Panic, panic, partsOf } from "../values.js";
import { anyType, constantOf, declare, deeper, patternFor } from "./context.js";
import { expression, operand } from "./expressions.js";
import { range } from "./operations.js";
import { ANYTHING, binding, variantPattern } from "./patterns.js";
import { block } from "./statements.js";
import { evaluate, Jump, landing, literal, node, strict, variable } from "./tree.js";
import { BOOL, INT, isData, make, STR, VOID, variantsOf } from "./types.js";

/** Runs the body of a function or a lambda, which `?` may leave. */
export const leaving = (body) => landing("?", undefined, body);

function branch(cx, type) {
  const inside = { ...deeper(cx), isTail: cx.isTail };
  return type === VOID ? block(inside, VOID) : expression(inside, type);
}

/** Often a comparison of a variable with a bound, from which a range analysis would learn. */
function condition(cx) {
  const subject = cx.dice.pick(cx.variables.filter(({ type }) => type === INT));
  if (!subject || cx.dice.chance(0.5)) return operand(cx, BOOL);
  const [sign, test] = cx.dice.pick(Object.entries(COMPARISONS));
  const sides = cx.dice.shuffled([variable(subject), expression({ ...cx, depth: 0, isTail: false }, INT)]);
  return strict(BOOL, sides, (left, right) => `${left} ${sign} ${right}`, test);
}

function choice(type, test, yes, no) {
  return node(
    type,
    [test, yes, no],
    (...texts) => `if ${texts[0]} then ${texts[1]} else ${texts[2]}`,
    (scope, ...parts) => evaluate(parts[evaluate(parts[0], scope) ? 1 : 2], scope),
  );
}

/** A `break`, a `continue` or a panic. It has no type, and so is never shrunk on its own. */
function jump(cx) {
  const { dice, targets } = cx;
  const target = dice.pick(targets);
  if (!target)
    return (
      dice.chance(0.2) &&
      strict(
        undefined,
        [],
        () => 'panic(msg: "stop")',
        () => panic("stop"),
      )
    );
  const keyword = target.kind === "block" || dice.chance(0.5) ? "break" : "continue";
  const takesValue = target.kind === "yield" ? dice.chance(0.4) : keyword === "break" && target.type !== VOID;
  const isInnermost = target === targets.at(-1) && target.kind !== "block" && !target.needsLabel;
  const label = isInnermost && dice.chance(0.7) ? "" : `:${target.label}`;
  const leap = (value) => {
    throw new Jump(keyword, target.label, value);
  };
  return strict(
    undefined,
    takesValue ? [operand(cx, target.type)] : [],
    (value = "") => `${keyword}${label} ${value}`,
    leap,
  );
}

function escaping(cx, type) {
  const away = jump(cx);
  return (
    away && choice(type, condition(cx), away, type === VOID ? block(deeper(cx), VOID, undefined, 0) : branch(cx, type))
  );
}

const carrier = (cx, type) => (cx.dice.chance(0.7) ? make("Option", type) : make("Result", type, STR));

function fallback(cx, type) {
  const other = (cx.dice.chance(0.2) && jump(cx)) || branch(cx, type);
  return node(
    type,
    [operand(cx, carrier(cx, type)), other],
    (left, right) => `${left} ?? ${right}`,
    (scope, left, right) => evaluate(left, scope).fields.value ?? evaluate(right, scope),
  );
}

function propagate(cx, type) {
  if (!cx.exit) return undefined;
  const unwrap = (value) => {
    if ("value" in value.fields) return value.fields.value;
    throw new Jump("?", undefined, value);
  };
  return strict(type, [operand(cx, make(cx.exit.kind, type, ...cx.exit.args.slice(1)))], (text) => `${text}?`, unwrap);
}

export function caught(type, body) {
  const run = (scope, inner) => {
    try {
      return ok(evaluate(inner, scope));
    } catch (thrown) {
      if (thrown instanceof Panic) return err(thrown.message);
      throw thrown;
    }
  };
  return node(type, [body], (text) => `catch(expr: ${text})`, run, { atom: true });
}

/** The value of the first row whose patterns and guard pass. A row has two children: its guard and its body. */
export function firstFit(rows, values, scope, children) {
  for (const [at, { patterns }] of rows.entries()) {
    const inner = new Map(scope);
    const fits = patterns.every((pattern, column) => pattern.test(values[column], inner));
    if (fits && evaluate(children[2 * at], inner)) return evaluate(children[2 * at + 1], inner);
  }
  throw new Error("no row fits");
}

export const ALWAYS = literal(BOOL, true);
export const guardText = (text) => (text === "true" ? "" : ` if ${text}`);

/** After alternatives, a guard may run once for each that fits, so how often it prints is not fixed. */
export function guardFor(cx, patterns = []) {
  return cx.dice.chance(0.3) && !patterns.some(({ text }) => text.includes("|"))
    ? condition({ ...cx, targets: [], exit: undefined })
    : ALWAYS;
}

function matching(cx, type) {
  const { dice } = cx;
  const subject = dice.chance(0.2) ? make("tuple", anyType(cx), anyType(cx)) : anyType(cx);
  const row = ([pattern, bound], isGuarded) => {
    const inside = declare(cx, ...bound);
    return { patterns: [pattern], children: [isGuarded ? guardFor(inside, [pattern]) : ALWAYS, branch(inside, type)] };
  };
  const each = variantsOf(subject).map(({ name, fields }) => {
    const bound = [];
    return [
      variantPattern(
        name,
        fields.map(([, inner]) => patternFor(cx, inner, { total: true, bound })[0]),
      ),
      bound,
    ];
  });
  const rows = [
    ...dice.some(each.length > 0 ? 0 : 1, 3, () => row(patternFor(cx, subject), true)),
    ...(each.length > 0 && dice.chance(0.7) ? dice.shuffled(each) : [[ANYTHING, []]]).map((one) => row(one, false)),
  ];
  const show = (value, ...texts) => {
    const arms = rows.map(
      ({ patterns }, at) => `${patterns[0].text}${guardText(texts[2 * at])} -> ${texts[2 * at + 1]},`,
    );
    return `match (${value}) ${braced(arms)}`;
  };
  const run = (scope, value, ...children) => firstFit(rows, [evaluate(value, scope)], scope, children);
  return node(type, [operand(cx, subject), ...rows.flatMap((one) => one.children)], show, run);
}

export function braced(lines) {
  return `{\n${lines.join("\n").replace(/^/gm, "  ")}\n}`;
}

function within(cx, kind, type) {
  const label = `l${cx.program.names++}`;
  return [{ ...cx, isTail: false, targets: [...cx.targets, { kind, type, label }] }, label];
}

/** What a `for` runs over, and the type of its items. A range has no type here, so that it stays a range. */
function source(cx) {
  const { dice } = cx;
  if (dice.chance(0.5)) {
    const keyed = dice.chance(0.3) && anyType(cx, ({ kind }) => kind === "map" || kind === "Set");
    const type =
      keyed ||
      anyType(cx, ({ kind }) => kind === "list" && dice.chance(0.7)) ||
      make(dice.pick(["list", "Iterator"]), anyType(cx));
    return [operand(cx, type), type.kind === "map" ? make("tuple", ...type.args) : type.args[0]];
  }
  const list = dice.pick(cx.variables.filter(({ type }) => type.kind === "list"));
  const length =
    list &&
    strict(
      INT,
      [variable(list)],
      (text) => `${text}.len()`,
      (items) => BigInt(items.length),
      { atom: true },
    );
  const step = dice.pick([1n, 1n, 1n, 1n, 2n, -1n, -3n]);
  const start = dice.chance(0.6) ? 0n : constantOf(cx, INT);
  const near = literal(INT, clamped(start + step * BigInt(dice.between(0, 4))));
  const end = start === 0n && dice.chance(0.6) ? (dice.chance(0.7) && length) || operand(cx, INT) : near;
  const isInclusive = dice.chance(0.25);
  const stride = dice.chance(0.05) ? operand(cx, INT) : literal(INT, step);
  const show = (low, high, by) => `${low}${isInclusive ? "..=" : ".."}${high}${by === "1" ? "" : ` by ${by}`}`;
  const apply =
    (...bounds) =>
    () =>
      range(...bounds, isInclusive);
  return [strict(undefined, [literal(INT, start), end, stride], show, apply, { atom: true }), INT, true];
}

function forLoop(cx, type) {
  if (type !== VOID && type.kind !== "list") return undefined;
  const yields = type !== VOID;
  const [over, item, isCounter] = source({ ...cx, targets: [] });
  const [pattern, bound] = patternFor(cx, item, { total: true });
  const scoped = declare(cx, ...bound.map((one) => ({ ...one, isCounter })));
  const [inside, label] = within(scoped, yields ? "yield" : "do", yields ? type.args[0] : VOID);
  const show = (items, filter, body) =>
    `for${labelIn(body, label)} ${pattern.text} in ${items}${guardText(filter)} ${yields ? "yield" : "do"} ${body}`;
  const run = (scope, items, filter, body) => {
    const results = [];
    const keep = (value) => value !== undefined && results.push(value);
    const all = evaluate(items, scope);
    const loop = () => {
      for (const value of typeof all === "function" ? all() : partsOf(all)) {
        const inner = new Map(scope);
        pattern.test(value, inner);
        if (evaluate(filter, inner)) keep(landing("continue", label, () => evaluate(body, inner)));
      }
    };
    keep(landing("break", label, loop));
    return yields ? results : undefined;
  };
  return node(type, [over, guardFor(scoped), branch(inside, inside.targets.at(-1).type)], show, run);
}

const labelIn = (text, label) => (text.includes(`:${label} `) ? `:${label}` : "");

/** A `while`, or for a value a `loop`, with a counter that the body may also change. */
function countedLoop(cx, type) {
  const { dice } = cx;
  const counter = { name: `n${cx.program.names++}`, type: INT, isMutable: dice.chance(0.2), isCounter: true };
  const { name } = counter;
  const start = dice.chance(0.7) ? -1n : constantOf(cx, INT);
  const end = clamped(start + BigInt(dice.between(1, 4)));
  const sign = dice.pick(["<", "<", "<=", "!="]);
  const scoped = declare(cx, counter);
  const [inside, label] = within(scoped, "loop", type);
  const show = (body, result) => {
    const [test, mark] = [`${name} ${sign} ${end}`, labelIn(body, label)];
    const steps = [`${name} += 1;`, `${body};`];
    const loop = result
      ? `loop${mark} ${braced([`if !(${test}) then break ${result};`, ...steps])}`
      : `while${mark} ${test} do ${braced(steps)}`;
    return braced([`let ${name} = ${start};`, loop]);
  };
  const run = (outer, body, result) => {
    const scope = new Map(outer);
    binding(name).test(start, scope);
    const cell = scope.get(name);
    return landing("break", label, () => {
      while (COMPARISONS[sign](cell.value, end)) {
        cell.value = ARITHMETIC["+"](cell.value, 1n);
        landing("continue", label, () => evaluate(body, scope));
      }
      return result && evaluate(result, scope);
    });
  };
  return node(
    type,
    [branch(inside, VOID), ...(type === VOID ? [] : [operand({ ...scoped, targets: [] }, type)])],
    show,
    run,
  );
}

function labelled(cx, type) {
  const [inside, label] = within(deeper(cx), "block", type);
  const run = (scope, body) => landing("break", label, () => evaluate(body, scope));
  return node(type, [block(inside, type)], (body) => `block:${label} { ${body} }`, run);
}

export const CONTROL_FORMS = [
  [4, (cx, type) => choice(type, condition(cx), branch(cx, type), branch(cx, type))],
  [4, (cx, type) => matching(cx, type)],
  [6, (cx, type) => forLoop(cx, type)],
  [1, (cx, type) => countedLoop(cx, type)],
  [1, (cx, type) => labelled(cx, type)],
  [3, (cx, type) => block({ ...deeper(cx), isTail: cx.isTail }, type)],
  [3, (cx, type) => escaping(cx, type)],
  [2, (cx, type) => type !== VOID && fallback(cx, type)],
  [3, (cx, type) => isData(type) && propagate(cx, type)],
  [
    9,
    (cx, type) =>
      type.kind === "Result" && caught(type, operand({ ...cx, targets: [], exit: undefined }, type.args[0])),
  ],
];
