// Ori's values and arithmetic, modelled as plainly as possible: every int is a BigInt, and nothing is ever changed.

export class Panic {
  constructor(message) {
    this.message = message;
  }
}

export function panic(message) {
  throw new Panic(message);
}

export class Tuple {
  constructor(items) {
    this.items = items;
  }
}

/** A struct, or a variant with its position among its type's variants as `rank`. */
export class Data {
  constructor(name, fields, rank) {
    Object.assign(this, { name, fields, rank });
  }

  with(fields) {
    return new Data(this.name, { ...this.fields, ...fields }, this.rank);
  }
}

/** A map or a set, as its entries in order of insertion. */
export class Keyed {
  constructor(isSet, entries = []) {
    Object.assign(this, { isSet, entries });
  }

  find(key) {
    return this.entries.find(([other]) => compare(other, key) === 0);
  }

  insert(key, value) {
    const old = this.find(key);
    const entries = old
      ? this.entries.map((one) => (one === old ? [key, value] : one))
      : [...this.entries, [key, value]];
    return new Keyed(this.isSet, entries);
  }

  remove(key) {
    const old = this.find(key);
    const entries = this.entries.filter((one) => one !== old);
    return new Keyed(this.isSet, entries);
  }

  get items() {
    return this.entries.map((entry) => (this.isSet ? entry[0] : new Tuple(entry)));
  }
}

export const NONE = new Data("None", {}, 0);
export const some = (value) => new Data("Some", { value }, 1);
export const ok = (value) => new Data("Ok", { value }, 0);
export const err = (error) => new Data("Err", { error }, 1);
export const optional = (value) => (value === undefined ? NONE : some(value));
export const mapOf = (entries) => entries.reduce((map, [key, value]) => map.insert(key, value), new Keyed(false));
export const setOf = (items) => items.reduce((set, item) => set.insert(item), new Keyed(true));

export function partsOf(value) {
  if (value instanceof Data) return Object.values(value.fields);
  return Array.isArray(value) ? value : (value?.items ?? []);
}

/** Zero for equal values. Maps and sets have no order, so any other result only says that they differ. */
export function compare(a, b) {
  if (typeof a === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b));
  if (typeof a !== "object") return a < b ? -1 : a > b ? 1 : 0;
  if (a instanceof Keyed) {
    const isShared = ([key, value]) => b.find(key) && compare(b.find(key)[1], value) === 0;
    return a.entries.length === b.entries.length && a.entries.every(isShared) ? 0 : 1;
  }
  if (a.rank !== b.rank) return a.rank - b.rank;
  const [left, right] = [a, b].map(partsOf);
  const orders = left.slice(0, right.length).map((part, at) => compare(part, right[at]));
  return orders.find((order) => order !== 0) ?? left.length - right.length;
}

/** The shortest digits, with no exponent. */
function showFloat(value) {
  if (!Number.isFinite(value)) return `${value}`.replace("Infinity", "inf");
  const [digits, exponent] = Math.abs(value).toExponential().replace(".", "").split("e");
  const point = Number(exponent) + 1;
  const padded = point > 0 ? digits.padEnd(point, "0") : "0".repeat(1 - point) + digits;
  const whole = Math.max(point, 1);
  const text = padded.length > whole ? `${padded.slice(0, whole)}.${padded.slice(whole)}` : padded;
  return value < 0 || Object.is(value, -0) ? `-${text}` : text;
}

export function debug(value) {
  if (typeof value === "number") return showFloat(value);
  if (typeof value !== "object") return typeof value === "string" ? JSON.stringify(value) : String(value);
  const pairs = (entries) => entries.map(([key, part]) => `${key}: ${debug(part)}`).join(", ");
  if (value instanceof Keyed && !value.isSet)
    return `{${pairs(value.entries.map(([key, part]) => [debug(key), part]))}}`;
  if (value instanceof Data && value.rank === undefined)
    return `${value.name} { ${pairs(Object.entries(value.fields))} }`;
  const inside = partsOf(value).map(debug).join(", ");
  if (value instanceof Data) return inside ? `${value.name}(${inside})` : value.name;
  return value instanceof Keyed ? `Set {${inside}}` : value instanceof Tuple ? `(${inside})` : `[${inside}]`;
}

/** The value as compiled code holds it. */
export function toJavaScript(value) {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  if (typeof value !== "object") return value;
  const parts = partsOf(value).map(toJavaScript);
  if (value instanceof Keyed) return value.isSet ? new Set(parts) : new Map(parts);
  if (!(value instanceof Data)) return parts;
  const fields = Object.fromEntries(Object.keys(value.fields).map((name, at) => [name, parts[at]]));
  return value.rank === undefined ? fields : { $tag: value.name, ...fields };
}

export function outOfBounds(index, length) {
  return panic(`index ${index} out of bounds for length ${length}`);
}

export function at(list, index) {
  return list[index] ?? outOfBounds(index, list.length);
}

export function replaced(list, index, value) {
  at(list, index);
  return list.with(Number(index), value);
}

export function sliced(list, start, end) {
  return list.filter((_, index) => index >= start && index < end);
}

export const INT_MAX = 2n ** 63n - 1n;
export const INT_MIN = -(2n ** 63n);

/** Where a representation changes, or where a product does. */
export const EDGES = [0n, 15n, 16n, 26n, 27n, 30n, 31n, 32n, 52n, 53n, 54n, 62n, 63n]
  .map((bits) => 2n ** bits)
  .concat(46341n, 94906266n, 3037000500n)
  .flatMap((edge) => [edge, -edge]);

export function clamped(value) {
  return value > INT_MAX ? INT_MAX : value < INT_MIN ? INT_MIN : value;
}

function fit(value, operation) {
  return clamped(value) === value ? value : panic(`integer overflow in ${operation}`);
}

function shiftCount(count) {
  if (count < 0n) panic(`negative shift count ${count}`);
  return count < 64n ? count : panic(`shift overflow: shift count ${count} exceeds the bit width (0-63)`);
}

const quotient = (a, b) => (b === 0n ? panic("division by zero") : fit(a / b, "division"));

export const ARITHMETIC = {
  "+": (a, b) => fit(a + b, "addition"),
  "-": (a, b) => fit(a - b, "subtraction"),
  "*": (a, b) => fit(a * b, "multiplication"),
  "/": quotient,
  div: (a, b) => quotient(a, b) - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n),
  "%": (a, b) => (b === 0n ? panic("modulo by zero") : a - fit(a / b, "remainder") * b),
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => fit(a << shiftCount(b), "left shift (shift overflow)"),
  ">>": (a, b) => a >> shiftCount(b),
  "**": (a, b) => {
    if (b < 0n) panic("negative exponent on integer");
    return fit(a ** (b > 100n ? 100n + (b % 2n) : b), "exponentiation");
  },
};

export const negate = (a) => fit(-a, "negation");

export const COMPARISONS = {
  "==": (a, b) => compare(a, b) === 0,
  "!=": (a, b) => compare(a, b) !== 0,
  "<": (a, b) => compare(a, b) < 0,
  "<=": (a, b) => compare(a, b) <= 0,
  ">": (a, b) => compare(a, b) > 0,
  ">=": (a, b) => compare(a, b) >= 0,
};
