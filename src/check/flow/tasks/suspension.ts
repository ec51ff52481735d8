/** Which functions are `async` in the output. */

import type { Module } from "../../../resolve/index.ts";
import { isSuspension } from "../../items/capsets.ts";
import { contentsOf } from "../../items/contents.ts";
import { hasAttribute, implementedMethod } from "../../items/signatures.ts";
import type { Checker } from "../../model/checker.ts";
import { type ConstantDef, type FunctionDef, lazy, type TraitDef } from "../../model/definitions.ts";
import { type CheckedBody, childrenOf, type Expr } from "../../model/typed.ts";
import { allMethodsOf } from "../../model/types.ts";
import { targetOf } from "../reach.ts";
import { type Cause, Causes, isSpentBy, type Knowledge } from "./causes.ts";
import { Exposure } from "./exposure.ts";
import { Flow } from "./flow.ts";
import { iteratesStream, patternOf } from "./marks.ts";

type Def = FunctionDef | ConstantDef;

interface Summary {
  readonly cause?: Cause["kind"];
  readonly makes: boolean;
  /** A suspending closure of its own goes somewhere other than straight into a task or the standard library. */
  readonly escapes: boolean;
}

/** What was learnt of one function or constant, as plain data. */
export interface Settled extends Summary {
  readonly plain: boolean;
}

const NOTHING: Summary = { makes: false, escapes: false };

export function rootsOf({ params, body }: CheckedBody): Expr[] {
  return [...params.flatMap((param) => param.default ?? []), body];
}

/** A test may always suspend. A function that is only marked `#compile_fail` is held to the usual rules. */
export function isRunAsTest(def: FunctionDef): boolean {
  return (
    def.isTest &&
    (!hasAttribute(def, "compile_fail") || def.clauses[0].targets.length > 0 || def.name.startsWith("test_"))
  );
}

const byChecker = new WeakMap<Checker, Suspensions>();

export function suspensionsOf(checker: Checker): Suspensions {
  const known = byChecker.get(checker) ?? new Suspensions(checker);
  byChecker.set(checker, known);
  return known;
}

export class Suspensions implements Knowledge {
  private readonly summaries = new WeakMap<Def, Summary>();
  private readonly settled = new WeakSet<Module>();
  /** The bodies that have nothing to do with suspension, which need no analysis. */
  private readonly plain = new WeakSet<Def>();

  private readonly adopted = new WeakMap<Module, readonly Settled[]>();

  constructor(private readonly checker: Checker) {}

  settledIn(module: Module): Settled[] {
    return this.defsOf(module).map((def) => ({ ...this.summaryOf(def), plain: this.plain.has(def) }));
  }

  /** Takes what `settledIn` gave for the same module in an earlier compilation, so that its bodies need not be checked. */
  adopt(module: Module, settled: readonly Settled[]): void {
    this.adopted.set(module, settled);
  }

  isAsync(def: FunctionDef): boolean {
    return this.causeOfCalling(def) !== undefined;
  }

  /** Whether a suspending closure escapes anywhere in the program. What each module compiles to then depends on all the others. */
  readonly letsClosuresEscape = lazy(() =>
    this.checker.graph.modules.some(
      (module) => !module.standardName && this.settledIn(module).some(({ escapes }) => escapes),
    ),
  );

  private readonly exposure = lazy(() =>
    this.letsClosuresEscape() ? new Exposure(this.checker, (def) => this.summaryOf(def).escapes) : undefined,
  );

  /** All that the code of one module can learn from the bodies of the others, where a closure escapes. It is plain data. */
  exposedParts(): readonly string[] | undefined {
    const exposure = this.exposure();
    const partsOf = (module: Module): string[] =>
      [...(module.standardName ? [] : this.defsOf(module)), ...contentsOf(this.checker, module).traits].flatMap(
        (part, at) => (exposure?.has(part) ? [`${module.file.path} ${at} ${part.name}`] : []),
      );
    return exposure && this.checker.graph.modules.flatMap(partsOf);
  }

  /** Whether it is `async` in the output. A test, or a `main` that only the runner calls, waits for whatever it may meet. */
  canAwait(def: FunctionDef): boolean {
    if (this.isAsync(def)) return true;
    const isMain = def.name === "main" && !def.owner && !def.clauses[0].public;
    const exposure = isMain || def.isTest ? this.exposure() : undefined;
    return exposure?.has(def) === true && !exposure.isNamed(def);
  }

  /** Undefined if the body is seen to suspend nowhere, not even in a lambda. */
  causesIn(def: Def, body: CheckedBody): Causes | undefined {
    this.summaryOf(def);
    return this.plain.has(def) ? undefined : this.causesOf(def, body);
  }

  causesOf(def: Def, body: CheckedBody): Causes {
    return new Causes(this, def, rootsOf(body));
  }

  /** Undefined if nothing in the body can suspend, or be handed what does. */
  flowOf(def: Def, body: CheckedBody, isTwin: boolean): Flow | undefined {
    const exposure = this.exposure();
    const causes = isTwin || exposure ? this.causesOf(def, body) : this.causesIn(def, body);
    const takesAnything = isTwin || (def.kind === "function" && def.module.standardName && this.isAsync(def));
    return causes && new Flow(causes, takesAnything ? "anywhere" : exposure?.has(def) ? "within" : "nowhere", exposure);
  }

  causeOfCalling(def: FunctionDef): Cause["kind"] | undefined {
    const { suspends, uses, hasSelf } = def.signature();
    if (suspends) return patternOf(def) ? "pattern" : "declared";
    if (implementedMethod(def)?.signature().suspends) return "declared";
    if (uses.some((one) => typeof one !== "string" && this.capabilitySuspends(one))) return "capability";
    if (!hasSelf && def.owner?.kind === "trait" && this.defaultSuspends(def.owner)) return "capability";
    return this.summaryOf(def).cause;
  }

  makesSuspending(def: Def): boolean {
    return this.summaryOf(def).makes;
  }

  /**
   * One method that suspends, in the trait, its supertraits or the default beside it, makes every call through the
   * capability do so. So does one that uses another such capability.
   */
  capabilitySuspends(trait: TraitDef): boolean {
    const reached = new Set([trait]);
    for (const one of reached) {
      const site = one.symbol.module.defaults.get(one.symbol)?.symbol;
      const defaults = (site && this.checker.impls.defaultAt(site)?.methods.values()) ?? [];
      for (const method of [...allMethodsOf(one), ...defaults]) {
        const { suspends, uses } = method.signature();
        if (suspends) return true;
        for (const used of uses) if (typeof used !== "string") reached.add(used);
      }
    }
    return false;
  }

  /** Then any impl of a program's trait may suspend too, and a call through a bound has to wait. */
  defaultSuspends(trait: TraitDef): boolean {
    const { module } = trait.symbol;
    return !module.standardName && module.defaults.has(trait.symbol) && this.capabilitySuspends(trait);
  }

  private defsOf(module: Module): Def[] {
    const { constants, functions, tests } = contentsOf(this.checker, module);
    return [...constants, ...functions, ...tests];
  }

  private summaryOf(def: Def): Summary {
    // The standard library declares every suspension, so its bodies need not be checked to learn of one.
    if (def.module.standardName) return NOTHING;
    if (!this.settled.has(def.module)) this.settle(def.module);
    return this.summaries.get(def) ?? NOTHING;
  }

  /** A summary only ever grows, so each body is looked at again until those that it names stop changing. */
  private settle(module: Module): void {
    this.settled.add(module);
    const adopted = this.adopted.get(module);
    const users = new Map<Def, Def[]>();
    const pending = new Set<Def>();
    for (const [at, def] of this.defsOf(module).entries()) {
      if (adopted) {
        this.summaries.set(def, adopted[at]);
        if (adopted[at].plain) this.plain.add(def);
        continue;
      }
      const body = this.checker.body(def);
      const note = (other: Def): void => {
        if (other.module === module && !users.get(other)?.push(def)) users.set(other, [def]);
      };
      if (body && this.touchesSuspension(rootsOf(body), note)) pending.add(def);
      else this.plain.add(def);
    }
    for (const def of pending) {
      pending.delete(def);
      this.plain.delete(def);
      const [old, next] = [this.summaries.get(def) ?? NOTHING, this.summarise(def)];
      if (next.makes === old.makes && next.escapes === old.escapes && next.cause === old.cause) continue;
      this.summaries.set(def, next);
      for (const user of users.get(def) ?? []) pending.add(user);
    }
  }

  private touchesSuspension(exprs: readonly Expr[], note: (def: Def) => void): boolean {
    let touches = false;
    for (const expr of exprs) {
      if (expr.kind === "constant") note(expr.def);
      if (expr.kind === "call" || expr.kind === "function" || expr.kind === "compare") {
        const target = targetOf(expr.callee);
        note(target);
        touches ||=
          this.isAsync(target) ||
          this.isAsync(expr.callee.def) ||
          this.makesSuspending(target) ||
          iteratesStream(expr.callee);
      }
      touches ||=
        expr.kind === "capabilityCall" ||
        (expr.kind === "for" && expr.source.kind === "stream") ||
        (expr.kind === "constant" && this.makesSuspending(expr.def));
      touches = this.touchesSuspension(childrenOf(expr), note) || touches;
    }
    return touches;
  }

  private summarise(def: Def): Summary {
    const body = this.checker.body(def);
    if (!body) return NOTHING;
    const seen = this.causesOf(def, body);
    const makes = seen.hasSource();
    const escapes = makes && seen.hasSource(isSpentBy);
    const causes = seen.all();
    if (def.kind === "constant") return { makes, escapes };
    if (isRunAsTest(def)) return { makes, escapes, cause: causes.length > 0 || makes ? "capability" : undefined };
    // An undeclared call of a declared function is an error here, and need not be one again in every caller.
    const cause =
      causes.some(({ kind }) => kind === "pattern") && !bindsAsync(body.body)
        ? "pattern"
        : causes.length > 0
          ? "capability"
          : undefined;
    return { makes, escapes, cause };
  }
}

/** A program may declare a trait named `Async`, and provide it with `with`. */
export function bindsAsync(expr: Expr): boolean {
  return (expr.kind === "provide" && isSuspension(expr.trait)) || childrenOf(expr).some(bindsAsync);
}
