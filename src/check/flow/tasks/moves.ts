/** A variable whose value was sent on a channel, or passed as `sink`, cannot be read again until it is assigned. */
import type { Report, Span } from "../../../diagnostics/index.ts";
import { childrenOf, type Expr, type Local, type Target } from "../../model/typed.ts";
import { BOOL, BYTE, CHAR, DURATION, FLOAT, INT, isType, resolved, SIZE } from "../../model/types.ts";

/** Where each variable that may have been given away was. Undefined where control cannot be. */
type State = ReadonlyMap<Local, Span> | undefined;

function join(a: State, b: State): State {
  return !a || a === b ? b : !b ? a : new Map([...a, ...b]);
}

function without(state: State, local: Local): State {
  return state?.has(local) ? new Map([...state].filter(([other]) => other !== local)) : state;
}

function variableIn(expr: Expr): Local | undefined {
  if (expr.kind === "local") return expr.local.holds ? variableIn(expr.local.holds) : expr.local;
  return expr.kind === "retype" || expr.kind === "box" || expr.kind === "deferred"
    ? childrenOf(expr).map(variableIn)[0]
    : undefined;
}

export function checkMoves(report: Report, root: Expr): void {
  const jumps = { break: new Map<Target, State>(), continue: new Map<Target, State>() };
  const all = (exprs: readonly Expr[], state: State): State => exprs.reduce((now, expr) => visit(expr, now), state);
  const declaring = (locals: readonly Local[], state: State): State => locals.reduce(without, state);

  const use = (local: Local, span: Span, state: State): void => {
    const place = state?.get(local);
    if (!place) return;
    const inLoop = place.start >= span.start;
    report(
      "moved",
      span,
      `\`${local.name}\` cannot be used after its value was moved${inLoop ? " in an earlier pass of the loop" : ""}`,
      {
        note: inLoop ? undefined : { span: place, message: "it was sent, or given to a `sink` parameter, here" },
      },
    );
  };

  /** A second pass sees what the first gave away. */
  const loop = (target: Target, entry: State, pass: (state: State) => State): State => {
    const once = (state: State): State => join(state, join(pass(state), jumps.continue.get(target)));
    const first = once(entry);
    return join(first?.size === entry?.size ? first : once(first), jumps.break.get(target));
  };

  const visit = (expr: Expr, state: State): State => {
    const after = step(expr, state);
    const type = resolved(expr.type);
    return type.kind === "never" && !type.open ? undefined : after;
  };

  const step = (expr: Expr, state: State): State => {
    switch (expr.kind) {
      case "local":
        use(expr.local, expr.span, state);
        return state;
      case "call":
      case "capabilityCall":
      case "callValue": {
        // A channel copies a number, so `send(value: i); i += 1` is fine.
        const copies = expr.kind === "call" && expr.callee.def.module.standardName !== undefined;
        return expr.args.reduce(
          (now: State, { value, consumed }) => {
            const next = visit(value, now);
            const local = consumed ? variableIn(value) : undefined;
            return next && local && !(copies && isType(local.type, INT, FLOAT, BOOL, CHAR, BYTE, DURATION, SIZE))
              ? new Map([...next, [local, value.span]])
              : next;
          },
          expr.kind === "callValue" ? visit(expr.target, state) : state,
        );
      }
      case "lambda":
        // It has copies of its own, so what it gives away is still there outside.
        visit(expr.body, declaring(expr.params, state));
        return state;
      case "let":
        return without(visit(expr.value, state), expr.local);
      case "destructure": {
        const next = visit(expr.value, state);
        if (expr.otherwise) visit(expr.otherwise, next);
        return declaring(expr.locals, next);
      }
      case "assign": {
        const next = all(childrenOf(expr), state);
        if (expr.steps.length > 0) use(expr.local, expr.span, next);
        return without(next, expr.local);
      }
      case "if": {
        const next = visit(expr.condition, state);
        return join(visit(expr.consequent, next), expr.alternate ? visit(expr.alternate, next) : next);
      }
      case "logical":
      case "coalesce": {
        const next = visit(expr.left, state);
        return join(next, visit(expr.right, next));
      }
      case "match": {
        let next = all(expr.subjects, state);
        let end: State;
        for (const { locals, guard, body } of expr.arms) {
          next = guard ? visit(guard, declaring(locals, next)) : declaring(locals, next);
          end = join(end, visit(body, next));
        }
        return end;
      }
      case "loop":
        return loop(expr.target, state, (now) => all(childrenOf(expr), now));
      case "for":
        return loop(expr.target, all(childrenOf(expr).slice(0, -1), state), (now) =>
          visit(expr.body, without(now, expr.item)),
        );
      case "labelled":
        return join(visit(expr.body, state), jumps.break.get(expr.target));
      case "jump":
      case "propagate": {
        const next = all(childrenOf(expr), state);
        const table = jumps[expr.kind === "jump" ? expr.keyword : "break"];
        table.set(expr.target, join(table.get(expr.target), next));
        return next;
      }
      case "catch":
        return join(state, visit(expr.body, state));
      default:
        return all(childrenOf(expr), state);
    }
  };
  visit(root, new Map());
}
