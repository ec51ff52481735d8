/** Methods of the prelude that share a name, and differ in what their callback takes. */

import type { Type } from "../../model/types.ts";
import { freshVariable, functionOf, isType, resolved } from "../../model/types.ts";
import type { Context } from "../context.ts";
import { tentatively } from "../context.ts";
import { check, infer } from "../expressions.ts";
import type { Given } from "./arguments.ts";
import type { CallSite } from "./calls.ts";

/** `xs.sort_by(x -> key)` and `xs.sort_by((a, b) -> order)` are two methods, the second with the alias `sort_by/2`. */
export function nameByCallback(cx: Context, receiver: Type, name: string, { args }: CallSite): string {
  const type = resolved(receiver);
  if (args.length !== 1 || type.kind !== "named" || type.args.length === 0) return name;
  const { impls } = cx.checker;
  if ([1, 2].every((arity) => impls.methodsNamed(type.def, `${name}/${arity}`).length === 0)) return name;
  if (impls.methodsNamed(type.def, name).some(({ impl }) => !impl.module.standardName)) return name;
  const alias = `${name}/${arityOf(cx, args[0], type.args[0])}`;
  return impls.methodsNamed(type.def, alias).length > 0 ? alias : name;
}

/** How many items a callback takes. Among pairs, `(key, count) -> count` takes one apart, and gives no `Ordering`. */
function arityOf(cx: Context, { value: node, checked }: Given, item: Type): number | undefined {
  const typeOf = (trial: Context): Type => resolved((checked ?? infer(trial, node)).type);
  const parameters = (type: Type): number | undefined => (type.kind === "function" ? type.params.length : undefined);
  const written =
    node.kind === "lambda" ? node.params.length : tentatively(cx, node.span, (trial) => parameters(typeOf(trial)));
  const whole = cx.inference.settle(item);
  if (checked || whole.kind !== "tuple" || whole.items.length !== written) return written;
  if (written !== 2) return 1;

  const tried = (params: readonly Type[]): Readonly<{ fits: boolean; orders: boolean }> | undefined =>
    tentatively(cx, node.span, (trial) => {
      const result = freshVariable();
      check(trial, node, functionOf(params, result));
      const orders = isType(trial.inference.settle(result), cx.checker.preludeType("Ordering"));
      return { fits: !trial.inference.poisoned, orders };
    });
  const comparing = tried([item, item]);
  // A faulty comparison is still reported as one, unless it is a sound key.
  if (comparing?.orders) return comparing.fits || !tried([item])?.fits ? 2 : 1;
  return node.kind === "lambda" || tried([item])?.fits ? 1 : 2;
}
