/**
 * A variant that is made only to be tested is never made. `xs.get(i).ok_or(e)?` chooses between an `Ok` and an `Err`,
 * and then asks which it was: each answer moves to where its variant is chosen.
 */
import {
  assignedIn,
  type Block,
  eachStatement,
  fresh,
  ifThen,
  type Label,
  mapStatement,
  member,
  not,
  operandsOf,
  type Statement,
  type StatementOf,
  terminates,
  use,
  type Value,
  type Variable,
} from "../lower/index.ts";
import { eachValueUnder, isUnnamed, same, substituted, tagOf, tagTested } from "./rewrite.ts";

function reads(value: Value, variable: Variable): boolean {
  return value.kind === "variable" && value.variable === variable;
}

function assignments(variable: Variable, value: Value): Block {
  if (value.kind !== "conditional") return [{ kind: "assign", variable, value, span: value.span }];
  return [ifThen(value.test, assignments(variable, value.consequent), assignments(variable, value.alternate))];
}

/** Replaces each assignment to the variable. Undefined unless the choice ends straight after every one of them. */
function atEachEnd(choice: Block, variable: Variable, replace: (value: Value) => Block | undefined): Block | undefined {
  let isSound = true;
  const inBlock = (block: Block, isLast: boolean, exits: readonly Label[]): Block =>
    block.flatMap((statement, at): Block => {
      const next = block[at + 1];
      const ends = next ? next.kind === "break" && exits.includes(next.label) : isLast;
      if (statement.kind === "assign" && statement.variable === variable) {
        if (ends && statement.value.kind === "conditional")
          return inBlock(assignments(variable, statement.value), true, exits);
        const replaced = ends ? replace(statement.value) : undefined;
        isSound &&= replaced !== undefined;
        return replaced ?? [statement];
      }
      // What moved into a `try` would have its panics caught.
      if (statement.kind === "try") return [mapStatement(statement, same, (inner) => inBlock(inner, false, []))];
      const isChoice = statement.kind === "if" || statement.kind === "switch" || statement.kind === "labelled";
      const labels = ends && "label" in statement ? [...exits, statement.label] : exits;
      return [mapStatement(statement, same, (inner) => inBlock(inner, ends && isChoice, labels))];
    });
  const rewritten = inBlock(choice, true, []);
  return isSound ? rewritten : undefined;
}

/** `let x; if (c) x = a; else return;` is `if (!c) return; const x = a;`. */
function withGuardsFirst(block: Block, payload: Variable | undefined): Block {
  const last = block.at(-1);
  if (last?.kind === "if" && last.alternate.length > 0 && terminates(last.consequent) !== terminates(last.alternate)) {
    const [guard, rest] = terminates(last.consequent)
      ? [ifThen(last.test, last.consequent), last.alternate]
      : [ifThen(not(last.test), last.alternate), last.consequent];
    return withGuardsFirst([...block.slice(0, -1), { ...guard, span: last.span }, ...rest], payload);
  }
  if (!payload) return block;
  const isSet = (one: Statement): boolean => one.kind === "assign" && one.variable === payload;
  const sites = block.filter(isSet).length;
  let all = 0;
  eachStatement(block, (one) => {
    all += Number(isSet(one));
  });
  return sites === 1 && all === 1
    ? block.map((one) => (one.kind === "assign" && isSet(one) ? { ...one, kind: "let" } : one))
    : [{ kind: "let", variable: payload }, ...block];
}

function makesClosure(value: Value): boolean {
  return value.kind === "lambda" || operandsOf(value).some(makesClosure);
}

/** One statement without variables or labels of its own can be written twice. */
function isRepeatable([only, second]: Block): boolean {
  return (
    !only ||
    (!second &&
      ((only.kind === "return" && !makesClosure(only.value)) || only.kind === "break" || only.kind === "continue"))
  );
}

function threaded(variable: Variable, choice: Block, test: StatementOf<"if">, rest: Block): Block | undefined {
  const isNegated = test.test.kind === "unary" && test.test.operator === "!";
  const [tested, tag, holds] = tagTested(test.test) ?? [isNegated ? not(test.test) : test.test, "true", !isNegated];
  if (!reads(tested, variable)) return undefined;
  // What follows may read the variant's `value`, which then goes in a variable.
  const fields: Value[] = [];
  let uses = 0;
  eachValueUnder(rest, (value) => {
    if (reads(value, variable)) uses++;
    if (value.kind === "member" && value.name === "value" && reads(value.object, variable)) fields.push(value);
  });
  if (uses > fields.length) return undefined;
  const payload = uses > 0 ? { ...fresh("value", fields[0].type), isTemporary: true } : undefined;
  const placed = new Set<Block>();
  const moved = atEachEnd(choice, variable, (value) => {
    const known = value.kind === "literal" ? `${value.value}` : tagOf(value);
    // A condition that took several statements to work out is tested wherever it ends.
    if (
      known === undefined &&
      tag === "true" &&
      isUnnamed(variable) &&
      uses === 0 &&
      isRepeatable(test.consequent) &&
      isRepeatable(test.alternate)
    )
      return [{ ...test, test: holds ? value : not(value) }];
    const branch = (known === tag) === holds ? test.consequent : test.alternate;
    if (known === undefined || (placed.has(branch) && !isRepeatable(branch))) return undefined;
    placed.add(branch);
    const own = { ...variable, isTemporary: true };
    let isRead = false;
    const body = substituted(branch, (one) => {
      isRead ||= reads(one, variable);
      return reads(one, variable) ? use(own) : undefined;
    });
    const declared: Statement = {
      kind: "let",
      variable: own,
      value: { ...value, type: variable.type },
      span: value.span,
    };
    if (!payload || terminates(branch)) return [declared, ...body];
    const field = value.kind === "object" && value.fields.length === 2 ? value.fields[1] : undefined;
    if (field?.name !== "value") return undefined;
    const passed = isRead ? member(use(own), "value", payload.type) : field.value;
    return [
      ...(isRead ? [declared] : []),
      { kind: "assign", variable: payload, value: passed, span: value.span },
      ...body,
    ];
  });
  const read = (one: Value): Value | undefined =>
    payload && one.kind === "member" && reads(one.object, variable) ? use(payload) : undefined;
  return moved && [...withGuardsFirst(moved, payload), ...(payload ? substituted(rest, read) : rest)];
}

/** An inlined body may have a few statements before the one that gives its result. */
const LONGEST_CHOICE = 8;

/** How many statements it takes, from `start`, to assign the variable. */
function choiceLength(block: Block, start: number, variable: Variable): number | undefined {
  const at = block.slice(start, start + LONGEST_CHOICE).findIndex((one) => assignedIn([one]).has(variable));
  return at < 0 ? undefined : at + 1;
}

export function threadVariants(block: Block): Block {
  let statements = block.map((one) => mapStatement(one, same, threadVariants));
  for (let at = 0; at < statements.length - 1; at++) {
    const declaration = statements[at];
    if (declaration.kind !== "let" || declaration.variable.mutable) continue;
    const { variable, value } = declaration;
    const length = value ? 0 : choiceLength(statements, at + 1, variable);
    if (length === undefined || (value && value.kind !== "conditional" && tagOf(value) === undefined)) continue;
    const testAt = at + 1 + length;
    const [choice, test] = [
      value ? assignments(variable, value) : statements.slice(at + 1, testAt),
      statements[testAt],
    ];
    const rewritten = test?.kind === "if" && threaded(variable, choice, test, statements.slice(testAt + 1));
    const last = choice.at(-1);
    if (rewritten) statements = [...statements.slice(0, at), ...rewritten];
    else if (!value && last?.kind === "if" && terminates(last.consequent) !== terminates(last.alternate))
      statements = [...statements.slice(0, at), ...withGuardsFirst(choice, variable), ...statements.slice(testAt)];
  }
  return statements;
}
