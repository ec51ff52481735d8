// What a generator may use at one point of a program. A context is never changed; it is copied.
import { randomPattern } from "./patterns.js";
import { isData, randomValue } from "./types.js";

/** Few, so that they shadow each other, and such as JavaScript, the runtime or the compiler might want for itself. */
const NAMES = "a b c xs acc value item index result at add class default new undefined arguments eval value1".split(
  " ",
);

export function deeper(cx) {
  return { ...cx, depth: cx.depth - 1, isTail: false };
}

export function declare(cx, ...variables) {
  const kept = cx.variables.filter((old) => !variables.some(({ name }) => name === old.name));
  return { ...cx, variables: [...kept, ...variables] };
}

/** A lambda may not mention the name that it is being bound to, so only data takes a name that is in use. */
export function nameFor(cx, type, taken = []) {
  const name = cx.dice.pick(NAMES);
  const isFree = isData(type) && !taken.some((other) => other.name === name);
  return isFree && cx.dice.chance(0.5) ? name : `v${cx.program.names++}`;
}

/** Often the type of a variable in scope, so that values meet. */
export function anyType(cx, test = () => true) {
  const near = cx.variables.map(({ type }) => type).filter((type) => type.kind !== "Iterator");
  const all = cx.dice.chance(0.5) ? [...near, ...cx.palette.slice(0, 1)] : cx.palette;
  return cx.dice.pick(all.filter(test));
}

/** The variable that this part of the program is mostly about, if it is still in scope. */
export function inFocus(cx, always = false) {
  return cx.variables.includes(cx.focus) && (always || cx.dice.chance(0.8)) ? cx.focus : undefined;
}

export function constantOf(cx, type) {
  return randomValue(cx.dice, type, cx.program.wideness);
}

/** A pattern, and the variables that it binds. */
export function patternFor(cx, type, { total = false, bound = [] } = {}) {
  const name = (inner) => {
    bound.push({ name: nameFor(cx, inner, bound), type: inner });
    return bound.at(-1).name;
  };
  return [randomPattern(cx.dice, type, { name, total, constant: (inner) => constantOf(cx, inner) }), bound];
}
