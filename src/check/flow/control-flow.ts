/** The one walk that follows control through a body: forwards, along branches, loops, jumps and panics. */
import { childrenOf, type Expr, type Local, type Target } from "../model/typed.ts";
import { resolved } from "../model/types.ts";

/** What is to be learnt. States are never changed, and a loop's must settle. */
export interface Analysis<State> {
  join(a: State, b: State): State;
  same(a: State, b: State): boolean;
  /** The state once `expr` has done its own work, which follows that of its operands. */
  after(expr: Expr, state: State): State;
  /** The state once an operand of `parent` has its value. */
  operand?(parent: Expr, operand: Expr, state: State): State;
  /** The state once a pattern or a loop has given these variables new values. */
  bound?(locals: readonly Local[], state: State): State;
  /** The state that leaves a construct from its middle, by a panic or a loop's test. `entry` is the one that it began with. */
  midway?(state: State, entry: State): State;
}

const MAY_PANIC: ReadonlySet<Expr["kind"]> = new Set([
  "call",
  "callValue",
  "capabilityCall",
  "compare",
  "destructure",
  "map",
  "for",
]);

/**
 * Gives the state where the body ends normally, or undefined if it never does. It does not enter lambdas.
 * `exit` is what `?` leaves.
 */
export function followControl<Known>(
  analysis: Analysis<Known>,
  root: Expr,
  exit: Target,
  start: Known,
): Known | undefined {
  /** Undefined where control cannot be. */
  type State = Known | undefined;
  interface Edges {
    readonly break: Map<Target, State>;
    readonly continue: Map<Target, State>;
    panic: State;
  }
  const noEdges = (): Edges => ({ break: new Map(), continue: new Map(), panic: undefined });
  let edges = noEdges();

  const join = (a: State, b: State): State =>
    a === undefined || a === b ? b : b === undefined ? a : analysis.join(a, b);
  const bound = (locals: readonly Local[], state: State): State =>
    state === undefined ? state : (analysis.bound?.(locals, state) ?? state);
  const midway = (state: State, entry: State): State =>
    state === undefined || entry === undefined ? state : (analysis.midway?.(state, entry) ?? state);
  const jump = (keyword: "break" | "continue", target: Target, state: State): void => {
    edges[keyword].set(target, join(edges[keyword].get(target), state));
  };
  const operands = (parent: Expr, parts: readonly Expr[], entry: State): State =>
    parts.reduce((state: State, part) => {
      const next = visit(part, state);
      return next === undefined ? next : (analysis.operand?.(parent, part, next) ?? next);
    }, entry);

  /** Gives the settled state at the loop's head. */
  const repeat = (target: Target, entry: State, pass: (head: State) => State): State => {
    for (let head = entry; ; ) {
      const next = join(head, join(pass(head), edges.continue.get(target)));
      if (head === undefined || next === undefined || analysis.same(head, next)) return next;
      head = next;
    }
  };

  const visit = (expr: Expr, entry: State): State => {
    if (entry === undefined) return entry;
    const before = inside(expr, entry);
    if (before === undefined) return before;
    if (MAY_PANIC.has(expr.kind) || (expr.kind === "assign" && expr.steps.length > 0))
      edges.panic = join(edges.panic, before);
    const state = analysis.after(expr, before);
    if (expr.kind === "jump") jump(expr.keyword, expr.target, state);
    if (expr.kind === "propagate") jump("break", expr.target, state);
    const type = resolved(expr.type);
    return expr.kind === "jump" || (type.kind === "never" && !type.open) ? undefined : state;
  };

  const inside = (expr: Expr, entry: Known): State => {
    switch (expr.kind) {
      case "lambda":
        return entry;
      case "destructure": {
        const state = visit(expr.value, entry);
        if (expr.otherwise) visit(expr.otherwise, state);
        return bound(expr.locals, state);
      }
      case "if": {
        const state = visit(expr.condition, entry);
        return join(visit(expr.consequent, state), expr.alternate ? visit(expr.alternate, state) : state);
      }
      case "logical":
      case "coalesce": {
        const state = visit(expr.left, entry);
        return join(state, visit(expr.right, state));
      }
      case "match": {
        let untaken = operands(expr, expr.subjects, entry);
        let end: State;
        for (const { locals, guard, body } of expr.arms) {
          const taken = guard ? visit(guard, bound(locals, untaken)) : bound(locals, untaken);
          if (guard) untaken = join(untaken, taken);
          end = join(end, visit(body, taken));
        }
        return end;
      }
      case "loop": {
        const { target, condition, body } = expr;
        const isEndless = !condition || (condition.kind === "literal" && condition.value === true);
        let failed: State;
        repeat(target, entry, (head) => {
          const tested = condition ? visit(condition, head) : head;
          failed = isEndless ? undefined : midway(tested, head);
          return visit(body, tested);
        });
        return join(failed, edges.break.get(target));
      }
      case "for": {
        const started = operands(expr, childrenOf(expr).slice(0, -1), entry);
        const head = repeat(expr.target, started, (state) => {
          edges.panic = join(edges.panic, state);
          return visit(expr.body, bound([expr.item], state));
        });
        return join(head, edges.break.get(expr.target));
      }
      case "labelled":
        return join(visit(expr.body, entry), edges.break.get(expr.target));
      case "catch": {
        const outer = edges.panic;
        edges.panic = undefined;
        const end = visit(expr.body, entry);
        const caught = midway(edges.panic, entry);
        edges.panic = outer;
        return join(end, caught);
      }
      case "finally": {
        const outer = edges;
        edges = noEdges();
        const end = visit(expr.body, entry);
        const left = edges;
        edges = outer;
        // The clean-up runs on each way out, which then goes on to where it was going.
        const cleaned = (state: State): State => visit(expr.cleanup, midway(state, entry));
        for (const keyword of ["break", "continue"] as const)
          for (const [target, state] of left[keyword]) jump(keyword, target, cleaned(state));
        const unwound = cleaned(left.panic);
        edges.panic = join(edges.panic, unwound);
        return visit(expr.cleanup, end);
      }
      default:
        return operands(expr, childrenOf(expr), entry);
    }
  };

  return join(visit(root, start), edges.break.get(exit));
}

/** Whether a body cannot give a value without running `part`, and passing on its panic. */
export function alwaysRuns(root: Expr, exit: Target, part: Expr): boolean {
  const hasRun: Analysis<boolean> = {
    join: (a, b) => a && b,
    same: (a, b) => a === b,
    after: (expr, state) => state || expr === part,
  };
  return followControl(hasRun, root, exit, false) === true;
}
