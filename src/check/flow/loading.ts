/**
 * What runs while a constant gets its value. To make a closure, a trait object or a provider runs none of it, so their
 * code counts only once a call is seen that could reach it: `{"help": help}` reads nothing that `help` does.
 */
import type { Checker } from "../model/checker.ts";
import type { ConstantDef, FunctionDef, TraitDef } from "../model/definitions.ts";
import { type Callee, childrenOf, type Expr, type ExprOf, type Local } from "../model/typed.ts";
import { partsOf, resolved, type Type } from "../model/types.ts";
import { alwaysRuns } from "./control-flow.ts";
import { type Definition, methodsBehind, namedBy, providedBy, targetOf } from "./reach.ts";
import { holdsClosures, isMadeWith } from "./tasks/closures.ts";
import { capabilityCalledBy } from "./tasks/marks.ts";

/** How a piece of code came to run: through `site`, which lies in the code of `from`. */
export interface Step {
  readonly code: Definition | ExprOf<"lambda">;
  readonly from?: Step;
  readonly site?: Expr;
  /** The site may have led elsewhere. */
  readonly isGuess: boolean;
  /** Innermost last. */
  readonly providers: readonly ExprOf<"provide">[];
}

export interface Loading {
  /** The constants that are read, the first one itself if it is on a cycle. */
  readonly reads: ReadonlyMap<ConstantDef, Step>;
  /** Uses of a capability that no `with` of the constant's own provides. */
  readonly effects: readonly Readonly<{ site: Expr; step: Step }>[];
}

/** Whether two types could be one, once their type parameters are known. */
function mayAgree(first: Type, second: Type): boolean {
  const [a, b] = [resolved(first), resolved(second)];
  if ([a, b].some(({ kind }) => kind !== "named" && kind !== "tuple" && kind !== "function")) return true;
  // A fixed-capacity list passes for a list, and one kind of iterator for another.
  if (a.kind === "named" && b.kind === "named" && a.def !== b.def) return a.args.length > 0 && b.args.length > 0;
  if (a.kind !== b.kind) return false;
  const others = partsOf(b);
  return partsOf(a).length === others.length && partsOf(a).every((part, at) => mayAgree(part, others[at]));
}

export function loadingOf(checker: Checker, start: ConstantDef): Loading {
  const reads = new Map<ConstantDef, Step>();
  const effects: { site: Expr; step: Step }[] = [];
  const definitions = new Map<Local, Expr>();
  const steps: Step[] = [{ code: start, isGuess: false, providers: [] }];
  const seen = new Map<Step["code"], Set<string>>([[start, new Set([""])]]);
  const numbers = new Map<Expr, number>();
  /** Code that has been made into a value, and calls whose target is not known. Each such call may run any that fits. */
  const made = new Set<ExprOf<"lambda" | "function"> | FunctionDef>();
  const blind: { wanted: Type | string | undefined; site: Expr; step: Step }[] = [];

  const run = (code: Step["code"], site: Expr, from: Step, isGuess = false): void => {
    if (code.kind === "function" && code.module.standardName) return;
    const key = from.providers.map((one) => numbers.get(one)).join();
    const keys = seen.get(code) ?? new Set<string>();
    if (keys.has(key) || keys.size >= MOST_CONTEXTS) return;
    seen.set(code, keys.add(key));
    steps.push({ code, from, site, isGuess, providers: from.providers });
  };

  const use = (trait: TraitDef | string, method: string | undefined, site: Expr, step: Step): void => {
    const at = step.providers.findLastIndex((one) => one.trait === trait);
    const provide = step.providers[at];
    if (provide?.provider.kind !== "value") effects.push({ site, step });
    const fits = ({ name }: FunctionDef): boolean => method === undefined || name === method;
    const source = provide ?? (site.kind === "capabilityCall" ? site : undefined);
    const inner = { ...step, providers: step.providers.filter((one) => one !== provide) };
    for (const def of source ? providedBy(source) : []) {
      // An inherited method sees the provider, and one of the standard library's may call any other.
      if (fits(def)) run(def, site, def.owner?.kind === "trait" ? step : inner, method === undefined);
      if (fits(def) && def.module.standardName && def.owner?.kind === "trait" && method)
        use(trait, undefined, site, step);
      make(def);
    }
    const proof = provide?.provider.kind === "value" ? provide.provider.witness.proof : undefined;
    if (proof?.kind !== "handler") return;
    const own = method === undefined ? undefined : proof.operations.get(method);
    for (const local of own ? [own] : proof.operations.values())
      invoke({ kind: "local", local, type: local.type, span: site.span }, site, inner, !own);
  };

  const call = (callee: Callee, site: Expr, step: Step, isGuess: boolean): void => {
    const target = targetOf(callee);
    const called = capabilityCalledBy(target);
    if (called) use(checker.preludeTrait(called), target.name, site, step);
    for (const trait of target.signature().uses)
      if (
        target.module.standardName ||
        !step.providers.some((one) => one.trait === trait && one.provider.kind === "value")
      )
        use(trait, target.module.standardName ? undefined : "", site, step);
    const proof = callee.witnesses[0]?.proof?.kind;
    if (target.owner?.kind === "trait" && !callee.direct && (proof === "given" || proof === "object"))
      guess(target.name, site, step);
    else run(target, site, step, isGuess);
    const handed = namedBy({ kind: "function", callee, type: site.type, span: site.span }).slice(1);
    for (const def of handed) {
      if (target.module.standardName) run(def, site, step, true);
      else if (def.kind === "function") make(def);
    }
    if (
      target.module.standardName &&
      callee.witnesses.some((one) => one.proof?.kind === "given" || one.proof?.kind === "object")
    )
      guess(undefined, site, step);
  };

  const enter = (
    value: ExprOf<"lambda" | "function"> | FunctionDef,
    site: Expr,
    step: Step,
    isGuess: boolean,
  ): void => {
    if ("callee" in value) call(value.callee, site, step, isGuess);
    else run(value, site, step, isGuess);
  };
  const tryPair = (value: Parameters<typeof enter>[0], { wanted, site, step }: (typeof blind)[number]): void => {
    const fits =
      "type" in value
        ? typeof wanted === "object" && mayAgree(wanted, value.type)
        : wanted === undefined || wanted === value.name;
    if (fits) enter(value, site, step, true);
  };
  const make = (value: Parameters<typeof enter>[0]): void => {
    if (made.has(value)) return;
    made.add(value);
    for (const one of [...blind]) tryPair(value, one);
  };
  /** `wanted` is the type of a closure, or the name of a method, or undefined for any method. */
  const guess = (wanted: Type | string | undefined, site: Expr, step: Step): void => {
    if (blind.some((one) => one.site === site && one.wanted === wanted && one.step.providers === step.providers))
      return;
    const one = { wanted, site, step };
    blind.push(one);
    for (const value of [...made]) tryPair(value, one);
  };

  /** Calls a closure, or all those inside a value. */
  const invoke = (value: Expr, site: Expr, step: Step, isGuess: boolean): void => {
    const known = value.kind === "local" ? definitions.get(value.local) : undefined;
    if (known) invoke(known, site, step, isGuess);
    else if (value.kind === "lambda" || value.kind === "function") enter(value, site, step, isGuess);
    else
      isMadeWith(value.type, (part) => {
        if (part.kind === "function") guess(part, site, step);
        return false;
      });
  };

  const visit = (expr: Expr, step: Step): void => {
    if (expr.kind === "lambda" || expr.kind === "function") make(expr);
    else if (expr.kind === "provide") {
      numbers.set(expr, numbers.get(expr) ?? numbers.size);
      const yields = expr.provider.kind === "default" && step.providers.some(({ trait }) => trait === expr.trait);
      const providers = yields ? step.providers : [...step.providers.filter((one) => one !== expr), expr];
      visit(expr.body, { ...step, providers });
    } else {
      for (const child of childrenOf(expr)) visit(child, step);
      carryOut(expr, step);
    }
  };

  const carryOut = (expr: Expr, step: Step): void => {
    if (expr.kind === "let" && !expr.local.assigned) definitions.set(expr.local, expr.value);
    if (expr.kind === "constant") {
      const alone = { ...step, providers: [] };
      if (!reads.has(expr.def))
        reads.set(expr.def, { code: expr.def, from: step, site: expr, isGuess: false, providers: [] });
      run(expr.def, expr, alone);
    }
    if (expr.kind === "box") methodsBehind(expr.witnesses).forEach(make);
    if (expr.kind === "map") for (const def of namedBy(expr)) run(def, expr, step, true);
    if (expr.kind === "callValue") invoke(expr.target, expr, step, false);
    if (expr.kind === "for" && expr.source.kind === "iterator") invoke(expr.source.value, expr, step, true);
    if (expr.kind === "capabilityCall") {
      methodsBehind(expr.callee.witnesses).forEach(make);
      use(expr.trait, expr.callee.def.name, expr, step);
    }
    if (expr.kind === "call" || expr.kind === "compare") call(expr.callee, expr, step, false);
    if (expr.kind !== "call") return;
    // What has no body here is taken to call all that it can.
    const target = targetOf(expr.callee);
    const { params } = target.signature();
    if (target.module.standardName || target.extern)
      for (const { position, value } of expr.args)
        if (params[position] && holdsClosures(params[position].type)) invoke(value, expr, step, true);
  };

  for (const step of steps) {
    const checked = step.code.kind === "lambda" ? undefined : checker.body(step.code);
    for (const { default: fallback } of checked?.params ?? []) if (fallback) visit(fallback, step);
    const body = step.code.kind === "lambda" ? step.code.body : checked?.body;
    if (body) visit(body, step);
  }
  return { reads, effects };
}

/** Code is followed under at most this many different sets of providers. */
const MOST_CONTEXTS = 16;

/** From the first constant to this step. */
export function pathTo(step: Step): Step[] {
  const path: Step[] = [];
  for (let one: Step | undefined = step; one; one = one.from) path.push(one);
  return path.reverse();
}

/** Whether every run takes this path. */
export function isInevitable(checker: Checker, last: Step): boolean {
  return pathTo(last).every(({ from, site, isGuess }) => {
    if (!from || !site) return true;
    const code = from.code.kind === "lambda" ? from.code : checker.body(from.code);
    return !isGuess && code !== undefined && alwaysRuns(code.body, code.exit, site);
  });
}
