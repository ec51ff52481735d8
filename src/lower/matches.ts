/** Turns decision trees into `if` and `switch`. */

import {
  type Access,
  type Bindings,
  CHAR,
  childrenOf,
  type Decision,
  type Expr,
  type ExprOf,
  elementOf,
  INT,
  isType,
  reachedArms,
  type Test,
} from "../check/index.ts";
import { binary, callRuntime, element, hasTag, ifThen, literal, member, not, repeatable, store, use } from "./build.ts";
import { lowerAll, lowerValue } from "./expressions.ts";
import type { Block, Label, Scalar, Statement, Value, Variable } from "./ir.ts";
import { operation } from "./operations.ts";
import { type Destination, DISCARD, declareLocal, type Scope } from "./scope.ts";
import { lowerBlock, lowerInto } from "./statements.ts";
import { terminates } from "./traverse.ts";

type Leaf = Exclude<Decision, { kind: "switch" | "impossible" }>;

function lengthOf(list: Value): Value {
  return operation("listLength", [list], undefined, INT);
}

function beforeEnd(list: Value, count: number): Value {
  return { ...binary("-", lengthOf(list), literal(count)), type: INT };
}

function valueAt(access: Access, subjects: readonly Value[]): Value {
  if ("subject" in access) return subjects[access.subject];
  const { step, type } = access;
  const whole = valueAt(access.of, subjects);
  switch (step.kind) {
    case "field":
      return member(whole, step.name, type);
    case "element":
      return elementOf(access.of.type)
        ? operation("item", [whole, literal(step.index)], undefined, type)
        : element(whole, step.index, type);
    case "fromEnd":
      return operation("item", [whole, beforeEnd(whole, step.index)], undefined, type);
    case "slice": {
      const end = step.dropped > 0 ? [beforeEnd(whole, step.dropped)] : [];
      return operation("listSlice", [whole, literal(step.start), ...end], undefined, type);
    }
    case "inner":
      return whole;
  }
}

function conditionOf(test: Test, value: Value, access: Access): Value {
  switch (test.kind) {
    case "variant":
      return hasTag(value, test.variant.name);
    case "literal":
      if (typeof test.value === "boolean") return test.value ? value : not(value);
      return binary("===", value, literal(test.value));
    case "length":
      return binary(test.orMore ? ">=" : "===", lengthOf(value), literal(test.length));
    case "range": {
      const point = isType(access.type, CHAR) ? operation("codePoint", [value], undefined, INT) : value;
      if (test.low === test.high) return binary("===", point, literal(test.low));
      return binary("&&", binary(">=", point, literal(test.low)), binary("<=", point, literal(test.high)));
    }
  }
}

function caseValue(test: Test): Scalar {
  const value =
    test.kind === "variant"
      ? test.variant.name
      : test.kind === "literal"
        ? test.value
        : test.kind === "length"
          ? test.length
          : test.low;
  const canonical = literal(value);
  return canonical.kind === "literal" ? canonical.value : value;
}

/** One `else if`: what runs before its test, and what runs if that holds. With no test it ends the chain. */
type Link = Readonly<{ before?: Block; test?: Value; body: Block }>;

/** Every later pass recurses on nesting, and so does the engine that parses the output. */
const DEEPEST_NESTING = 32;

function chainOf(links: readonly Link[]): Block {
  if (links.length <= DEEPEST_NESTING) {
    return links.reduceRight(
      (rest: Block, { before = [], test, body }) => [...before, ...(test ? [ifThen(test, body, rest)] : body)],
      [],
    );
  }
  const label: Label = { name: "chain" };
  const leaving = (body: Block): Block => (terminates(body) ? body : [...body, { kind: "break", label }]);
  const flat = links.flatMap(({ before = [], test, body }) => [
    ...before,
    ...(test ? [ifThen(test, leaving(body))] : body),
  ]);
  return links.every(({ test, body }) => !test || terminates(body)) ? flat : [{ kind: "labelled", label, body: flat }];
}

function anyOf(tests: readonly Value[]): Value {
  const half = tests.length > DEEPEST_NESTING ? tests.length >> 1 : tests.length - 1;
  return half === 0 ? tests[0] : binary("||", anyOf(tests.slice(0, half)), anyOf(tests.slice(half)));
}

function lowerTree(decision: Decision, subjects: readonly Value[], leaf: (leaf: Leaf) => Link): Block {
  const tree = (root: Decision): Block => {
    const links: Link[] = [];
    for (let node: Decision | undefined = root; node; ) {
      if (node.kind === "impossible") {
        links.push({ body: [{ kind: "throw", value: callRuntime("impossible", []) }] });
        break;
      }
      if (node.kind !== "switch") {
        links.push(leaf(node));
        node = node.kind === "arm" ? node.otherwise : undefined;
        continue;
      }
      const { access } = node;
      const value = valueAt(access, subjects);
      const cases = node.cases.slice(0, -1).map(({ tests, next }) => ({ tests, body: tree(next) }));
      const tests = cases.flatMap((one) => one.tests);
      const kind = tests[0]?.kind;
      node = node.cases[node.cases.length - 1].next;
      if (kind === "range" || tests.length < (kind === "variant" ? 2 : 3)) {
        for (const one of cases)
          links.push({ test: anyOf(one.tests.map((test) => conditionOf(test, value, access))), body: one.body });
        continue;
      }
      const subject = kind === "literal" ? value : kind === "variant" ? member(value, "$tag") : lengthOf(value);
      const labelled = cases.map((one) => ({ values: one.tests.map(caseValue), body: one.body }));
      links.push({ body: [{ kind: "switch", subject, cases: labelled, otherwise: tree(node) }] });
      break;
    }
    return chainOf(links);
  };
  return tree(decision);
}

function bind(scope: Scope, bindings: Bindings, subjects: readonly Value[], out: Statement[]): void {
  // The rest of a list is taken last, since the list itself may then serve for it.
  const isRest = ([, access]: Bindings[number]): number => Number("step" in access && access.step.kind === "slice");
  for (const [local, access] of bindings.length > 1 ? bindings.toSorted((a, b) => isRest(a) - isRest(b)) : bindings) {
    const value = valueAt(access, subjects);
    if (value.kind === "variable" && !value.variable.mutable && !local.assigned)
      scope.variables.set(local, value.variable);
    else out.push({ kind: "let", variable: declareLocal(scope, local), value, span: local.span });
  }
}

function isSmall(expr: Expr, budget = { left: 5 }): boolean {
  return --budget.left >= 0 && expr.kind !== "match" && childrenOf(expr).every((child) => isSmall(child, budget));
}

function decisionOf({ matching }: ExprOf<"match" | "destructure">): Decision {
  if (!matching.decision) throw new Error("a match was never planned");
  return matching.decision;
}

/**
 * An arm that several paths reach is written once, after a labelled block that those paths break out of:
 * `arm: { ...tests... break arm; ... } body`.
 */
export function lowerMatch(scope: Scope, expr: ExprOf<"match">, destination: Destination, out: Statement[]): void {
  const { arms } = expr;
  const hasGuards = arms.some(({ guard }) => guard);
  // A guard may assign to the variable being matched.
  const hold = (value: Value): Value =>
    hasGuards && value.kind === "variable" && value.variable.mutable
      ? store(value, "subject", out)
      : repeatable(value, "subject", out);
  const subjects = lowerAll(scope, expr.subjects, out).map(hold);
  const decision = decisionOf(expr);
  const end: Label = { name: "match" };
  const shared = new Map<number, { label: Label; variables: Variable[] }>();
  const repeated = [...reachedArms(decision)].filter(([index, paths]) => paths > 1 && !isSmall(arms[index].body));
  // Each one nests the whole match a level deeper, so past a point the arms with the fewest paths are written out instead.
  const most =
    repeated.length > DEEPEST_NESTING ? repeated.sort((a, b) => b[1] - a[1]).slice(0, DEEPEST_NESTING) : repeated;
  for (const [index] of most) {
    const variables = arms[index].locals.map((local) => declareLocal(scope, local));
    for (const variable of variables) out.push({ kind: "let", variable });
    shared.set(index, { label: { name: "arm" }, variables });
  }

  let block = lowerTree(decision, subjects, (leaf) => {
    if (leaf.kind === "missing") throw new Error("a match is not exhaustive");
    const { locals, guard, body } = arms[leaf.index];
    const join = shared.get(leaf.index);
    const statements: Statement[] = [];
    bind(scope, leaf.bindings, subjects, statements);
    const test = guard && lowerValue(scope, guard, statements);
    const handOver = ({ label, variables }: { label: Label; variables: Variable[] }): Block => [
      ...variables.map(
        (variable, at): Statement => ({
          kind: "assign",
          variable,
          value: use(scope.variables.get(locals[at]) ?? variable),
        }),
      ),
      { kind: "break", label },
    ];
    const taken = join ? handOver(join) : lowerBlock(scope, body, destination);
    return { before: statements, test, body: taken };
  });
  for (const [index, { label, variables }] of shared) {
    for (const [at, local] of arms[index].locals.entries()) scope.variables.set(local, variables[at]);
    const before: Block =
      terminates(block) || destination.kind === "return" ? block : [...block, { kind: "break", label: end }];
    block = [{ kind: "labelled", label, body: before }, ...lowerBlock(scope, arms[index].body, destination)];
  }
  if (shared.size > 0 && destination.kind !== "return") out.push({ kind: "labelled", label: end, body: block });
  else for (const statement of block) out.push(statement);
}

export function lowerDestructure(scope: Scope, expr: ExprOf<"destructure">, out: Statement[]): void {
  const subjects = [repeatable(lowerValue(scope, expr.value, out), "parts", out)];
  const decision = decisionOf(expr);
  const hasOnePath = reachedArms(decision).get(0) === 1;
  if (!hasOnePath) for (const local of expr.locals) out.push({ kind: "let", variable: declareLocal(scope, local) });
  let bindings: Bindings = [];
  const tests = lowerTree(decision, subjects, (leaf) => {
    const statements: Statement[] = [];
    if (leaf.kind === "missing") {
      if (expr.otherwise) lowerInto(scope, expr.otherwise, DISCARD, statements);
      else
        statements.push({
          kind: "evaluate",
          value: callRuntime("panic", [literal("the list's length does not fit this pattern")], expr.span),
          span: expr.span,
        });
    } else if (hasOnePath) bindings = leaf.bindings;
    else {
      for (const [local, access] of leaf.bindings) {
        const variable = scope.variables.get(local);
        if (variable) statements.push({ kind: "assign", variable, value: valueAt(access, subjects) });
      }
    }
    return { body: statements };
  });
  for (const statement of tests) out.push(statement);
  bind(scope, bindings, subjects, out);
}
