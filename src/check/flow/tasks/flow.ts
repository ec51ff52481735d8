/**
 * Where one body suspends, and which of its values may be suspending closures.
 *
 * A function type does not say whether a call suspends, and `xs.map(x -> fetch(x))` must still give a list of
 * results. So a function that is handed such a closure is compiled a second time, as its async *twin*, in which
 * every call of a closure is awaited. Code that never meets one stays as it is.
 */

import type { Span } from "../../../diagnostics/index.ts";
import { findAttribute } from "../../../resolve/index.ts";
import type { ConstantDef, FunctionDef, TraitDef } from "../../model/definitions.ts";
import { type Callee, childrenOf, type Expr, type ExprOf, type Local } from "../../model/typed.ts";
import { isIter, resolved, type Type } from "../../model/types.ts";
import { targetOf } from "../reach.ts";
import { holdsClosures, isStream } from "./closures.ts";

export interface Cause {
  readonly span: Span;
  /** Such as "`fetch`". */
  readonly what: string;
  /** How a function that does not declare `uses Async` fares: refused, inferred with a warning, or inferred quietly. */
  readonly kind: "declared" | "pattern" | "capability";
}

/** What callers need to know of other bodies. */
export interface Knowledge {
  causeOfCalling(def: FunctionDef): Cause["kind"] | undefined;
  /** Whether suspending closures may come out of it, though none went in. */
  makesSuspending(def: FunctionDef | ConstantDef): boolean;
  capabilitySuspends(trait: TraitDef): boolean;
}

export function runtimeBinding(def: FunctionDef): ReturnType<typeof findAttribute> {
  return def.module.standardName ? findAttribute(def.clauses[0], "js") : undefined;
}

/** The standard functions that run closures as tasks. They take them as `task` or `tasks`. */
export function isTaskParameter(def: FunctionDef, position: number): boolean {
  return def.module.standardName !== undefined && /^tasks?$/.test(def.signature().params[position]?.labels[0] ?? "");
}

/** A function of the runtime calls no closure, unless the prelude has a twin for it, named `..._awaiting`. */
export function writtenTwin(def: FunctionDef): string | undefined {
  const name = `${def.name}_awaiting`;
  return !def.owner && def.module.standardName && def.module.values.has(name) ? name : undefined;
}

function hasTwin(def: FunctionDef): boolean {
  return !def.extern && (!runtimeBinding(def) || writtenTwin(def) !== undefined);
}

/** A channel's `iter` gives an iterator whose steps suspend. */
export function iteratesStream({ def, witnesses }: Callee): boolean {
  if (def.name === "iter" && def.owner?.kind === "traitImpl" && isStream(def.owner.subject)) return true;
  return witnesses.some(
    ({ predicate }) =>
      predicate.kind === "trait" && predicate.ref.trait.name === "Iterable" && isStream(predicate.ref.args[0]),
  );
}

/** The call of `compare` behind `<` and its like. */
function comparisonCall({ callee, left, right, type, span }: ExprOf<"compare">): ExprOf<"call"> {
  const args = [left, right].map((value, position) => ({ position, value, consumed: false }));
  return { kind: "call", callee, args, type, span };
}

export class Flow {
  private readonly definitions = new Map<Local, Expr>();
  private readonly lambdaCauses = new Map<Expr, Cause | undefined>();
  private readonly doubts = new Map<Expr, boolean>();

  /** With `isTainted`, a closure of unknown origin may suspend. Otherwise only one that is seen to does. */
  constructor(
    private readonly knowledge: Knowledge,
    private readonly def: FunctionDef | ConstantDef,
    private readonly roots: readonly Expr[],
    readonly isTainted: boolean,
  ) {
    const visit = (expr: Expr): void => {
      if (expr.kind === "let" && !expr.local.assigned) this.definitions.set(expr.local, expr.value);
      for (const child of childrenOf(expr)) visit(child);
    };
    for (const root of roots) visit(root);
  }

  /** Every place where the body itself suspends, its lambdas apart. */
  causes(roots: readonly Expr[] = this.roots, found: Cause[] = []): Cause[] {
    for (const expr of roots) {
      if (expr.kind === "lambda") continue;
      this.causes(childrenOf(expr), found);
      const cause = this.causeAt(expr);
      if (cause) found.push(cause);
    }
    return found;
  }

  /** Whether the body comes by a suspending closure other than by writing it as a task. */
  hasSource(): boolean {
    const search = (expr: Expr, isTask: boolean): boolean => {
      if (expr.kind === "lambda" || expr.kind === "function") {
        if (!isTask && this.certainCause(expr)) return true;
      }
      if (expr.kind === "constant") return this.knowledge.makesSuspending(expr.def);
      if (expr.kind === "for" && expr.source.kind === "stream" && this.holds(expr.item.type)) return true;
      if (expr.kind !== "call")
        return childrenOf(expr).some((child) =>
          search(child, isTask && expr.kind !== "lambda" && expr.kind !== "let" && expr.kind !== "callValue"),
        );
      return (
        this.isSource(expr) ||
        expr.args.some(({ position, value }) => search(value, isTaskParameter(expr.callee.def, position)))
      );
    };
    return this.roots.some((root) => search(root, false));
  }

  holds(type: Type): boolean {
    return holdsClosures(type, this.def.kind === "function" ? this.def.signature().scope : undefined);
  }

  /** Whether a call goes to the twin, because an argument that the callee can call may suspend. */
  needsTwin(call: ExprOf<"call" | "compare">): boolean {
    return this.twinCause(call.kind === "call" ? call : comparisonCall(call)) !== undefined;
  }

  /** Whether calling this function value, or a closure inside this value, has to be awaited. */
  maySuspend(expr: Expr): boolean {
    if (!this.isTainted) return this.certainCause(expr) !== undefined;
    const known = this.doubts.get(expr) ?? (this.holds(expr.type) && this.isDoubtful(expr));
    this.doubts.set(expr, known);
    return known;
  }

  private isSource({ callee, type }: ExprOf<"call">): boolean {
    const target = targetOf(callee);
    if (iteratesStream(callee)) return true;
    // What a channel or a task hands over was made elsewhere.
    const isFromElsewhere = target.module.standardName
      ? target.signature().suspends
      : this.knowledge.makesSuspending(target);
    return isFromElsewhere && this.holds(type);
  }

  private isDoubtful(expr: Expr): boolean {
    switch (expr.kind) {
      case "lambda":
        return this.certainCause(expr) !== undefined || this.holds(expr.exit.type);
      case "function":
        return (
          this.certainCause(expr) !== undefined ||
          expr.callee.def.signature().params.some(({ type }) => holdsClosures(type))
        );
      case "constant":
        return this.knowledge.makesSuspending(expr.def);
      case "local": {
        const definition = this.definitions.get(expr.local);
        return !definition || this.maySuspend(definition);
      }
      case "call":
        return this.isSource(expr) || expr.args.some(({ value }) => this.maySuspend(value));
      case "retype":
      case "box":
      case "deferred":
      case "construct":
      case "tuple":
      case "list":
      case "field":
      case "element":
        return childrenOf(expr).some((child) => this.maySuspend(child));
      default:
        return true;
    }
  }

  /** Why this function value is sure to suspend when it is called. */
  private certainCause(expr: Expr): Cause | undefined {
    switch (expr.kind) {
      case "lambda":
        if (!this.lambdaCauses.has(expr)) this.lambdaCauses.set(expr, this.causes([expr.body])[0]);
        return this.lambdaCauses.get(expr);
      case "function":
        return this.calleeCause(expr.callee, expr.span);
      case "local": {
        const definition = this.definitions.get(expr.local);
        return definition && this.certainCause(definition);
      }
      case "retype":
      case "deferred":
        return childrenOf(expr).map((child) => this.certainCause(child))[0];
      case "block":
        return expr.result && this.certainCause(expr.result);
      case "call": {
        const type = resolved(expr.type);
        const isCalled = type.kind === "function" || isIter(type);
        return isCalled && this.isSource(expr) ? { span: expr.span, what: "this closure", kind: "pattern" } : undefined;
      }
      default:
        return undefined;
    }
  }

  private calleeCause(callee: Callee, span: Span): Cause | undefined {
    const { def } = callee;
    const kind = this.knowledge.causeOfCalling(def) ?? this.knowledge.causeOfCalling(targetOf(callee));
    return kind && { span, what: `\`${def.module.standardName ? def.name.replace(/^run_/, "") : def.name}\``, kind };
  }

  private valueCause(value: Expr): Cause | undefined {
    return (
      this.certainCause(value) ??
      (this.maySuspend(value) ? { span: value.span, what: "this closure", kind: "pattern" } : undefined)
    );
  }

  private twinCause({ callee, args, span }: ExprOf<"call">): Cause | undefined {
    const target = targetOf(callee);
    if (!hasTwin(target)) return undefined;
    if (iteratesStream(callee)) return { span, what: "a loop over a channel", kind: "declared" };
    const { params, scope } = target.signature();
    for (const { position, value } of args) {
      const cause = params[position] && this.valueCause(value);
      if (cause && holdsClosures(params[position].type, scope)) return cause;
    }
    return undefined;
  }

  private causeAt(expr: Expr): Cause | undefined {
    const { span } = expr;
    switch (expr.kind) {
      case "call":
        return this.calleeCause(expr.callee, span) ?? this.twinCause(expr);
      case "compare":
        return this.causeAt(comparisonCall(expr));
      case "callValue":
        return [expr.target, ...(this.isTainted ? expr.args.map(({ value }) => value) : [])]
          .map((value) => this.valueCause(value))
          .find(Boolean);
      case "capabilityCall":
        return this.knowledge.capabilitySuspends(expr.trait)
          ? { span, what: `\`${expr.trait.name}.${expr.callee.def.name}\``, kind: "capability" }
          : undefined;
      case "for":
        if (expr.source.kind === "iterator") return this.valueCause(expr.source.value);
        return expr.source.kind === "stream"
          ? { span: expr.source.value.span, what: "a loop over a channel", kind: "declared" }
          : undefined;
      default:
        return undefined;
    }
  }
}
