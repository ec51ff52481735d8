/**
 * What the checker leaves for `desugar/`. It has types and resolved callees, but says nothing yet of temporaries, nor of
 * which calls change their receiver. None of it is left in the tree that later phases see.
 */

import type { FunctionDef } from "./definitions.ts";
import type { Expr } from "./typed.ts";
import type { Convention, Type } from "./types.ts";

/** A value that a construct evaluates once, and refers to wherever it needs it. */
export interface Operand {
  /** For the temporary, if it needs one. */
  readonly name: string;
  readonly value: Expr;
  /** It is written as a variable, or a part of one, so a call may change it: `counter |> .bump()`. */
  readonly isPath?: boolean;
  /** It is referred to exactly once, outside any lambda; with "first", before anything else is evaluated. */
  readonly use?: "once" | "first";
}

export type Sugar =
  | Readonly<{ kind: "operand"; operand: Operand }>
  /** The operands are listed, and evaluated, in written order. */
  | Readonly<{ kind: "share"; operands: readonly Operand[]; body: Expr }>
  | IndexSugar
  /** `current` stands for the old value in `x += 1`. */
  | Readonly<{ kind: "assignment"; targets: readonly AssignmentTarget[]; value: Expr; current?: Operand }>
  /** `recall` gives an `Option`. Where that is `None`, `result` is evaluated and `remember` keeps it. */
  | Readonly<{ kind: "cached"; recall: Expr; result: Operand; remember: Expr }>
  /** `self(...)` in a `recurse` that may remember results. */
  | Readonly<{ kind: "recursion"; call: Expr; remembers: Expr }>
  /** The default of a parameter of a trait's method. `earlier` has the arguments before it, where they can be read. */
  | Readonly<{
      kind: "default";
      method: FunctionDef;
      position: number;
      typeArgs: readonly Type[];
      earlier: readonly (Expr | undefined)[];
    }>;

/** `object[key]` */
export interface IndexSugar {
  readonly kind: "index";
  readonly object: Operand;
  readonly key: Operand;
  /** Whether the key has a `#`, which is known only once its lambdas are checked. */
  readonly measures: () => boolean;
  /** The call of `Index.index` on the operands. An element that is only assigned has none. */
  readonly read?: Expr;
  /** What is assigned, where that differs from what is read: a map gives an `Option` of it. */
  readonly stored?: Type;
}

/** In `(a, (_, b)) = value`, the `part` of `b` is `[1, 1]`. */
export type AssignmentTarget = Readonly<{ place: Expr; part: readonly number[] }>;

/** How an argument is passed, where that may be more than by value. */
export interface Passing {
  /** As declared. Whether a plain `self` is changed rests on the callee's body. */
  readonly convention?: Convention;
  readonly isSelf: boolean;
  /** It stands before the dot. That may be a temporary even if the method changes it. */
  readonly isReceiver: boolean;
  /** It is written as a variable or a constant, or a part of one. */
  readonly isPath: boolean;
  /** The parameter's. */
  readonly type: Type;
  /** It is one of the arguments of a variadic parameter. */
  readonly packed?: "item" | "spread";
}

export function partsOfSugar(sugar: Sugar): readonly Expr[] {
  switch (sugar.kind) {
    case "operand":
      return [];
    case "share":
      return [...sugar.operands.map(({ value }) => value), sugar.body];
    case "index":
      return [sugar.object.value, sugar.key.value, ...(sugar.read ? [sugar.read] : [])];
    case "assignment":
      return [...sugar.targets.map(({ place }) => place), sugar.value];
    case "cached":
      return [sugar.recall, sugar.result.value, sugar.remember];
    case "recursion":
      return [sugar.call, sugar.remembers];
    case "default":
      return sugar.earlier.filter((argument) => argument !== undefined);
  }
}
