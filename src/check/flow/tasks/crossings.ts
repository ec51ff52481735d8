/** A closure is `Sendable` if what it captures is. Its type does not tell, so it is traced from where it crosses. */

import type { Report, Span } from "../../../diagnostics/index.ts";
import type { Checker } from "../../model/checker.ts";
import type { ConstantDef, FunctionDef } from "../../model/definitions.ts";
import { isKnown } from "../../model/known.ts";
import { quote } from "../../model/show.ts";
import { type CheckedBody, childrenOf, type Expr, type ExprOf, type Local } from "../../model/typed.ts";
import { containsType, type Type, typeKey, withSupertraits } from "../../model/types.ts";
import { isSendable } from "../../solve/sendable.ts";
import { targetOf } from "../reach.ts";
import { holdsClosures } from "./closures.ts";
import { isTaskParameter, keepsTaskNear, startsTasks } from "./marks.ts";

function sendableParams(def: FunctionDef | ConstantDef): Type[] {
  const refs =
    def.kind === "function"
      ? def.signature().scope.predicates.flatMap((one) => (one.kind === "trait" ? withSupertraits(one.ref) : []))
      : [];
  return refs.flatMap(({ trait, args }) => (isKnown(trait, "Sendable") ? [args[0]] : []));
}

function crosses({ callee: { def } }: ExprOf<"call">, position: number): boolean {
  if (isTaskParameter(def, position)) return !keepsTaskNear(def);
  const [bounded, { params }] = [sendableParams(def), def.signature()];
  return (
    params[position]?.labels[0] !== "self" &&
    params[position] !== undefined &&
    containsType(params[position].type, (part) => bounded.includes(part))
  );
}

/** Follows a value back to the lambdas in it, and reports those of their captures that cannot cross. */
class Tracer {
  private readonly sources = new Map<Local, Expr[]>();
  private readonly seen = new Set<Expr | Local>();
  readonly calls: ExprOf<"call">[] = [];

  constructor(
    private readonly checker: Checker,
    private readonly def: FunctionDef | ConstantDef,
    body: Expr,
    /** Set when this is a function that made the closure for another: where that one hands it over. */
    private readonly crossing?: Span,
    private readonly entered = new Set([def]),
    private readonly report = checker.report,
  ) {
    this.gather(body);
  }

  private gather(expr: Expr): void {
    const note = (locals: readonly Local[], values: readonly Expr[]): void => {
      for (const local of locals) this.sources.set(local, [...(this.sources.get(local) ?? []), ...values]);
    };
    if (expr.kind === "call") this.calls.push(expr);
    if (expr.kind === "let" || expr.kind === "assign") note([expr.local], [expr.value]);
    if (expr.kind === "destructure") note(expr.locals, [expr.value]);
    if (expr.kind === "match")
      note(
        expr.arms.flatMap((arm) => arm.locals),
        expr.subjects,
      );
    if (expr.kind === "for" && expr.source.kind !== "range") note([expr.item], [expr.source.value]);
    for (const child of childrenOf(expr)) this.gather(child);
  }

  trace(expr: Expr): void {
    const isGathering =
      expr.kind === "for" ||
      expr.kind === "append" ||
      expr.kind === "jump" ||
      expr.kind === "if" ||
      expr.kind === "block";
    if (this.seen.has(expr) || !(isGathering || holdsClosures(expr.type))) return;
    this.seen.add(expr);
    if (expr.kind === "lambda") for (const local of expr.frame.captures) this.capture(local, expr);
    else if (expr.kind === "local") this.follow(expr.local);
    else if (expr.kind === "block") this.trace(expr.result ?? expr.statements.at(-1) ?? expr);
    else if (expr.kind === "box") this.require(expr.value.type, expr.span, "this trait object holds a value");
    if (expr.kind === "call") this.traceCall(expr);
    else if (expr.kind !== "lambda" && expr.kind !== "block") for (const child of childrenOf(expr)) this.trace(child);
  }

  private traceCall({ callee, args, span }: ExprOf<"call">): void {
    const target = targetOf(callee);
    // `items.map(item -> () -> work(item))` hands over the lambdas that the outer one gives, not that one itself.
    for (const { value } of args)
      this.trace(value.kind === "lambda" && holdsClosures(value.exit.type) ? value.body : value);
    const body = target.module.standardName || this.entered.has(target) ? undefined : this.checker.body(target)?.body;
    this.entered.add(target);
    if (body) new Tracer(this.checker, target, body, this.crossing ?? span, this.entered, this.report).trace(body);
  }

  hasReached(local: Local): boolean {
    return this.seen.has(local);
  }

  private follow(local: Local): void {
    if (this.seen.has(local)) return;
    this.seen.add(local);
    for (const source of this.sources.get(local) ?? []) this.trace(source);
  }

  private capture(local: Local, lambda: Expr): void {
    this.require(local.type, lambda.span, `this closure captures \`${local.name}\``, local.span);
    this.follow(local);
  }

  private require(type: Type, span: Span, subject: string, declared?: Span): void {
    const bounded = sendableParams(this.def).map(typeKey);
    const assumes = (part: Type): boolean => this.crossing !== undefined || bounded.includes(typeKey(part));
    if (isSendable(this.checker, type, assumes)) return;
    const help = isSendable(this.checker, type, () => true)
      ? "add the bound `Sendable` to the type parameter"
      : undefined;
    const note = this.crossing
      ? { span, message: "the closure is made here" }
      : declared && { span: declared, message: "declared here" };
    this.report("notSendable", this.crossing ?? span, `${subject} of type ${quote(type)}, which is not \`Sendable\``, {
      help,
      note,
    });
  }
}

export function mayTakeOver(def: FunctionDef): boolean {
  const { params, scope } = def.signature();
  const isSendable = scope.predicates.some((one) => one.kind === "trait" && isKnown(one.ref.trait, "Sendable"));
  return isSendable || startsTasks(def) || params.some(({ convention }) => convention === "sink");
}

function takesClosures(def: FunctionDef | ConstantDef): def is FunctionDef {
  const isOwn = def.kind === "function" && !def.module.standardName && !def.extern;
  return isOwn && def.signature().params.some(({ type }) => containsType(type, ({ kind }) => kind === "function"));
}

/** Checks the bodies of one module. */
export class Crossings {
  /** For each of the program's functions that takes closures, the positions of the parameters that it hands over. */
  private readonly handed = new Map<FunctionDef, ReadonlySet<number>>();
  private depth = 0;

  constructor(private readonly checker: Checker) {}

  check(def: FunctionDef | ConstantDef, body: CheckedBody): void {
    if (!def.module.standardName) this.traced(def, body, this.checker.report);
  }

  private traced(
    def: FunctionDef | ConstantDef,
    { body, references }: CheckedBody,
    report: Report,
  ): Tracer | undefined {
    const mayCross = (one: FunctionDef | ConstantDef): boolean =>
      one.kind === "function" && (mayTakeOver(one) || this.handedBy(one).size > 0);
    if (![...references].some(mayCross)) return undefined;
    const tracer = new Tracer(this.checker, def, body, undefined, undefined, report);
    for (const call of tracer.calls) {
      const handed = this.handedBy(targetOf(call.callee));
      for (const { position, value } of call.args)
        if (crosses(call, position) || handed.has(position)) tracer.trace(value);
    }
    return tracer;
  }

  private handedBy(def: FunctionDef): ReadonlySet<number> {
    const known = this.handed.get(def);
    if (known) return known;
    const positions = new Set<number>();
    this.handed.set(def, positions);
    const body = takesClosures(def) && this.depth < MOST_NESTED ? this.checker.body(def) : undefined;
    if (!body) return positions;
    this.depth++;
    const tracer = this.traced(def, body, () => {});
    this.depth--;
    for (const [at, { local }] of body.params.entries()) if (tracer?.hasReached(local)) positions.add(at);
    return positions;
  }
}

/** A closure that is passed on more often than this is not followed. If it cannot cross, its task stays on its thread. */
const MOST_NESTED = 16;
