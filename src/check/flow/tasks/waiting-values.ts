/** A function that cannot wait is told when it calls a value that suspends, however it came by that value. */
import type { Checker } from "../../model/checker.ts";
import { type CheckedBody, childrenOf, type Expr, type Local, type Target } from "../../model/typed.ts";
import { containsType, resolved } from "../../model/types.ts";
import { alwaysRuns } from "../control-flow.ts";
import { type Definition, targetOf } from "../reach.ts";
import type { Causes } from "./causes.ts";
import { holdsClosures } from "./closures.ts";
import { type Suspensions, suspensionsOf } from "./suspension.ts";

/** Of the closures that a value may be or hold: whether one is seen to suspend, and whether one may not. */
interface Origins {
  readonly suspending: boolean;
  readonly other: boolean;
}

const NONE: Origins = { suspending: false, other: false };
const UNKNOWN: Origins = { suspending: false, other: true };
const DEEPEST_CALL = 8;

function union(all: readonly Origins[]): Origins {
  return { suspending: all.some(({ suspending }) => suspending), other: all.some(({ other }) => other) };
}

/** Follows values back through one body, without regard to the order of its statements. */
class Tracer {
  private readonly sources = new Map<Local | Target, Expr[]>();
  private readonly found = new Map<Local | Target, Origins>();

  constructor(
    private readonly checker: Checker,
    private readonly suspensions: Suspensions,
    private readonly causes: Causes,
    private readonly callers: readonly Definition[] = [],
  ) {
    const note = (places: readonly (Local | Target)[], ...values: (Expr | undefined)[]): void => {
      for (const place of places)
        this.sources.set(place, [...(this.sources.get(place) ?? []), ...values.filter((one) => one !== undefined)]);
    };
    const gather = (expr: Expr): void => {
      if (expr.kind === "let" || expr.kind === "assign") note([expr.local], expr.value);
      if (expr.kind === "destructure") note(expr.locals, expr.value);
      if (expr.kind === "match")
        note(
          expr.arms.flatMap(({ locals }) => locals),
          ...expr.subjects,
        );
      if (expr.kind === "for" && expr.source.kind !== "range") note([expr.item], expr.source.value);
      if (expr.kind === "jump" || expr.kind === "append") note([expr.target], expr.value);
      childrenOf(expr).forEach(gather);
    };
    causes.roots.forEach(gather);
  }

  of(expr: Expr | undefined): Origins {
    if (!expr || !(holdsClosures(expr.type) || containsType(expr.type, ({ kind }) => kind === "param"))) return NONE;
    switch (expr.kind) {
      case "lambda":
      case "function":
        return this.causes.ofValue(expr) ? { suspending: true, other: false } : UNKNOWN;
      case "local":
        return this.at(expr.local);
      case "constant":
        return this.givenBy(expr.def, []);
      case "field":
      case "element":
        return this.of(this.partOf(expr.object, expr.kind === "field" ? expr.name : expr.index) ?? expr.object);
      case "if":
        return union([this.of(expr.consequent), this.of(expr.alternate)]);
      case "match":
        return union(expr.arms.map(({ body }) => this.of(body)));
      case "block":
        return this.of(expr.result);
      case "labelled":
      case "loop":
      case "collect":
        return union([this.at(expr.target), expr.kind === "labelled" ? this.of(expr.body) : NONE]);
      case "call": {
        const target = targetOf(expr.callee);
        const args = expr.args.map(({ position, value }) => [position, this.of(value)] as const);
        if (!target.module.standardName) return this.givenBy(target, args);
        // The standard library can only hand back what it was given, or what a closure gave it.
        const isCalling = target.signature().params.some(({ type }) => resolved(type).kind === "function");
        return union([...args.map(([, origins]) => origins), isCalling || args.length === 0 ? UNKNOWN : NONE]);
      }
      case "callValue":
      case "capabilityCall":
      case "box":
        return UNKNOWN;
      default:
        return union(childrenOf(expr).map((child) => this.of(child)));
    }
  }

  private at(place: Local | Target): Origins {
    const known = this.found.get(place);
    if (known) return known;
    this.found.set(place, NONE);
    const sources = this.sources.get(place);
    const isGiven = "mode" in place && (!sources || place.assigned);
    const origins = union([...(sources ?? []).map((source) => this.of(source)), isGiven ? UNKNOWN : NONE]);
    this.found.set(place, origins);
    return origins;
  }

  /** The expression that was written for a field or an element. */
  private partOf(whole: Expr, key: string | number): Expr | undefined {
    const value = whole.kind === "local" ? this.causes.definitions.get(whole.local) : undefined;
    if (value) return this.partOf(value, key);
    if (whole.kind === "tuple" && typeof key === "number") return whole.items[key];
    const isWhole = whole.kind === "construct" && whole.fields.every(({ name }) => name !== undefined);
    return isWhole ? whole.fields.find(({ name }) => name === key)?.value : undefined;
  }

  private givenBy(def: Definition, args: readonly (readonly [position: number, Origins])[]): Origins {
    const isWorthwhile = this.suspensions.makesSuspending(def) || args.some(([, { suspending }]) => suspending);
    const isKnown =
      !def.module.standardName && (def.kind === "constant" || (!def.extern && def.owner?.kind !== "trait"));
    const isNew = !this.callers.includes(def) && this.callers.length < DEEPEST_CALL;
    const body = isWorthwhile && isKnown && isNew ? this.checker.body(def) : undefined;
    if (!body) return UNKNOWN;
    const inner = new Tracer(this.checker, this.suspensions, this.suspensions.causesOf(def, body), [
      ...this.callers,
      def,
    ]);
    for (const [position, origins] of args) {
      const local = body.params[position]?.local;
      if (local && !local.assigned) inner.found.set(local, origins);
    }
    return inner.of(body.body);
  }
}

/** For a body that is not `async`. The call does work where a caller can wait, so it is an error only if it is sure to suspend. */
export function checkValueCalls(checker: Checker, causes: Causes, { body, exit }: CheckedBody): void {
  const tracer = new Tracer(checker, suspensionsOf(checker), causes);
  const { def } = causes;
  const visit = (expr: Expr): void => {
    if (expr.kind === "lambda") return;
    childrenOf(expr).forEach(visit);
    const { suspending, other } = expr.kind === "callValue" ? tracer.of(expr.target) : NONE;
    if (!suspending) return;
    const what = `this closure ${other ? "may suspend" : "suspends"}`;
    const [message, help] =
      def.kind === "constant"
        ? [`a constant cannot suspend, and ${what}`, "make it a function that declares `uses Async`"]
        : [`missing capability \`Async\` (\`Suspend\`): ${what}, and \`${def.name}\` does not declare \`uses Async\``];
    checker.report("suspension", expr.span, message, { help, tolerated: other || !alwaysRuns(body, exit, expr) });
  };
  visit(body);
}
