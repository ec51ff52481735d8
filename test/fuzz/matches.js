// Missing cases, unreachable arms and the arm that runs, against trying every value on every arm.
import { lineIndex } from "../../dist/internals.js";
import { analyseText, importAnalysis, renderAll } from "../support/programs.js";
import { arbitraryOf } from "./dice.js";
import { expectCall, Fault } from "./faults.js";
import { randomPattern } from "./programs/patterns.js";
import { BOOL, construct, DECLARATIONS, fieldsOf, INT, parseType, STR, variantsOf } from "./programs/types.js";
import { debug, Tuple } from "./values.js";

const TYPES = [
  ...["int", "str", "(int, int)", "(bool, bool, bool)", "(Option<bool>, Option<bool>)", "Option<Option<int>>", "Point"],
  ...[
    "[bool]",
    "([bool], bool)",
    "Option<[bool]>",
    "Result<(bool, int), str>",
    "Pair<Option<bool>>",
    "(str, Option<int>)",
  ],
].map(parseType);

/** Patterns hold only these. */
const CONSTANTS = new Map([
  [INT, [0n, 1n, 2n, 3n]],
  [STR, ["", "a"]],
  [BOOL, [false, true]],
]);
const OTHERS = new Map([
  [INT, [-1n, 4n]],
  [STR, ["other"]],
  [BOOL, []],
]);

function product([first, ...rest]) {
  return first ? product(rest).flatMap((others) => first.map((one) => [one, ...others])) : [[]];
}

/** A value of each class that the patterns can tell apart. They look at no more than three items of a list. */
function valuesOf(type) {
  if (CONSTANTS.has(type)) return [...CONSTANTS.get(type), ...OTHERS.get(type)];
  if (type.kind === "list")
    return [0, 1, 2, 3, 4].flatMap((length) => product(Array(length).fill(valuesOf(type.args[0]))));
  if (type.kind === "tuple") return product(type.args.map(valuesOf)).map((items) => new Tuple(items));
  const shapes = fieldsOf(type) ? [{ name: type.kind, fields: fieldsOf(type) }] : variantsOf(type);
  return shapes.flatMap((shape) =>
    product(shape.fields.map(([, inner]) => valuesOf(inner))).map((parts) => construct(shape, parts)),
  );
}

function randomMatch(dice) {
  const type = dice.pick(TYPES);
  const drawn = dice.some(1, 12, () => {
    const names = [];
    const name = () => names[names.push(`v${names.length}`) - 1];
    const pattern = randomPattern(dice, type, { name, constant: (inner) => dice.pick(CONSTANTS.get(inner)) });
    return { pattern, names, isGuarded: dice.chance(0.15) };
  });
  // Left alone, most matches would meet a pattern that takes everything within an arm or two.
  const values = valuesOf(type);
  const isTotal = ({ pattern }) => values.every((value) => pattern.test(value, new Map()));
  return { type, arms: drawn.filter((arm, at) => at === drawn.length - 1 || !isTotal(arm)) };
}

function* fewerArms({ type, arms }) {
  if (arms.length > 1) for (const at of arms.keys()) yield { type, arms: arms.toSpliced(at, 1) };
}

/** Arm `n` is on line `n + 1`, counted from 0. */
function sourceOf({ type, arms }) {
  const lines = arms.map(({ pattern, names, isGuarded }, at) => {
    const shown = names.map((name) => `, ${name}.debug()`).join("");
    return `  ${pattern.text}${isGuarded ? " if passes" : ""} -> ["${at}"${shown}],\n`;
  });
  return `pub @f (value: ${type.text}, passes: bool) -> [str] = match value {\n${lines.join("")}}\n${DECLARATIONS.map(([, text]) => text).join("\n")}\n`;
}

function bruteForce({ type, arms }) {
  return product([valuesOf(type), [false, true]]).map(([value, passes]) => {
    const scope = new Map();
    const at = arms.findIndex(({ pattern, isGuarded }) => pattern.test(value, scope) && (passes || !isGuarded));
    const bound = arms[at]?.names.map((name) => debug(scope.get(name).value));
    return { args: [value, passes], at, bound };
  });
}

async function check(match) {
  const outcomes = bruteForce(match);
  const analysis = analyseText(sourceOf(match));
  const { diagnostics } = analysis;
  const missing = outcomes.find(({ at }) => at < 0);
  const errors = diagnostics.filter(({ severity }) => severity === "error").map(({ code }) => code);
  if (errors.join() !== (missing ? "E3002" : ""))
    throw new Fault(
      "wrong verdict on missing cases",
      `missing: ${missing && debug(missing.args[0])}\n${renderAll(diagnostics)}`,
    );

  const isReached = (at) =>
    valuesOf(match.type).some(
      (value) =>
        match.arms.findIndex(
          ({ pattern, isGuarded }, other) => (other === at || !isGuarded) && pattern.test(value, new Map()),
        ) === at,
    );
  const unreached = [...match.arms.keys()].filter((at) => !isReached(at));
  const warned = diagnostics
    .filter(({ code }) => code === "W3003")
    .map(({ span }) => lineIndex(span.file, span.start) - 1);
  if (warned.join() !== unreached.join())
    throw new Fault("wrong unreachable arms", `expected ${unreached}, found ${warned}`);

  if (missing) return;
  for (const optimize of [false, true]) {
    const { f } = (await importAnalysis(analysis, { optimize }))["main.ori"];
    for (const { args, at, bound } of outcomes)
      await expectCall(
        f,
        { args, text: args.map(debug).join(", "), outcome: { printed: [], value: [`${at}`, ...bound] } },
        "a match",
      );
  }
}

export default { runs: 80, cases: arbitraryOf(randomMatch, fewerArms), describe: sourceOf, check };
