/** `for x in xs do { let total = total + x; }` declares a new `total` on each pass, and the outer one never changes. */
import type { Checker } from "../../model/checker.ts";
import { type CheckedBody, childrenOf, type Expr, type Local } from "../../model/typed.ts";

/** The variables in scope, the newest first. `loops` counts those around the declaration. */
interface Scope {
  readonly local: Local;
  readonly loops: number;
  readonly outer: Scope | undefined;
}

function declaredBy(expr: Expr): readonly Local[] {
  return expr.kind === "let" ? [expr.local] : expr.kind === "destructure" ? expr.locals : [];
}

/** `all` is every expression of the typed body. */
export function warnOfShadowing(checker: Checker, { params, body }: CheckedBody, all: readonly Expr[]): void {
  if (!all.some(({ kind }) => kind === "for" || kind === "loop")) return;
  const read = new Set(all.flatMap((expr) => (expr.kind === "local" ? [expr.local] : [])));
  const within = (scope: Scope | undefined, locals: readonly Local[], loops: number): Scope | undefined =>
    locals.reduce((outer: Scope | undefined, local) => ({ local, loops, outer }), scope);

  const pending: [Expr, Scope | undefined, number][] = [
    [
      body,
      within(
        undefined,
        params.map(({ local }) => local),
        0,
      ),
      0,
    ],
  ];
  for (const [expr, entry, loops] of pending) {
    for (const local of loops > 0 ? declaredBy(expr) : []) {
      let hidden = read.has(local) || local.name.startsWith("_") ? undefined : entry;
      while (hidden && hidden.local.name !== local.name) hidden = hidden.outer;
      if (!hidden || hidden.loops === loops) continue;
      const { name } = local;
      const assignment = expr.kind === "let" ? `${name} = ...` : `(..., ${name}) = ...`;
      const advice =
        hidden.local.mode === "mutable" ? "" : `copy it with \`let ${name} = ${name}\` before the loop, and `;
      checker.report("loopShadowing", local.span, `this \`${name}\` is never read, and the outer one does not change`, {
        help: `to change that one, ${advice}leave out \`let\`: \`${assignment}\``,
        note: { span: hidden.local.span, message: "it hides this variable until the end of each pass" },
      });
    }
    let scope = within(entry, expr.kind === "lambda" ? expr.params : [], loops);
    const arms = expr.kind === "match" ? new Map(expr.arms.map((arm) => [arm.body, arm.locals])) : undefined;
    for (const child of childrenOf(expr)) {
      const isPass = (expr.kind === "for" || expr.kind === "loop") && child === expr.body;
      const depth = isPass ? loops + 1 : loops;
      const bound = isPass && expr.kind === "for" ? [expr.item] : (arms?.get(child) ?? []);
      pending.push([child, within(scope, bound, depth), depth]);
      if (expr.kind === "block") scope = within(scope, declaredBy(child), loops);
    }
  }
}
