/** A constant is worked out when its module loads, so it must end, and have no effects. */
import { quoted } from "../../diagnostics/index.ts";
import { evaluateConst } from "../consts/const-eval.ts";
import { NotConstant } from "../consts/const-values.ts";
import type { Checker } from "../model/checker.ts";
import type { ConstantDef } from "../model/definitions.ts";
import { BOOL, INT, isType } from "../model/types.ts";
import { isInevitable, loadingOf, pathTo, type Step } from "./loading.ts";
import { cyclesAmong, type Definition, effectsOf, expressionsOf, neighboursOf } from "./reach.ts";

/** A constant that needs more steps than this is left to panic, if it does, when its module loads. */
const PATIENCE = 20_000;

export function checkConstants(checker: Checker, constants: readonly ConstantDef[]): void {
  const cycles = cyclesAmong(checker, constants);
  const harmless = new Set<Definition>();
  for (const def of constants) {
    const checked = checker.body(def);
    // To make a function runs none of it.
    if (!checked || checked.poisoned || checked.body.kind === "lambda" || checked.body.kind === "function") continue;
    const { name, declaration } = def.symbol;
    const loading = cycles.has(def) || reachesCapability(checker, def, harmless) ? loadingOf(checker, def) : undefined;
    const cycle = loading?.reads.get(def);
    // Another constant's effect is reported there.
    const effects = loading?.effects.filter(({ step }) =>
      pathTo(step).every(({ code }) => code === def || code.kind !== "constant"),
    );
    const plain = effects?.find(({ step }) => isPlainPath(checker, step));
    const effect = plain ?? effects?.[0];
    if (cycle) {
      const others = pathTo(cycle).flatMap(({ code }) => (code === def || code.kind === "lambda" ? [] : [code.name]));
      const route = others.length > 0 ? `, through ${quoted(others.slice(0, 4))}` : "";
      const tolerated = !cycles.has(def) && !isInevitable(checker, cycle);
      checker.report("cycle", name.span, `the constant \`${def.name}\` depends on itself${route}`, { tolerated });
    } else if (effect) {
      const message = `the constant \`${def.name}\` has an effect, so it is not a constant expression`;
      checker.report("notConstant", name.span, message, {
        help: "make it a function, and call that where the value is needed",
        note: { span: effect.site.span, message: "because of this" },
        tolerated: !plain,
      });
    } else if (isType(checked.exit.type, INT, BOOL) && checked.body.kind !== "literal") {
      const outcome = evaluateConst(checker, checked.body, PATIENCE);
      if (outcome instanceof NotConstant && outcome.panics)
        checker.report("notConstant", declaration.value.span, outcome.reason, { help: "a constant must give a value" });
    }
  }
}

/** The constants that must have their values before this one gets its own. */
export function constantsReadBy(checker: Checker, def: ConstantDef): ConstantDef[] {
  return [...loadingOf(checker, def).reads.keys()];
}

/** A quick look, which takes all that is named to run. `harmless` remembers where it found nothing. */
function reachesCapability(checker: Checker, start: Definition, harmless: Set<Definition>): boolean {
  const seen = new Set([start]);
  for (const def of seen) {
    if (harmless.has(def)) continue;
    if (effectsOf(checker, def).length > 0) return true;
    if (!def.module.standardName) for (const next of neighboursOf(checker, def)) seen.add(next);
  }
  for (const def of seen) harmless.add(def);
  return false;
}

/** Through direct calls within one module, none near a lambda or a `with`. Any other effect is only a warning, as it does no harm. */
function isPlainPath(checker: Checker, last: Step): boolean {
  const path = pathTo(last);
  const [{ code: first }] = path;
  return path.every(
    ({ code }) =>
      code.kind !== "lambda" &&
      first.kind !== "lambda" &&
      code.module === first.module &&
      expressionsOf(checker, code).every(({ kind }) => kind !== "provide" && kind !== "lambda"),
  );
}
