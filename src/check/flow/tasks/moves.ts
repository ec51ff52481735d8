/** A variable whose value was sent on a channel, or passed as `sink`, cannot be read again until it is assigned. */
import type { Report, Span } from "../../../diagnostics/index.ts";
import type { CheckedBody, Expr, Local } from "../../model/typed.ts";
import { BOOL, BYTE, CHAR, DURATION, FLOAT, INT, isType, SIZE } from "../../model/types.ts";
import { type Analysis, followControl } from "../control-flow.ts";

interface Move {
  readonly span: Span;
  /** It gets here only by a panic, a clean-up or a loop's test. The value is intact, so that is only a warning. */
  readonly isIndirect: boolean;
}

/** The variables that may have been given away. */
type Moved = ReadonlyMap<Local, Move>;

function without(moved: Moved, local: Local): Moved {
  return moved.has(local) ? new Map([...moved].filter(([other]) => other !== local)) : moved;
}

function variableIn(expr: Expr): Local | undefined {
  if (expr.kind === "local") return expr.local.holds ? variableIn(expr.local.holds) : expr.local;
  return expr.kind === "retype" || expr.kind === "box" ? variableIn(expr.value) : undefined;
}

function givenAway(call: Expr, operand: Expr): Local | undefined {
  const isConsumed = "args" in call && call.args.some(({ value, consumed }) => consumed && value === operand);
  const local = isConsumed ? variableIn(operand) : undefined;
  // A channel copies a number, so `send(value: i); i += 1` is fine.
  const copies = call.kind === "call" && call.callee.def.module.standardName !== undefined;
  return local && copies && isType(local.type, INT, FLOAT, BOOL, CHAR, BYTE, DURATION, SIZE) ? undefined : local;
}

export function checkMoves(report: Report, { body, exit }: CheckedBody): void {
  const faults = new Map<Expr, readonly [Local, Move]>();
  const use = (expr: Expr, local: Local, moved: Moved): void => {
    const move = moved.get(local);
    if (move && faults.get(expr)?.[1].isIndirect !== false) faults.set(expr, [local, move]);
  };
  const moves: Analysis<Moved> = {
    join: (a, b) => new Map([...a, ...[...b].filter(([local, move]) => !(move.isIndirect && a.has(local)))]),
    same: (a, b) => a.size === b.size && [...a].every(([local, move]) => b.get(local)?.isIndirect === move.isIndirect),
    bound: (locals, moved) => locals.reduce(without, moved),
    midway: (moved, entry) =>
      new Map([...moved].map(([local, move]) => [local, entry.get(local) ?? { ...move, isIndirect: true }])),
    operand(call, operand, moved) {
      const local = givenAway(call, operand);
      return local ? new Map([...moved, [local, { span: operand.span, isIndirect: false }]]) : moved;
    },
    after(expr, moved) {
      if (expr.kind === "local" || (expr.kind === "assign" && expr.steps.length > 0)) use(expr, expr.local, moved);
      // A lambda has copies of its own, so what it gives away is still there outside.
      if (expr.kind === "lambda") followControl(moves, expr.body, expr.exit, moved);
      return expr.kind === "let" || expr.kind === "assign" ? without(moved, expr.local) : moved;
    },
  };
  followControl(moves, body, exit, new Map());

  for (const [{ span }, [local, move]] of faults) {
    const inLoop = move.span.start >= span.start && !move.isIndirect;
    const message = `\`${local.name}\` cannot be used after its value was moved${inLoop ? " in an earlier pass of the loop" : ""}`;
    const note = inLoop ? undefined : { span: move.span, message: "it was sent, or given to a `sink` parameter, here" };
    report("moved", span, message, { note, tolerated: move.isIndirect });
  }
}
