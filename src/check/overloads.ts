import type { OverloadsSymbol } from "../resolve/index.ts";
import { checkStrayArguments } from "./arguments.ts";
import type { CallSite } from "./calls.ts";
import { type Context, fail } from "./context.ts";
import type { Expr } from "./typed.ts";

export function callOverload(cx: Context, symbol: OverloadsSymbol, { args, span }: CallSite): Expr {
  checkStrayArguments(cx, args);
  return fail(cx, "unsupported", span, `calling the overloaded \`${symbol.name.text}\` is not supported yet`);
}
