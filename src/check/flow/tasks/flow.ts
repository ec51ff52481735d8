/**
 * Which calls of one body have to be awaited, because they may reach a suspending closure.
 *
 * A function type does not say whether a call suspends, and `xs.map(x -> fetch(x))` must still give a list of
 * results. So a function has an async *twin*, in which calls of closures are awaited. One rule makes that sound: code
 * that can wait runs the direct form of a function only if that cannot meet a suspending closure. Any doubt takes the twin.
 */

import type { FunctionDef, TraitDef } from "../../model/definitions.ts";
import { childrenOf, type Expr, type ExprOf, type Witness } from "../../model/typed.ts";
import { allMethodsOf, type Type } from "../../model/types.ts";
import { targetOf } from "../reach.ts";
import { asCall, type Causes, isSpentBy } from "./causes.ts";
import { holdsClosures } from "./closures.ts";
import type { Exposure } from "./exposure.ts";
import { hasTwin, isTaskParameter, runtimeBinding } from "./marks.ts";

/** Where the closures come from that may suspend, besides those that are seen to. */
export type Doubt = "nowhere" | "within" | "anywhere";

/** How a lambda is called: by code that cannot wait, by code that can, or by either. */
export type Callers = "direct" | "waiting" | "both";

type Call = ExprOf<"call" | "compare" | "callValue" | "capabilityCall">;

export class Flow {
  private readonly doubts = new Map<Expr, boolean>();
  private readonly meetings = new Map<Expr, boolean>();
  private receivers?: Map<Expr, readonly [call: ExprOf<"call">, position: number]>;
  private wary?: Flow;

  /** There is an `exposure` if a suspending closure escapes anywhere in the program. */
  constructor(
    private readonly causes: Causes,
    private readonly doubt: Doubt,
    private readonly exposure?: Exposure,
  ) {}

  /** Whether a function or a dictionary that is made here may later be handed a suspending closure. */
  get expectsClosures(): boolean {
    return this.exposure !== undefined || this.doubt === "anywhere";
  }

  /** For the form of a lambda that waits, which anyone may call with anything. */
  get inWaitingLambda(): Flow {
    if (!this.exposure || this.doubt === "anywhere") return this;
    this.wary ??= new Flow(this.causes, "anywhere", this.exposure);
    return this.wary;
  }

  holds(type: Type): boolean {
    return this.causes.holds(type);
  }

  /** Whether a provider of the capability may call a suspending closure that the call did not give it. */
  isExposed(trait: TraitDef): boolean {
    return this.exposure?.has(trait) === true;
  }

  /** Whether the methods behind a witness may, which those that a caller supplied always can. */
  doubtsWitness(witness: Witness): boolean {
    return isSupplied(witness) || this.exposure?.behind(witness) === true;
  }

  /** Whether a function that is named as a value needs its twin beside it. */
  needsBothForms(expr: ExprOf<"function">, params: readonly Type[]): boolean {
    if (!this.expectsClosures || !hasTwin(targetOf(expr.callee))) return false;
    return (
      params.some((type) => this.holds(type)) ||
      this.exposure?.at(expr) === true ||
      expr.callee.witnesses.some(isSupplied)
    );
  }

  needsTwin(expr: Call): boolean {
    if (expr.kind === "callValue")
      return (
        this.maySuspend(expr.target) ||
        (this.doubt !== "nowhere" && expr.args.some(({ value }) => this.maySuspend(value)))
      );
    if (expr.kind === "capabilityCall")
      return this.isExposed(expr.trait) || this.isGivenDoubt(expr) || this.exposure?.at(expr) === true;
    const call = asCall(expr);
    const target = targetOf(call.callee);
    if (this.causes.ofArguments(call)) return true;
    if (this.doubt === "nowhere" || !hasTwin(target)) return false;
    return (
      (this.exposure?.at(call) === true && !this.looksAfterItself(call)) || (canCall(target) && this.isGivenDoubt(call))
    );
  }

  /** Whether calling this function value, or a closure inside this value, has to be awaited. */
  maySuspend(expr: Expr): boolean {
    if (this.doubt === "nowhere") return this.causes.ofValue(expr) !== undefined;
    const known = this.doubts.get(expr) ?? (this.holds(expr.type) && this.isDoubtful(expr));
    this.doubts.set(expr, known);
    return known;
  }

  callersOf(lambda: ExprOf<"lambda">, canAwait: boolean): Callers {
    if (!this.exposure || this.causes.def.module.standardName || this.causes.ofValue(lambda)) return "waiting";
    if (!this.inWaitingLambda.waitsIn(lambda.body)) return "direct";
    const [call, position] = this.receiverOf(lambda) ?? [];
    if (!call || position === undefined) return "both";
    // Only one form is needed where it is plain who calls the lambda.
    const target = targetOf(call.callee);
    const isAwaited = runtimeBinding(target) && (isTaskParameter(target, position) || target.signature().suspends);
    if (isAwaited || target.extern) return this.maySuspend(lambda) ? "waiting" : "direct";
    if (!isSpentBy(call, position)) return "both";
    return canAwait && this.needsTwin(call) ? "waiting" : "direct";
  }

  /** An `async` function awaits what it meets by itself, and needs its twin only for what it is given. */
  private looksAfterItself(call: ExprOf<"call">): boolean {
    const target = targetOf(call.callee);
    const { witnesses } = call.callee;
    return (
      target.signature().suspends && !target.module.standardName && !witnesses.some((one) => this.doubtsWitness(one))
    );
  }

  private isGivenDoubt({ args, callee }: ExprOf<"call" | "capabilityCall">): boolean {
    return (
      args.some(({ value }) => this.maySuspend(value)) ||
      (this.doubt === "anywhere" && callee.witnesses.some(isSupplied))
    );
  }

  private waitsIn(expr: Expr): boolean {
    if (expr.kind === "lambda") return false;
    if (expr.kind === "for" && expr.source.kind === "iterator" && this.maySuspend(expr.source.value)) return true;
    const isCall = expr.kind === "callValue" || (expr.kind !== "function" && "callee" in expr);
    return (isCall && this.needsTwin(expr)) || childrenOf(expr).some((child) => this.waitsIn(child));
  }

  private receiverOf(lambda: Expr): readonly [ExprOf<"call">, number] | undefined {
    if (!this.receivers) {
      const receivers = new Map<Expr, readonly [ExprOf<"call">, number]>();
      const visit = (expr: Expr): void => {
        if (expr.kind === "call") for (const { value, position } of expr.args) receivers.set(value, [expr, position]);
        childrenOf(expr).forEach(visit);
      };
      this.causes.roots.forEach(visit);
      this.receivers = receivers;
    }
    return this.receivers.get(lambda);
  }

  /** Whether running the expression, or the lambdas in it, can meet a suspending closure that no variable holds. */
  private meets(expr: Expr): boolean {
    const known =
      this.meetings.get(expr) ??
      (this.exposure?.at(expr) === true ||
        ((expr.kind === "lambda" || expr.kind === "function" || expr.kind === "call") &&
          this.causes.ofValue(expr) !== undefined) ||
        (this.doubt === "anywhere" && witnessesOf(expr).some(isSupplied)) ||
        childrenOf(expr).some((child) => this.meets(child)));
    this.meetings.set(expr, known);
    return known;
  }

  private isDoubtful(expr: Expr): boolean {
    switch (expr.kind) {
      case "lambda": {
        const { span } = expr;
        const captured = [...expr.frame.captures].map(
          (local): Expr => ({ kind: "local", local, type: local.type, span }),
        );
        return this.meets(expr) || captured.some((one) => this.maySuspend(one));
      }
      case "function":
      case "constant":
        return this.meets(expr);
      case "local": {
        const definition = this.causes.definitions.get(expr.local);
        if (definition) return this.maySuspend(definition);
        return this.doubt === "anywhere" || expr.local.mode !== "parameter";
      }
      case "call":
        return this.causes.isSource(expr) || this.exposure?.at(expr) === true || this.isGivenDoubt(expr);
      case "box":
        return this.maySuspend(expr.value) || this.meets(expr);
      case "retype":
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
}

function canCall(def: FunctionDef): boolean {
  const { params, scope } = def.signature();
  return (
    params.some(({ type }) => holdsClosures(type, scope)) || scope.params.some((param) => holdsClosures(param, scope))
  );
}

function witnessesOf(expr: Expr): readonly Witness[] {
  return expr.kind === "box" ? expr.witnesses : "callee" in expr ? expr.callee.witnesses : [];
}

/** Whether some of its methods come from the caller's dictionaries. */
function isSupplied({ predicate, proof }: Witness): boolean {
  if (proof?.kind === "revealed") return isSupplied(proof.witness);
  if (proof?.kind === "impl") return [...proof.nested, ...proof.parents].some(isSupplied);
  return proof?.kind === "given" && predicate.kind === "trait" && allMethodsOf(predicate.ref.trait).length > 0;
}
