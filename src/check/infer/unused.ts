/** Statements whose value is the whole point of them. */
import { textOf } from "../../diagnostics/index.ts";
import { type Ast, rootName } from "../../syntax/index.ts";
import type { Expr } from "../model/typed.ts";
import { isType, LIST, MAP, named, SET, STR, typeKey } from "../model/types.ts";
import type { Context } from "./context.ts";
import { successOf } from "./operators.ts";

const UPDATED = [named(LIST), named(MAP), named(SET), STR];

export function warnIfUnused(cx: Context, node: Ast.Expression, expr: Expr): void {
  if (node.kind !== "call" || expr.kind !== "call" || cx.module.standardName) return;
  const { callee } = node;
  const { def } = expr.callee;
  cx.body.finishers.push(() => {
    const receiver = expr.args.find(({ position }) => position === 0)?.value;
    const isUpdate =
      def.module.standardName &&
      receiver &&
      isType(expr.type, ...UPDATED) &&
      typeKey(expr.type) === typeKey(receiver.type);
    if (callee.kind === "member" && isUpdate) {
      const place = rootName(callee.object) ? textOf(callee.object.span) : "value";
      cx.checker.report(
        "unusedValue",
        node.span,
        `\`${def.name}\` changes nothing: it gives a new value, which is not used`,
        {
          help: `write \`${place} = ${place}.${callee.name.text}(...)\``,
        },
      );
    } else if (successOf(cx, expr.type)?.success === "Ok" && def.module !== cx.checker.graph.prelude) {
      cx.checker.report("unusedValue", node.span, "this `Result` is not used, so an error would go unnoticed", {
        help: "pass the error on with `?`, or drop it on purpose with `let _ = ...`",
      });
    }
  });
}
