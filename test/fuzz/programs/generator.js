// Whole programs: functions in clauses, methods, generics and recursion, in one module or two.
import { arbitraryOf } from "../dice.js";
import { ARITHMETIC, debug, Panic, toJavaScript } from "../values.js";
import { ACTORS } from "./actors.js";
import { CAPABILITIES } from "./capabilities.js";
import { changer } from "./changes.js";
import { anyType, constantOf, declare, nameFor, patternFor } from "./context.js";
import { ALWAYS, firstFit, guardFor, guardText, leaving } from "./control.js";
import { disguised, renamed } from "./disguises.js";
import { bodyFor, expression } from "./expressions.js";
import { binding, exactly, listPattern, variantPattern } from "./patterns.js";
import { Exhausted, evaluate, literal, machine, node, show, smallerTrees, strict, variable } from "./tree.js";
import { DECLARATIONS, INT, isConcrete, make, parseType, T } from "./types.js";

const TYPES = [
  ...["int", "bool", "str", "[int]", "[int]", "[[int]]", "[str]", "[Point]", "[Bag]", "(int, [int])", "([int], [int])"],
  ...["{str: int}", "{int: [int]}", "{Point: int}", "{[int]: Bag}", "[{int: int}]", "Set<int>", "Set<Shape>"],
  ...["Point", "Bag", "Bag", "Grid", "Shape", "Tree", "Pair<[int]>", "Pair<Set<int>>", "(int, int)"],
  ...["Option<int>", "Option<[int]>", "Option<Option<int>>", "Result<int, str>", "Result<[int], str>"],
  ...["(int) -> int", "() -> [int]", "([int]) -> [int]", "([int], int) -> [int]"],
].map(parseType);
/** The types that come with each feature that only some programs have. */
const FEATURES = {
  float: ["float", "float", "[float]", "(float, int)", "{str: float}"].map(parseType),
  Actor: ["Actor", "Actor", "[Actor]", "(int) -> int", "Option<Actor>", "(Actor) -> int"].map(parseType),
  higher: ["(int) -> int", "((int) -> int) -> int", "[(int) -> int]", "() -> () -> int", "Pair<() -> int>"].map(
    parseType,
  ),
};
const GENERIC_TYPES = ["T", "[T]", "{T: int}", "Option<T>", "Set<T>"].map(parseType);

/** Ways to recurse that end: the first parameter's type, its last pattern, the other, and what to pass on. */
function descent(cx) {
  const named = (name, type) => ({ name, type });
  const kind = cx.dice.pick(["count", "count", "list", "list", "tree"]);
  if (kind === "count") {
    const fuel = named("fuel", INT);
    const less = strict(
      undefined,
      [variable(fuel)],
      (text) => `${text} - 1`,
      (n) => ARITHMETIC["-"](n, 1n),
    );
    return { type: INT, last: exactly(0n), other: binding("fuel"), bound: [fuel], smaller: [less] };
  }
  const type = kind === "tree" ? make("Tree") : make("list", anyType(cx));
  const bound =
    kind === "tree"
      ? [named("west", type), named("mid", INT), named("east", type)]
      : [named("head", type.args[0]), named("tail", type)];
  const parts = bound.map(({ name }) => binding(name));
  const [last, other] =
    kind === "tree"
      ? [variantPattern("Leaf", []), variantPattern("Node", parts)]
      : [listPattern([]), listPattern([parts[0]], parts[1])];
  return { type, last, other, bound, smaller: bound.filter((one) => one.type === type).map(variable) };
}

function clauses(cx, signature, group, down) {
  const { dice } = cx;
  const { params, result } = signature;
  const plain = params.map(({ name }) => binding(name));
  const row = (patterns, bound, isGuarded, recursion) => {
    const inside = { ...declare(cx, ...bound), recursion };
    const guard = isGuarded ? guardFor({ ...inside, recursion: undefined, depth: 1 }, patterns) : ALWAYS;
    const exit = ["Option", "Result"].includes(result.kind) ? result : undefined;
    return { patterns, children: [guard, bodyFor({ ...inside, exit, isTail: true }, result, bound)] };
  };
  if (down) {
    const rest = params.slice(1);
    const step = (isGuarded) =>
      row(plain.with(0, down.other), [...down.bound, ...rest], isGuarded, { group, smaller: down.smaller });
    return [row(plain.with(0, down.last), rest), ...dice.some(0, 1, () => step(true)), step(false)];
  }
  const special = () => {
    const position = dice.between(0, params.length - 1);
    if (params[position].name === "seed") return row(plain, params, true);
    const [pattern, bound] = patternFor(cx, params[position].type, { bound: params.toSpliced(position, 1) });
    return row(plain.with(position, pattern), bound, true);
  };
  // The first clause names the parameters, so it tests only in its guard.
  const earlier = signature.isMethod || dice.chance(0.7) ? [] : [row(plain, params, true), ...dice.some(1, 2, special)];
  return [...earlier, row(plain, params, false)];
}

function definition(signature, rows, calls) {
  const { name, params, result, isMethod, isGeneric, suspends, usesMeter } = signature;
  const uses = [suspends && "Async", usesMeter && "Meter"].filter(Boolean);
  const text = (...texts) => {
    const lines = rows.map(({ patterns }, at) => {
      const list = params.map((param, position) => {
        const isBare = at > 0 || param.name === "self";
        const fallback = param.default ? ` = ${show(param.default, true)}` : "";
        return patterns[position].text + (isBare ? "" : `: ${param.type.text}${fallback}`);
      });
      const generics = isGeneric && at === 0 ? "<T: Score + Comparable + Hashable + Debug>" : "";
      const head = `${at === 0 ? "pub " : ""}@${name}${generics} (${list.join(", ")}) -> ${result.text}${uses.length > 0 ? ` uses ${uses.join(", ")}` : ""}`;
      return `${head}${guardText(texts[2 * at])} = ${texts[2 * at + 1]};`;
    });
    return isMethod ? `impl ${params[0].type.text} { ${lines[0]} }` : lines.join("\n");
  };
  const run = (scope, ...children) => {
    machine.functions.set(name, (given) => {
      const earlier = new Map([...scope, ...params.map((param, at) => [param.name, { value: given[at] }])]);
      const args = params.map((param, at) => given[at] ?? evaluate(param.default, earlier));
      return leaving(() => firstFit(rows, args, scope, children));
    });
  };
  return node(
    make("void"),
    rows.flatMap((row) => row.children),
    text,
    run,
    { statement: true, signature, calls },
  );
}

/** One function, or several that call each other. */
function definitions(outer) {
  const { dice, program } = outer;
  const isGeneric = dice.chance(0.15);
  const cx = isGeneric ? { ...outer, palette: [...outer.palette, ...GENERIC_TYPES] } : outer;
  const down = dice.chance(0.35) && descent(cx);
  const receiver =
    !down &&
    !isGeneric &&
    dice.chance(0.4) &&
    anyType(cx, ({ kind }) => ["Bag", "Grid", "Point", "Shape", "Tree"].includes(kind));
  const params = [
    ...(down ? [{ name: "first", type: down.type, shrinks: true }] : []),
    ...(receiver ? [{ name: "self", type: receiver }] : []),
    ...(isGeneric ? [{ name: "seed", type: T }] : []),
  ];
  for (const type of dice.some(1, 3, () => anyType(cx))) params.push({ name: nameFor(cx, type, params), type });
  const last = params.at(-1);
  if (params.length > 1 && isConcrete(last.type) && dice.chance(0.25)) {
    program.budget = 4;
    const earlier = params.slice(0, -1).filter(({ shrinks }) => !shrinks);
    last.default = expression({ ...declare(cx, ...earlier), depth: dice.between(0, 1) }, last.type);
  }
  const result = dice.chance(0.65) ? dice.pick(params).type : anyType(cx);
  const group = dice.some(1, down && dice.chance(0.2) ? 3 : 1, (at) => ({
    name: `f${program.functions.length + at}`,
    params,
    result,
    isGeneric,
    isMethod: Boolean(receiver),
    suspends: program.suspends,
    usesMeter: program.hasCapabilities && dice.chance(0.3),
  }));
  const isCallable = !receiver && [result, ...params.map(({ type }) => type)].every(isConcrete);
  const argument = ({ type, shrinks }) => (shrinks && type === INT ? BigInt(dice.between(1, 5)) : constantOf(cx, type));
  const made = group.map((signature) => {
    cx.program.budget = dice.pick(program.budgets);
    const calls = isCallable ? dice.some(4, 4, () => params.map(argument)) : [];
    return definition(signature, clauses(cx, signature, group, down), calls);
  });
  program.functions.push(...group);
  return made;
}

/** A collection and things that hold it. */
const FAMILIES = [
  ["[int]"],
  ["[int]", "[[int]]"],
  ["[int]", "Bag"],
  ["Bag", "Grid", "[Bag]"],
  ["[int]", "([int], [int])", "Pair<[int]>"],
  ["[int]", "{int: [int]}"],
  ["{str: int}", "Bag"],
  ["Set<int>", "Pair<Set<int>>"],
  ["[int]", "Option<[int]>", "Shape"],
].map((family) => family.map(parseType));

/** A dense program has few types, small expressions and long blocks, so that updates and aliases keep meeting. */
function randomProgram(dice) {
  // Most are small, since a fault that shows at all mostly shows in a small program, and those are cheap.
  const isLarge = dice.chance(0.04);
  const isDense = dice.chance(0.4);
  dice.isLong = dice.chance(isDense ? 0.5 : 0.1);
  const features = Object.keys(FEATURES).filter(() => dice.chance(isDense ? 0.1 : 0.35));
  const program = {
    isDense,
    budgets: isLarge ? [6, 20, 60] : [3, 6, 12],
    wideness: isDense ? 0 : dice.pick([0, 0, 0.03, 0.15, 0.5]),
    watchfulness: dice.pick([0.2, 0.6, 0.9]),
    features,
    hasCapabilities: dice.chance(0.3),
    suspends: false,
    functions: [],
    changers: [],
    names: 0,
  };
  const family = dice.pick(FAMILIES);
  const palette = [INT, ...(isDense ? [...family, ...family] : dice.some(0, 5, () => dice.pick(TYPES)))];
  for (const feature of features) palette.push(...dice.some(1, 3, () => dice.pick(FEATURES[feature])));
  const bare = { dice, program, palette, variables: [], targets: [], depth: dice.between(2, isLarge ? 4 : 3) };
  const type = anyType(bare, (one) => isConcrete(one) && !one.text.includes("Set")) ?? INT;
  const shared = literal(type, constantOf(bare, type));
  // The later functions suspend, and so may hand suspending closures to the earlier ones.
  const firstToSuspend = dice.chance(0.4) ? dice.between(0, 1) : Infinity;
  const changefulness = dice.pick([0, 0.3, 0.7]);
  const groups = dice.some(isLarge ? 3 : 1, isLarge ? 6 : 2, (at) => {
    program.suspends = at >= firstToSuspend;
    const cx = declare(bare, { name: "shared", type });
    return [(dice.chance(changefulness) && changer(cx)) || [], definitions(cx)].flat();
  });
  const inLibrary =
    groups.length > 1 && dice.chance(0.3) ? groups.slice(0, dice.between(1, groups.length - 1)).flat().length : 0;
  return { children: groups.flat(), shared, inLibrary, disguise: dice.chance(0.3) ? dice.between(1, 99) : 0 };
}

/** One in which nothing can be called from outside would test only the compiler's front. */
function callableProgram(dice) {
  const program = randomProgram(dice);
  return program.children.at(-1).calls.length > 0 ? program : callableProgram(dice);
}

export const programs = arbitraryOf(callableProgram, smallerTrees);

/** A program gets only those that it needs, which makes it cheaper. */
const PRELIMINARIES = [
  ...DECLARATIONS,
  [["kept"], "pub @kept<A> (value: A, n: int) -> [A] = if n == 0 then [value] else kept(value, n - 1).reverse()"],
  [["trace"], "pub @trace<A: Debug> (value: A) -> A = { print(msg: value.debug()); value }"],
  [["same"], "pub @same<A> (value: A) -> A = value"],
  [["pause"], "pub @pause<A> (value: A) -> A uses Async = value"],
  [["Actor", "Hook", "acting"], ACTORS, /Actor|\.(?:act|twice|through|grow)\(|acting/],
  [["Meter", "Gauge"], CAPABILITIES],
];

/** Texts by file name, with the entry first. */
export function sourcesOf({ children, shared, inLibrary, disguise }) {
  const spelt = (one) => (disguise ? renamed(show(disguised(one, disguise)), disguise) : show(one));
  const texts = (all) => all.filter(({ signature }) => signature).map(spelt);
  const library = children.slice(0, inLibrary);
  const [below, above] = [library, children.slice(inLibrary)].map(texts);
  const constant = `pub let $shared: ${shared.type.text} = ${show(shared, true)};`;
  const common = [constant, ...below];
  const names = ["$shared"];
  for (const [declared, text, mark = new RegExp(declared[0])] of PRELIMINARIES.toReversed()) {
    if (![...common, ...above].some((user) => mark.test(user))) continue;
    common.unshift(text);
    names.push(...declared);
  }
  const file = (lines) => `#!extensions\n${lines.join("\n")}\n`;
  if (inLibrary === 0) return { "main.ori": file([...common, ...above]) };
  const functions = library.flatMap(({ signature }) => (signature && !signature.isMethod ? [signature.name] : []));
  return {
    "main.ori": file([`use "./library" { ${[...names, ...functions].join(", ")} }`, ...above]),
    "library.ori": file(common),
  };
}

/** The calls that end within the evaluator's means, and what each must print and give. */
export function expectationsOf({ children, shared, inLibrary }) {
  Object.assign(machine, { fuel: Infinity, functions: new Map() });
  const scope = new Map([["shared", { value: evaluate(shared, new Map()) }]]);
  for (const child of children) evaluate(child, scope);
  return children.flatMap(({ signature, calls = [] }, at) =>
    calls.flatMap((args) => {
      const { name } = signature;
      const printed = [];
      const file = at < inLibrary ? "library.ori" : "main.ori";
      const call = { file, name, args, text: `${name}(${args.map(debug).join(", ")})` };
      Object.assign(machine, { fuel: 20_000, printed });
      try {
        return [{ ...call, outcome: { printed, value: toJavaScript(machine.functions.get(name)(args)) } }];
      } catch (thrown) {
        if (thrown instanceof Panic) return [{ ...call, outcome: { printed, panic: thrown.message } }];
        if (thrown instanceof Exhausted) return [];
        throw thrown;
      }
    }),
  );
}
