// A pattern is `{ text, test(value, scope) }`. The test binds the pattern's names in the scope.
import { compare, partsOf } from "../values.js";
import { BOOL, fieldsOf, INT, STR, spell, variantsOf } from "./types.js";

export const ANYTHING = { text: "_", test: () => true };

export function binding(name) {
  return { text: name, test: (value, scope) => Boolean(scope.set(name, { value })) };
}

export function exactly(constant) {
  return { text: spell(constant), test: (value) => compare(value, constant) === 0 };
}

const texts = (parts) => parts.map((part) => part.text).join(", ");
const allFit = (parts, values, scope) => parts.every((part, at) => part.test(values[at], scope));

export function tuplePattern(parts) {
  return { text: `(${texts(parts)})`, test: (value, scope) => allFit(parts, value.items, scope) };
}

export function variantPattern(name, parts) {
  return {
    text: parts.length > 0 ? `${name}(${texts(parts)})` : name,
    test: (value, scope) => value.name === name && allFit(parts, partsOf(value), scope),
  };
}

export function listPattern(before, rest, after = []) {
  const dots = rest && { text: rest === ANYTHING ? ".." : `..${rest.text}` };
  const fixed = before.length + after.length;
  return {
    text: `[${texts(rest ? [...before, dots, ...after] : before)}]`,
    test(list, scope) {
      if (rest ? list.length < fixed : list.length !== fixed) return false;
      const end = list.length - after.length;
      rest?.test(list.slice(before.length, end), scope);
      return allFit(before, list, scope) && allFit(after, list.slice(end), scope);
    },
  };
}

function either(alternatives) {
  return {
    text: alternatives.map((one) => one.text).join(" | "),
    test: (value, scope) => alternatives.some((one) => one.test(value, scope)),
  };
}

/**
 * `options.name(type)` gives a new name, or nothing; `options.constant(type)` gives an int, a bool or a string.
 * With `options.total`, every value matches.
 */
export function randomPattern(dice, type, options, depth = 0) {
  const leaf = (inner) => {
    const name = dice.chance(0.75) && options.name(inner);
    return name ? binding(name) : ANYTHING;
  };
  if (depth > 2 || dice.chance(depth === 0 ? 0.08 : 0.4)) return leaf(type);
  const part = (inner) => randomPattern(dice, inner, options, depth + 1);
  if (!options.total && dice.chance(0.15))
    return either(dice.some(2, 3, () => randomPattern(dice, type, { ...options, name: () => undefined }, depth + 1)));
  if (
    !options.total &&
    type.kind === "tuple" &&
    type.args.length === 2 &&
    type.args[0] === type.args[1] &&
    dice.chance(0.3)
  ) {
    const sides = [leaf(type.args[0]), randomPattern(dice, type.args[0], { ...options, name: () => undefined }, 1)];
    return either([tuplePattern(sides), tuplePattern(sides.toReversed())]);
  }
  const shaped = shapedPattern(dice, type, options, part, leaf);
  const name = shaped && !options.total && dice.chance(0.1) && options.name(type);
  if (!name) return shaped ?? leaf(type);
  return {
    text: `${name} @ ${shaped.text}`,
    test: (value, scope) => allFit([binding(name), shaped], [value, value], scope),
  };
}

function shapedPattern(dice, type, { total, constant }, part, leaf) {
  if (type.kind === "tuple") return tuplePattern(type.args.map(part));
  if (fieldsOf(type)) {
    const fields = dice.shuffled(fieldsOf(type)).filter(() => dice.chance(0.7));
    const parts = fields.map(([, inner]) => part(inner));
    const written = fields.map(([name], at) => `${name}: ${parts[at].text}`);
    return {
      text: `${type.kind} { ${[...written, ".."].join(", ")} }`,
      test: (value, scope) => parts.every((one, at) => one.test(value.fields[fields[at][0]], scope)),
    };
  }
  if (total) return undefined;
  if (type === INT && dice.chance(0.4)) {
    const [low, high] = [constant(INT), constant(INT)].sort(compare);
    const isInclusive = low === high || dice.chance(0.5);
    const test = (value) => value >= low && (value < high || (isInclusive && value === high));
    return { text: `${low}${isInclusive ? "..=" : ".."}${high}`, test };
  }
  if (type === INT || type === BOOL || type === STR) return exactly(constant(type));
  if (type.kind === "list") {
    const items = (most) => dice.some(0, most, () => part(type.args[0]));
    return dice.chance(0.4)
      ? listPattern(items(2))
      : listPattern(items(2), leaf(type), dice.chance(0.5) ? items(1) : []);
  }
  const variant = dice.pick(variantsOf(type));
  return (
    variant &&
    variantPattern(
      variant.name,
      variant.fields.map(([, inner]) => part(inner)),
    )
  );
}
