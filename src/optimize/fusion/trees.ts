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
  type Type,
  targetOf,
  type Witness,
} from "../../check/index.ts";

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

/** Whether the type is primitive and the impl is the standard one. A program may have its own, even for `int`. */
export function isPlainlyImplemented(type: Type, { proof }: Witness): boolean {
  return isType(type, ...PRIMITIVES) && proof?.kind === "impl" && proof.impl.module.standardName !== undefined;
}

const TOTAL_METHODS = new Set(["equals", "len", "is_empty", "is_even", "is_odd", "is_some", "is_none"]);

/** Whether it always ends with a value, and nothing can tell when it ran. */
export function isTotal(expr: Expr): boolean {
  return !contains(expr, (part) => {
    if (part.kind === "compare") return !isPlainlyImplemented(part.left.type, part.callee.witnesses[0]);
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
