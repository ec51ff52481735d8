/**
 * A pattern's binding is a copy, and so is `let row = grid[0]`. A change to one that nothing reads afterwards was
 * surely meant for the value that it came from.
 */
import type { Checker } from "../../model/checker.ts";
import { childrenOf, type Expr, type ExprOf, type Local, type Target } from "../../model/typed.ts";
import { argumentsOf } from "../../model/types.ts";
import { type Analysis, followControl } from "../control-flow.ts";
import { everythingIn, isPure, isPureCall } from "./purity.ts";

type Write = ExprOf<"assign">;
/** The copies that may have been changed since they were made. */
type Changed = ReadonlySet<Local>;

/** A field, an element or a loop's item, perhaps taken out of an `Option`. */
function isPart(checker: Checker, expr: Expr): boolean {
  if (expr.kind === "field" || expr.kind === "element") return true;
  if (expr.kind === "local") return expr.local.mode === "loop";
  if (expr.kind === "block") return expr.result !== undefined && isPart(checker, expr.result);
  if (expr.kind === "coalesce" || expr.kind === "propagate") return isPart(checker, childrenOf(expr)[0]);
  if (expr.kind !== "call" || !expr.callee.def.module.standardName || expr.args.length === 0) return false;
  const { value } = expr.args[0];
  const isOption = ({ type }: Expr): boolean => argumentsOf(type, checker.preludeTypeDef("Option")) !== undefined;
  if (isOption(value)) return isPart(checker, value);
  return expr.callee.def.owner === checker.preludeTrait("Index") || (value.kind === "local" && isOption(expr));
}

/** `xs[0] = 1`, `p.bump()` or `xs = xs.push(1)`, as against giving the variable a value that has nothing of the old. */
function isUpdate({ local, steps, value }: Write): boolean {
  const first = value.kind === "call" ? value.args.find(({ position }) => position === 0)?.value : undefined;
  return steps.length > 0 || (first?.kind === "local" && first.local === local);
}

/** `all` is every expression of the desugared body. */
export function warnOfLostWrites(checker: Checker, all: readonly Expr[], exit: Target): void {
  const copies = new Map<Local, "arm" | "let">();
  for (const expr of all) {
    if (expr.kind === "match") for (const { locals } of expr.arms) for (const one of locals) copies.set(one, "arm");
    else if (expr.kind === "destructure" && expr.value.kind !== "tuple")
      for (const one of expr.locals) copies.set(one, "let");
    else if (expr.kind === "let" && expr.local.assigned && isPart(checker, expr.value)) copies.set(expr.local, "let");
  }
  const writes = new Set(
    all.filter((expr): expr is Write => {
      if (expr.kind !== "assign" || !copies.has(expr.local)) return false;
      // What a call gives back beside its own result may be only a means to that result.
      const isByproduct =
        expr.value.kind === "element" && expr.value.object.kind === "local" && expr.value.object.local.holds;
      return !isByproduct && (copies.get(expr.local) === "arm" || isUpdate(expr));
    }),
  );
  if (writes.size === 0) return;

  // To read a variable only to work out its next value, as `n += 1` does, puts it to no use.
  const ownReads = new Set<Expr>();
  for (const { local, value } of writes) {
    const parts = everythingIn(value);
    const reads = parts.filter((part) => part.kind === "local" && part.local === local);
    if (reads.length > 0 && isPure(checker, parts)) for (const read of reads) ownReads.add(read);
  }
  const used = new Set<Local>();
  const without = (changed: Changed, locals: readonly Local[]): Changed =>
    locals.some((local) => changed.has(local)) ? new Set([...changed].filter((one) => !locals.includes(one))) : changed;
  const analysis: Analysis<Changed> = {
    join: (a, b) => new Set([...a, ...b]),
    same: (a, b) => a.size === b.size,
    bound: (locals, changed) => without(changed, locals),
    after(expr, changed) {
      if (expr.kind === "let") return without(changed, [expr.local]);
      if (expr.kind === "assign" && writes.has(expr) && !changed.has(expr.local))
        return new Set([...changed, expr.local]);
      if (expr.kind === "lambda") followControl(analysis, expr.body, expr.exit, changed);
      if (expr.kind === "local" && changed.has(expr.local) && !ownReads.has(expr)) used.add(expr.local);
      return changed;
    },
  };
  followControl(analysis, all[0], exit, new Set());

  for (const { local, value, span } of [...writes].sort((a, b) => a.span.start - b.span.start)) {
    if (used.has(local) || (value.kind === "call" && !isPureCall(checker, value))) continue;
    used.add(local);
    checker.report("lostWrite", span, `this changes \`${local.name}\`, a copy that nothing reads afterwards`, {
      help: `store it back, as in \`m[key] = ${local.name}\`, or assign through the variable that it came from`,
      note: { span: local.span, message: "the copy is made here" },
    });
  }
}
