import type { Ast } from "../../syntax/index.ts";
import type { Expr } from "../model/typed.ts";
import { freshVariable, resolved, type Type } from "../model/types.ts";
import { hasSupertype, isSubtype } from "../solve/subtypes.ts";
import { coerce, tryCoerce } from "./coercion.ts";
import type { Context } from "./context.ts";
import { check, infer } from "./expressions.ts";

/** The common type of several branches. After `xs.iter()`, a branch `xs.iter().take(1)` widens it to `Iterator`. */
export class Join {
  type: Type;
  private readonly isOpen: boolean;

  constructor(expected?: Type) {
    this.isOpen = !expected || resolved(expected).kind === "variable";
    this.type = expected && !this.isOpen ? expected : freshVariable();
  }

  add(cx: Context, node: Ast.Expression): Expr {
    if (!this.isOpen || !hasSupertype(cx.checker, this.type) || node.kind === "list") return check(cx, node, this.type);
    const value = infer(cx, node);
    const fitted = tryCoerce(cx, value, this.type);
    if (fitted) return fitted;
    if (isSubtype(cx.checker, cx.inference, this.type, value.type)) this.type = value.type;
    return coerce(cx, value, this.type);
  }
}
