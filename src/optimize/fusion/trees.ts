/** Reading and rebuilding the typed tree. */
import {
  type Argument,
  childrenOf,
  type Expr,
  type ExprOf,
  hasAttribute,
  INT,
  isType,
  type Local,
  PRIMITIVES,
  resolved,
  type Source,
  targetOf,
} from "../../check/index.ts";

type Change = (expr: Expr) => Expr;

function mapSource(source: Source, change: Change): Source {
  if (source.kind !== "range") return { ...source, value: change(source.value) };
  const { start, end, step, inclusive } = source.bounds;
  const bounds = { start: change(start), end: end && change(end), step: step && change(step), inclusive };
  return { ...source, bounds };
}

/** Rebuilds an expression from those of its parts that may hold a loop. */
export function mapChildren(expr: Expr, change: Change): Expr {
  const inParts = <Part extends { value: Expr }>(parts: readonly Part[]): Part[] =>
    parts.map((part) => ({ ...part, value: change(part.value) }));
  switch (expr.kind) {
    case "call":
    case "capabilityCall":
      return { ...expr, args: inParts(expr.args) };
    case "callValue":
      return { ...expr, target: change(expr.target), args: inParts(expr.args) };
    case "lambda":
    case "labelled":
    case "collect":
    case "catch":
    case "provide":
    case "finally":
      return { ...expr, body: change(expr.body) };
    case "construct":
      return { ...expr, fields: inParts(expr.fields) };
    case "retype":
    case "box":
    case "not":
    case "propagate":
    case "let":
    case "append":
    case "destructure":
    case "assign":
      return { ...expr, value: change(expr.value) };
    case "jump":
      return { ...expr, value: expr.value && change(expr.value) };
    case "tuple":
      return { ...expr, items: expr.items.map(change) };
    case "list":
      return { ...expr, items: inParts(expr.items) };
    case "map":
      return { ...expr, entries: inParts(expr.entries) };
    case "field":
    case "element":
      return { ...expr, object: change(expr.object) };
    case "template":
      return { ...expr, parts: expr.parts.map((part) => (typeof part === "string" ? part : change(part))) };
    case "logical":
    case "compare":
    case "coalesce":
      return { ...expr, left: change(expr.left), right: change(expr.right) };
    case "if": {
      const { condition, consequent, alternate } = expr;
      const branches = { consequent: change(consequent), alternate: alternate && change(alternate) };
      return { ...expr, condition: change(condition), ...branches };
    }
    case "match": {
      const arms = expr.arms.map((arm) => ({ ...arm, guard: arm.guard && change(arm.guard), body: change(arm.body) }));
      return { ...expr, subjects: expr.subjects.map(change), arms };
    }
    case "block":
      return { ...expr, statements: expr.statements.map(change), result: expr.result && change(expr.result) };
    case "loop":
      return { ...expr, condition: expr.condition && change(expr.condition), body: change(expr.body) };
    case "for":
      return { ...expr, source: mapSource(expr.source, change), body: change(expr.body) };
    case "deferred":
      return expr.cell.expr ? change(expr.cell.expr) : expr;
    default:
      return expr;
  }
}

export function contains(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || childrenOf(expr).some((child) => contains(child, test));
}

export function assigns(expr: Expr, local: Local): boolean {
  return local.assigned && contains(expr, (part) => part.kind === "assign" && part.local === local);
}

/** Looks through what makes no code. */
export function bare(expr: Expr): Expr {
  const inner = expr.kind === "retype" ? expr.value : expr.kind === "deferred" ? expr.cell.expr : undefined;
  return inner ? bare(inner) : expr;
}

/** A call of the prelude. `owner` names the type of a method's `self`, and is empty for a function. */
export type PreludeCall = Readonly<{ owner: string; name: string; args: readonly Expr[]; call: ExprOf<"call"> }>;

/** Undefined too if the arguments are not evaluated in the parameters' order. */
export function preludeCall(expr: Expr): PreludeCall | undefined {
  const call = bare(expr);
  if (call.kind !== "call") return undefined;
  const { module, owner, name } = targetOf(call.callee);
  if (module.standardName !== "std.prelude" || owner?.kind === "trait") return undefined;
  const moved = call.args.filter(({ position }, at) => position !== at);
  if (moved.filter(({ value }) => bare(value).kind !== "lambda").length > 1) return undefined;
  const capturesChange = ({ value }: Argument): boolean => {
    const lambda = bare(value);
    const captures = lambda.kind === "lambda" ? [...lambda.frame.captures] : [];
    return captures.some((local) => moved.some((other) => assigns(other.value, local)));
  };
  if (moved.some(capturesChange)) return undefined;
  const subject = owner && resolved(owner.subject);
  const args = call.args.toSorted((a, b) => a.position - b.position).map(({ value }) => value);
  return { owner: !subject ? "" : subject.kind === "named" ? subject.def.name : subject.kind, name, args, call };
}

const TOTAL_METHODS = new Set(["equals", "len", "is_empty", "is_even", "is_odd", "is_some", "is_none"]);

/** Whether it always ends with a value, and nothing can tell when it ran. */
export function isTotal(expr: Expr): boolean {
  return !contains(expr, (part) => {
    if (part.kind === "compare") return !isType(part.left.type, ...PRIMITIVES);
    if (part.kind !== "call")
      return !/^(?:literal|local|constant|construct|retype|tuple|field|element|not|logical|if|block|let)$/.test(
        part.kind,
      );
    const found = preludeCall(part);
    if (!found) return true;
    const [first, second] = found.args;
    if (found.name === "remainder") return !(isType(first.type, INT) && isPositive(second));
    if (!TOTAL_METHODS.has(found.name) || found.owner === "Range") return true;
    const isBuiltIn = isType(first.type, ...PRIMITIVES) && hasAttribute(targetOf(part.callee), "js");
    return found.name === "equals" && !isBuiltIn;
  });
}

function isPositive(expr: Expr): boolean {
  return expr.kind === "literal" && typeof expr.value === "bigint" && expr.value > 0n;
}
