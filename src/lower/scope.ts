import type { CheckedBody, Checker, ConstantDef, Flow, FunctionDef, Local, Predicate, Target } from "../check/index.ts";
import type { Module } from "../resolve/index.ts";
import { fresh, isUndefined } from "./build.ts";
import type { Globals } from "./globals.ts";
import type { Declaration, Global, Label, Statement, Value, Variable } from "./ir.ts";
import { isPure } from "./traverse.ts";

export interface LowerOptions {
  /** Whether to include the module's tests, and export them as `$tests`. */
  readonly tests: boolean;
  /** Rewrites a body before it is lowered. */
  readonly prepare?: (body: CheckedBody) => CheckedBody;
  /** The error that makes an item unusable. Such an item is lowered to code that fails when reached. */
  readonly faultOf?: (def: FunctionDef | ConstantDef) => string | undefined;
}

/** The state of lowering one module. */
export interface UnitScope {
  readonly checker: Checker;
  readonly globals: Globals;
  readonly module: Module;
  readonly options: LowerOptions;
  /** Declarations that the module's own gave rise to. */
  readonly extras: Declaration[];
  /** Dictionaries that need no variable, by what they prove. */
  readonly dictionaries: Map<string, Global>;
  readonly copies: Map<FunctionDef, Global>;
  readonly twins: Map<FunctionDef, Global>;
  readonly borrows: Set<FunctionDef | ConstantDef>;
}

export function newUnit(checker: Checker, globals: Globals, module: Module, options: LowerOptions): UnitScope {
  return {
    checker,
    globals,
    module,
    options,
    extras: [],
    dictionaries: new Map(),
    copies: new Map(),
    twins: new Map(),
    borrows: new Set(),
  };
}

/** Where the value of an expression goes. After `return`, control never goes on. */
export type Destination =
  Readonly<{ kind: "return" }> | Readonly<{ kind: "discard" }> | Readonly<{ kind: "assign"; variable: Variable }>;

export const RETURN: Destination = { kind: "return" };
export const DISCARD: Destination = { kind: "discard" };

export interface Exit {
  readonly destination: Destination;
  /** What `break` leaves, and what `continue` resumes. */
  readonly label?: Label;
  readonly resume?: Label;
  /** The list that a `for ... yield` fills. */
  readonly list?: Variable;
}

/** The state of lowering one declaration. */
export interface Scope {
  readonly unit: UnitScope;
  readonly def?: FunctionDef | ConstantDef;
  readonly variables: Map<Local, Variable>;
  readonly exits: Map<Target, Exit>;
  /** The parameter that holds each dictionary or const argument. */
  readonly givens: Map<Predicate, Variable>;
  /** Undefined if nothing in the declaration suspends. */
  readonly flow?: Flow;
  /** Whether the code being written is in an async function or in a lambda, which becomes one if it must. */
  readonly canAwait: boolean;
  /** Set while the dictionaries for a twin are built. Their methods then have twins too. */
  readonly forTwin?: boolean;
  /** How many of the lambdas around this place are written in two forms. */
  readonly doubled?: number;
}

/** Code may be lowered twice, as a guard is for each way to reach it, so each declaration makes a new variable. */
export function declareLocal(scope: Scope, local: Local): Variable {
  const variable = fresh(local.name.replace("$", ""), local.type, local.assigned);
  scope.variables.set(local, variable);
  return variable;
}

export function variableOf(scope: Scope, local: Local): Variable {
  const variable = scope.variables.get(local);
  if (!variable) throw new Error(`${local.name} is used before it is declared`);
  return variable;
}

export function exitOf(scope: Scope, target: Target): Exit {
  const exit = scope.exits.get(target);
  if (!exit) throw new Error("a jump has no target");
  return exit;
}

export function deliver(value: Value, destination: Destination, out: Statement[]): void {
  const { span } = value;
  if (destination.kind === "return") out.push({ kind: "return", value, span });
  else if (destination.kind === "discard") {
    if (!isPure(value)) out.push({ kind: "evaluate", value, span });
  } else if (!isUndefined(value)) out.push({ kind: "assign", variable: destination.variable, value, span });
}
