/** A constant is worked out when its module loads, so it must end, and have no effects. */
import { quoted } from "../../diagnostics/index.ts";
import { panicOfConstant } from "../consts/const-eval.ts";
import type { Checker } from "../model/checker.ts";
import type { ConstantDef } from "../model/definitions.ts";
import type { Expr } from "../model/typed.ts";
import { BOOL, INT, isType } from "../model/types.ts";
import { cyclesAmong, type Definition, expressionsOf, namedBy, neighboursOf } from "./reach.ts";

export function checkConstants(checker: Checker, constants: readonly ConstantDef[]): void {
  const cycles = cyclesAmong(checker, constants);
  const pure = new Set<Definition>();
  for (const def of constants) {
    const checked = checker.body(def);
    // To make a function runs none of it.
    if (!checked || checked.poisoned || checked.body.kind === "lambda" || checked.body.kind === "function") continue;
    const { name, declaration } = def.symbol;
    const cycle = cycles.get(def);
    const effect = effectOf(checker, def, pure);
    if (cycle) {
      const others = [...cycle].flatMap((one) => (one === def ? [] : [one.name]));
      const route = others.length > 0 ? `, through ${quoted(others.slice(0, 4))}` : "";
      checker.report("cycle", name.span, `the constant \`${def.name}\` depends on itself${route}`);
    } else if (effect) {
      checker.report(
        "notConstant",
        name.span,
        `the constant \`${def.name}\` has an effect, so it is not a constant expression`,
        {
          help: "make it a function, and call that where the value is needed",
          note: { span: effect.span, message: "because of this" },
        },
      );
    } else if (isType(checked.exit.type, INT, BOOL) && checked.body.kind !== "literal") {
      const panic = panicOfConstant(declaration.value, def.module);
      if (panic) checker.report("notConstant", declaration.value.span, panic, { help: "a constant must give a value" });
    }
  }
}

/** The first use of a capability that a definition leads to within its module. `pure` remembers where there is none. */
function effectOf(checker: Checker, start: Definition, pure: Set<Definition>): Expr | undefined {
  const print = checker.preludeFunction("print");
  const hasEffect = (expr: Expr): boolean =>
    expr.kind === "capabilityCall" ||
    (expr.kind === "call" &&
      namedBy(expr).some((def) => def === print || (def.kind === "function" && def.signature().uses.length > 0)));
  const seen = new Set([start]);
  for (const def of seen) {
    if (pure.has(def) || def.module !== start.module) continue;
    const all = expressionsOf(checker, def);
    // What a closure does when it is called, or a `with` provides for itself, is not the constant's doing.
    if (all.some(({ kind }) => kind === "provide" || kind === "lambda")) continue;
    const effect = all.find(hasEffect);
    if (effect) return effect;
    for (const next of neighboursOf(checker, def)) seen.add(next);
  }
  for (const def of seen) pure.add(def);
  return undefined;
}
