/** Types tests and comparisons, and works out what they tell TypeScript. */
import { literal, type Scalar, type Value, type ValueOf } from "../../lower/index.ts";
import { readTag } from "./members.ts";
import { BOOLEAN, definitionOf, INT, is, STRING, UNKNOWN } from "./model.ts";
import { type Facts, joined, narrowed, pinned } from "./narrowing.ts";
import type { Notes, Typed } from "./notes.ts";
import { check, infer } from "./values.ts";

export function under<Result>(notes: Notes, facts: Facts, work: () => Result): Result {
  const outer = notes.facts;
  notes.facts = facts;
  const result = work();
  notes.facts = outer;
  return result;
}

type Condition = Readonly<{ value: Value; yes: Facts; no: Facts }>;

/** A test, and what TypeScript knows on each side of it. */
export function condition(notes: Notes, value: Value): Condition {
  if (value.kind === "unary" && value.operator === "!") {
    const { value: operand, yes, no } = condition(notes, value.operand);
    return { value: { ...value, operand }, yes: no, no: yes };
  }
  if (value.kind === "binary" && (value.operator === "&&" || value.operator === "||")) {
    const isAnd = value.operator === "&&";
    const left = condition(notes, value.left);
    const right = under(notes, isAnd ? left.yes : left.no, () => condition(notes, value.right));
    const whole = { ...value, left: left.value, right: right.value };
    return isAnd
      ? { value: whole, yes: right.yes, no: joined(left.no, right.no) }
      : { value: whole, yes: joined(left.yes, right.yes), no: right.no };
  }
  if (value.kind === "binary" && (value.operator === "===" || value.operator === "!==")) {
    const { value: whole, yes, no } = equality(notes, value);
    return value.operator === "===" ? { value: whole, yes, no } : { value: whole, yes: no, no: yes };
  }
  // After a bare `true` TypeScript takes the other branch for unreachable, and narrows nothing there.
  const typed = check(notes, value, BOOLEAN);
  return {
    value: (value.kind === "literal" ? notes.cast(typed, BOOLEAN) : typed).value,
    yes: notes.facts,
    no: notes.facts,
  };
}

function equality(notes: Notes, value: ValueOf<"binary">): Condition {
  const { facts } = notes;
  const tag = value.right.kind === "literal" ? value.right.value : undefined;
  if (value.left.kind === "member" && value.left.name === "$tag" && typeof tag === "string") {
    const { value: left, path, all } = readTag(notes, value.left, [tag]);
    return {
      value: { ...value, left },
      yes: narrowed(facts, path, all, [tag], true),
      no: narrowed(facts, path, all, [tag], false),
    };
  }
  const [left, right] = comparable(notes, infer(notes, value.left), infer(notes, value.right));
  const isGiven = value.right.kind === "literal" && tag === undefined;
  return {
    value: { ...value, left: left.value, right: right.value },
    yes: pinned(pinned(facts, left.path), right.path),
    no: isGiven && is(left.type, "void") ? pinned(facts, left.path) : facts,
  };
}

/** TypeScript refuses `===` between types that have nothing in common, as it may think of two narrowed ones. */
function comparable(notes: Notes, left: Typed, right: Typed): [Typed, Typed] {
  const { structures } = notes;
  if (left.value.kind === "unary" && left.value.operator === "typeof") return [left, right];
  if (right.value.kind === "literal" && right.value.value === undefined) return [left, right];
  const base = [INT, STRING, BOOLEAN].find(
    (type) => structures.fits(left.type, type) && structures.fits(right.type, type),
  );
  if (is(left.type, "unknown")) return [left, right];
  if (!base) return [notes.cast({ value: left.value, type: UNKNOWN }, UNKNOWN), right];
  const isNarrow = (side: Typed): boolean =>
    base === BOOLEAN || notes.isNarrow(side) || definitionOf(side.type) !== undefined;
  const isOdd = ({ value, type }: Typed): boolean =>
    is(type, "bigint") || (value.kind === "literal" && Number.isNaN(value.value));
  if (isOdd(left) || isOdd(right)) return [notes.cast(left, base), notes.cast(right, base)];
  return [isNarrow(left) && isNarrow(right) ? notes.cast(left, base) : left, right];
}

/** The subject of a `switch`, which is compared with each of these. */
export function subjectOf(notes: Notes, subject: Value, cases: readonly Scalar[]): Typed {
  const sample = cases.find((one) => typeof one === "bigint") ?? cases[0];
  return comparable(notes, infer(notes, subject), infer(notes, literal(sample)))[0];
}
