import type { Details, Problem, Span } from "../../diagnostics/index.ts";
import { spanContains } from "../../diagnostics/index.ts";
import type { Module } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { type AnnotationScope, resolveType } from "../items/annotations.ts";
import type { Checker } from "../model/checker.ts";
import type { Capability, ConstantDef, FunctionDef, TypeScope } from "../model/definitions.ts";
import type { Operand } from "../model/sugar.ts";
import type { Expr, Frame, Local, Target } from "../model/typed.ts";
import { type ConstValue, containsType, ERROR, freshVariable, isAtomic, resolved, type Type } from "../model/types.ts";
import type { Inference } from "../solve/inference.ts";
import { requireWellFormed } from "../solve/well-formed.ts";

export type Binding =
  | Readonly<{ kind: "local"; local: Local; known?: ConstValue }>
  /** A lambda bound by `let`, whose type each use settles for itself; or any name whose uses need more than a read. */
  | Readonly<{
      kind: "generic";
      local?: Local;
      use: (cx: Context, span: Span) => Expr;
      /** Makes it one variable of one type, since it is to be assigned. */
      settle?: (span: Span) => void;
      /** Whether `$name` passes it by, for the module's constant. */
      yieldsToSigil?: boolean;
    }>
  /** A `let` whose lambda is still being checked, and so cannot be named yet. */
  | Readonly<{ kind: "unfinished" }>;

export interface Variables {
  readonly names: Map<string, Binding>;
  readonly parent?: Variables;
}

/** What all the expressions of one body share. */
export interface BodyState {
  readonly def: FunctionDef | ConstantDef;
  readonly references: Set<FunctionDef | ConstantDef>;
  /** Work that needs final types. It runs in order, once inference has ended. */
  readonly finishers: (() => void)[];
  /** The first `memo:` that makes the function remember its results. */
  memoisedAt?: Span;
  /** How many times generic lambdas have been checked again. */
  instances: number;
  /** The same, for what was checked only tentatively. */
  trials: number;
  /** The `let`s of iterators that are later assigned one that runs only forwards. */
  readonly forwardOnly: Set<Span>;
  /** Too much was checked for a second time, and that has been reported. */
  hasGivenUp: boolean;
}

/** Where an expression stands. */
export interface Context {
  readonly checker: Checker;
  readonly inference: Inference;
  readonly module: Module;
  readonly scope: TypeScope;
  readonly body: BodyState;
  readonly variables: Variables;
  readonly frame: Frame;
  /** Outermost first, within the current function or lambda. */
  readonly targets: readonly Target[];
  /** What `?` leaves. */
  readonly exit: Target;
  /** Declared with `uses`, or provided by an enclosing `with`. */
  readonly capabilities: readonly Capability[];
  /** The names among those that a `with` bound to a plain value, for want of a trait in scope. */
  readonly plain?: readonly string[];
  /** Inside `xs[...]`: what `#` measures. */
  readonly indexed?: () => Expr;
  /** Inside a pipe's step: the value on its left. */
  readonly piped?: Operand;
  /** How many of the expressions around this one are being checked for a second time. */
  readonly repeats: number;
  /** Inside the step of `recurse`: the meaning of `self(...)`. */
  readonly recur?: (cx: Context, call: Ast.ExpressionOf<"call">) => Expr;
}

export function nested(cx: Context): Context {
  return { ...cx, variables: { names: new Map(), parent: cx.variables } };
}

/** The context as it is now, for checking later: `let`s that follow will not be seen from it. */
export function frozen(cx: Context): Context {
  const copy = ({ names, parent }: Variables): Variables => ({ names: new Map(names), parent: parent && copy(parent) });
  return { ...cx, variables: copy(cx.variables) };
}

export function findBinding(cx: Context, name: string): Binding | undefined {
  for (let scope: Variables | undefined = cx.variables; scope; scope = scope.parent) {
    const binding = scope.names.get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** After `let min = 0`, `min(a, b)` still calls the function, since the variable cannot be called. */
export function hidesCalls(cx: Context, name: string): boolean {
  const binding = findBinding(cx, name);
  if (binding?.kind !== "local") return binding !== undefined;
  return mayBeCalled(binding.local.type);
}

/** Nor does `let $max = 3` at the top of a module hide the prelude's `max` from calls. */
export function isUncallableConstant(cx: Context, name: string): boolean {
  const symbol = cx.module.values.get(name)?.symbol;
  const type =
    symbol?.kind === "constant" ? cx.checker.typedBody(cx.checker.constantDef(symbol))?.exit.type : undefined;
  return type !== undefined && !mayBeCalled(type);
}

function mayBeCalled(type: Type): boolean {
  return ["function", "variable", "never", "error"].includes(resolved(type).kind);
}

export function variableNames(cx: Context): string[] {
  const names: string[] = [];
  for (let scope: Variables | undefined = cx.variables; scope; scope = scope.parent) names.push(...scope.names.keys());
  return names;
}

export function newLocal(cx: Context, name: string, type: Type, span: Span, mode: Local["mode"] = "immutable"): Local {
  return { name, type, span, frame: cx.frame, mode, assigned: false };
}

export function declare(cx: Context, local: Local, known?: ConstValue): Local {
  cx.variables.names.set(local.name, { kind: "local", local, known });
  recordVariable(cx, { text: local.name, span: local.span }, local);
  return local;
}

export function recordVariable(cx: Context, name: Ast.Name, local: Local): void {
  cx.checker.recorder?.name(name, { kind: "variable", local });
}

/** Reads a variable, which every lambda between here and its owner then captures. */
export function read(cx: Context, local: Local, span: Span): Expr {
  for (let frame: Frame | undefined = cx.frame; frame && frame !== local.frame; frame = frame.parent)
    frame.captures.add(local);
  return { kind: "local", local, type: local.type, span };
}

/** Stands for an expression whose fault has been reported. */
export function faulty(cx: Context, span: Span): Expr {
  cx.inference.poisoned = true;
  return { kind: "error", type: ERROR, span };
}

export function fail(cx: Context, problem: Problem, span: Span, message: string, details?: Details): Expr {
  cx.checker.report(problem, span, message, details);
  return faulty(cx, span);
}

/** Takes back what has been reported inside a definition's code, which is to be checked again. */
export function withdrawDiagnostics({ diagnostics }: Checker, def: FunctionDef | ConstantDef, from: number): void {
  const code = def.kind === "constant" ? [def.symbol.declaration.value] : def.clauses.flatMap(codeOf);
  // What was worked out on the way, such as another function's signature, is not worked out again.
  for (const one of diagnostics.splice(from))
    if (!code.some(({ span }) => spanContains(span, one.span))) diagnostics.push(one);
}

function codeOf({ params, guard, contracts, body }: Ast.FunctionDeclaration): Ast.Expression[] {
  const parts = [
    ...params.map((param) => param.default),
    guard,
    ...contracts.flatMap(({ condition, message }) => [condition, message]),
    body,
  ];
  return parts.filter((part) => part !== undefined);
}

const MOST_REPEATS = 8;

/** Checks an expression for a second time. That doubles the work at each level, so it may nest only so far. */
export function checkAgain<Result>(cx: Context, span: Span, check: (cx: Context) => Result): Result | undefined {
  if (cx.repeats === MOST_REPEATS && !cx.body.hasGivenUp) {
    cx.body.hasGivenUp = true;
    fail(cx, "limit", span, `tasks or callbacks are nested more than ${MOST_REPEATS} deep here`, {
      help: "name the inner ones with `let`",
    });
  }
  return cx.body.hasGivenUp ? undefined : check({ ...cx, repeats: cx.repeats + 1 });
}

/** Checks an expression only to learn something of it. What that solved, reported or left to do is taken back. */
export function tentatively<Result>(cx: Context, span: Span, check: (cx: Context) => Result): Result | undefined {
  const { checker, inference, body } = cx;
  inference.advance();
  return checkAgain(cx, span, (trial) => {
    const [reported, unfinished] = [checker.diagnostics.length, body.finishers.length];
    const result = inference.speculate(() => check(trial));
    body.finishers.length = unfinished;
    if (!body.hasGivenUp) withdrawDiagnostics(checker, body.def, reported);
    return result;
  });
}

/** Notes a type that came from a declaration: if that is faulty, this body cannot be lowered either. */
export function relyOn(cx: Context, type: Type): Type {
  if (!isAtomic(type) && containsType(type, (part) => part.kind === "error")) cx.inference.poisoned = true;
  return type;
}

/** What the types and constants that are written here can name. */
export function typeScope(cx: Context): AnnotationScope {
  const variable: TypeScope["variable"] = (name) => {
    const binding = findBinding(cx, name);
    return binding && { known: binding.kind === "local" ? binding.known : undefined };
  };
  return { ...cx.scope, hole: freshVariable, variable };
}

/** A type written inside a body, where `_` and omitted arguments are inferred. */
export function annotation(cx: Context, node: Ast.Type): Type {
  const type = cx.inference.normalise(resolveType(cx.checker, node, typeScope(cx)), node.span);
  requireWellFormed(cx.checker, cx.inference, type, node.span);
  return relyOn(cx, type);
}
