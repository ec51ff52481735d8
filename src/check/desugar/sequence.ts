/** The one place that makes temporaries, and so the one that has to keep operands in written order. */

import type { Span } from "../../diagnostics/index.ts";
import { newLocal, read } from "../infer/context.ts";
import { sequence } from "../infer/nodes.ts";
import type { Expr, Local } from "../model/typed.ts";
import { VOID } from "../model/types.ts";
import { certainChangesIn, variableUnder } from "./changes.ts";
import type { Scope } from "./scope.ts";
import { isWritable } from "./scope.ts";

/** An operand that stays where it is used, unless something that is written after it must run earlier. */
export type Pending = { value: Expr };

export class Sequence {
  private readonly statements: Expr[] = [];
  private readonly pending: (readonly [name: string, operand: Pending])[] = [];
  private changed?: ReadonlySet<Local>;

  /** `whole` is the construct as it was checked. A variable that it changes is not the same early and late. */
  constructor(
    private readonly cx: Scope,
    private readonly whole?: Expr,
  ) {}

  /** For a value that is used once, and in the order in which these are added. Read `value` after all of them are. */
  inOrder(name: string, value: Expr): Pending {
    const operand = { value };
    this.pending.push([name, operand]);
    return operand;
  }

  /** Evaluates a value now. What it gives may be used anywhere, any number of times. */
  hold(name: string, value: Expr): Expr {
    if (value.kind !== "lambda" && this.isSteady(value)) return value;
    const local = { ...newLocal(this.cx, name, value.type, value.span), holds: value };
    this.run({ kind: "let", local, value, type: VOID, span: value.span });
    return read(this.cx, local, value.span);
  }

  /** The same for a value that is used once, so that a lambda may stay where it is called. */
  holdOnce(name: string, value: Expr): Expr {
    return this.isSteady(value) ? value : this.hold(name, value);
  }

  run(statement: Expr): void {
    this.flush();
    this.statements.push(statement);
  }

  /** Evaluates what is pending, which may then be used in any order. */
  flush(): void {
    for (const [name, operand] of this.pending.splice(0)) operand.value = this.holdOnce(name, operand.value);
  }

  /** What is pending has been put where it is used. */
  release(): void {
    this.pending.length = 0;
  }

  end(result: Expr | undefined, span: Span): Expr {
    return sequence(this.statements, result, span);
  }

  /** Whether it has no effect, and the same value throughout the construct. */
  private isSteady(value: Expr): boolean {
    if (value.kind === "local") return !this.mayChange(value.local);
    if (value.kind === "lambda") return ![...value.frame.captures].some((local) => this.mayChange(local));
    return value.kind === "literal";
  }

  private mayChange(local: Local): boolean {
    if (!isWritable(this.cx, local)) return false;
    if (!this.whole) return true;
    this.changed ??= new Set(certainChangesIn([this.whole]).flatMap(({ place }) => variableUnder(place) ?? []));
    return this.changed.has(local);
  }
}
