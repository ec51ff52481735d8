/**
 * Where one body is seen to suspend. That decides which functions are `async`, so it rests on the body and on the
 * summaries of what it names, and never on the rest of the program. flow.ts adds the calls that only might.
 */

import type { Span } from "../../../diagnostics/index.ts";
import type { FunctionDef, TraitDef } from "../../model/definitions.ts";
import { type Callee, childrenOf, type Expr, type ExprOf, type Local } from "../../model/typed.ts";
import { isIter, resolved, type Type } from "../../model/types.ts";
import { type Definition, targetOf } from "../reach.ts";
import { holdsClosures } from "./closures.ts";
import { hasTwin, isTaskParameter, iteratesStream, patternOf } from "./marks.ts";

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
  makesSuspending(def: Definition): boolean;
  capabilitySuspends(trait: TraitDef): boolean;
}

/** `a < b` is a call of `compare`. */
export function asCall(expr: ExprOf<"call" | "compare">): ExprOf<"call"> {
  if (expr.kind === "call") return expr;
  const { callee, left, right, type, span } = expr;
  const args = [left, right].map((value, position) => ({ position, value, consumed: false }));
  return { kind: "call", callee, args, type, span };
}

export class Causes {
  /** The value of each variable that has only one. */
  readonly definitions = new Map<Local, Expr>();
  private readonly lambdaCauses = new Map<Expr, Cause | undefined>();

  constructor(
    private readonly knowledge: Knowledge,
    readonly def: Definition,
    readonly roots: readonly Expr[],
  ) {
    const visit = (expr: Expr): void => {
      if (expr.kind === "let" && !expr.local.assigned) this.definitions.set(expr.local, expr.value);
      for (const child of childrenOf(expr)) visit(child);
    };
    for (const root of roots) visit(root);
  }

  /** Every place where the body itself suspends, its lambdas apart. */
  all(roots: readonly Expr[] = this.roots, found: Cause[] = []): Cause[] {
    for (const expr of roots) {
      if (expr.kind === "lambda") continue;
      this.all(childrenOf(expr), found);
      const cause = this.at(expr);
      if (cause) found.push(cause);
    }
    return found;
  }

  /** Whether the body comes by a suspending closure, other than by writing one as an argument that `isSpent`. */
  hasSource(isSpent: (call: ExprOf<"call">, position: number) => boolean = () => false): boolean {
    const search = (expr: Expr, isTask: boolean): boolean => {
      if ((expr.kind === "lambda" || expr.kind === "function") && !isTask && this.ofValue(expr)) return true;
      if (expr.kind === "constant") return this.knowledge.makesSuspending(expr.def);
      if (expr.kind === "for" && expr.source.kind === "stream" && this.holds(expr.item.type)) return true;
      if (expr.kind !== "call") {
        const staysTask = isTask && expr.kind !== "lambda" && expr.kind !== "let" && expr.kind !== "callValue";
        return childrenOf(expr).some((child) => search(child, staysTask));
      }
      return (
        this.isSource(expr) ||
        expr.args.some(({ position, value }) => {
          const isWritten = value.kind === "lambda" || value.kind === "function";
          return search(value, isTaskParameter(expr.callee.def, position) || (isWritten && isSpent(expr, position)));
        })
      );
    };
    return this.roots.some((root) => search(root, false));
  }

  holds(type: Type): boolean {
    return holdsClosures(type, this.def.kind === "function" ? this.def.signature().scope : undefined);
  }

  /** Whether the call may give a suspending closure, though it was given none. */
  isSource({ callee, type }: ExprOf<"call">): boolean {
    const target = targetOf(callee);
    if (iteratesStream(callee)) return true;
    // What a channel or a task hands over was made elsewhere.
    const isFromElsewhere = target.module.standardName
      ? target.signature().suspends
      : this.knowledge.makesSuspending(target);
    return isFromElsewhere && this.holds(type);
  }

  /** Why a call of this function value, or a step of this iterator, is seen to suspend. */
  ofValue(expr: Expr): Cause | undefined {
    switch (expr.kind) {
      case "lambda":
        if (!this.lambdaCauses.has(expr)) this.lambdaCauses.set(expr, this.all([expr.body])[0]);
        return this.lambdaCauses.get(expr);
      case "function":
        return this.ofCallee(expr.callee, expr.span);
      case "local": {
        const definition = this.definitions.get(expr.local);
        return definition && this.ofValue(definition);
      }
      case "retype":
        return this.ofValue(expr.value);
      case "block":
        return expr.result && this.ofValue(expr.result);
      case "call": {
        const type = resolved(expr.type);
        const isCalled = type.kind === "function" || isIter(type);
        return isCalled && this.isSource(expr) ? { span: expr.span, what: "this closure", kind: "pattern" } : undefined;
      }
      default:
        return undefined;
    }
  }

  /** Why the call goes to the callee's twin: an argument that it can call is seen to suspend. */
  ofArguments({ callee, args, span }: ExprOf<"call">): Cause | undefined {
    const target = targetOf(callee);
    if (!hasTwin(target)) return undefined;
    if (iteratesStream(callee)) return { span, what: "a loop over a channel", kind: "declared" };
    const { params, scope } = target.signature();
    for (const { position, value } of args) {
      const cause = params[position] && this.ofValue(value);
      if (cause && holdsClosures(params[position].type, scope)) return cause;
    }
    return undefined;
  }

  private ofCallee(callee: Callee, span: Span): Cause | undefined {
    const { def } = callee;
    const kind = this.knowledge.causeOfCalling(def) ?? this.knowledge.causeOfCalling(targetOf(callee));
    return kind && { span, what: `\`${patternOf(def) ?? def.name}\``, kind };
  }

  private at(expr: Expr): Cause | undefined {
    const { span } = expr;
    switch (expr.kind) {
      case "call":
      case "compare":
        return this.ofCallee(expr.callee, span) ?? this.ofArguments(asCall(expr));
      case "callValue":
        return this.ofValue(expr.target);
      case "capabilityCall":
        return this.knowledge.capabilitySuspends(expr.trait)
          ? { span, what: `\`${expr.trait.name}.${expr.callee.def.name}\``, kind: "capability" }
          : undefined;
      case "for":
        if (expr.source.kind === "iterator") return this.ofValue(expr.source.value);
        return expr.source.kind === "stream"
          ? { span: expr.source.value.span, what: "a loop over a channel", kind: "declared" }
          : undefined;
      default:
        return undefined;
    }
  }
}

/**
 * Whether the standard library is done with a closure when the call returns, and hands it to none of the program's
 * code, as in `urls.map(url -> fetch(url))`.
 */
export function isSpentBy({ callee, type }: ExprOf<"call">, position: number): boolean {
  const target = targetOf(callee);
  const { params, uses } = target.signature();
  const isDispatched = target.owner?.kind === "trait" && callee.witnesses[0]?.proof?.kind !== "impl";
  return (
    target.module.standardName !== undefined &&
    !isDispatched &&
    uses.length === 0 &&
    params[position] !== undefined &&
    resolved(params[position].type).kind === "function" &&
    !holdsClosures(type)
  );
}
