import { type CheckedBody, type ConstantDef, type ExprOf, type FunctionDef, suspensionsOf } from "../check/index.ts";
import { workingOn } from "../diagnostics/index.ts";
import { binary, call, callRuntime, fresh, ifThen, literal, UNDEFINED, use } from "./build.ts";
import { lowerValue } from "./expressions.ts";
import { lowerExtern } from "./externs.ts";
import { givensOf } from "./givens.ts";
import { isCopied, isInternalFunction, methodName } from "./globals.ts";
import type {
  Block,
  ConstantDeclaration,
  FunctionDeclaration,
  Global,
  Parameter,
  Statement,
  Value,
  ValueOf,
} from "./ir.ts";
import { declareLocal, RETURN, type Scope, type UnitScope, variableOf } from "./scope.ts";
import { lowerBlock, lowerInto } from "./statements.ts";
import { awaits, dual, suspending } from "./suspension.ts";
import { reads } from "./traverse.ts";

export function globalOf(unit: UnitScope, def: FunctionDef): Global {
  const isBorrowed = def.module !== unit.module && isInternalFunction(def);
  if (isBorrowed) unit.borrows.add(def);
  else if (!isCopied(def) && !def.defaultOf) return unit.globals.of(def, def.module);
  const known = unit.copies.get(def);
  if (known) return known;
  const global = { name: methodName(def), module: unit.module, public: false, origin: def };
  unit.copies.set(def, global);
  unit.extras.push(lowerFunction(unit, def, global));
  return global;
}

/** The function again, with every call of a closure awaited. Each module that needs a twin has its own. */
export function twinOf(unit: UnitScope, def: FunctionDef): Global {
  const known = unit.twins.get(def);
  if (known) return known;
  const global = { name: `${methodName(def)}$async`, module: unit.module, public: false, origin: def, isTwin: true };
  unit.twins.set(def, global);
  if (def.module !== unit.module && !def.module.standardName) unit.borrows.add(def);
  unit.extras.push(lowerFunction(unit, def, global, true));
  return global;
}

function enter(unit: UnitScope, def: FunctionDef | ConstantDef, isTwin = false): [Scope, CheckedBody] {
  const written = unit.checker.body(def);
  if (!written) throw new Error(`${def.name} is lowered while it is being checked`);
  const checked = unit.options.prepare?.(written) ?? written;
  const suspensions = suspensionsOf(unit.checker);
  const canAwait = isTwin || (def.kind === "function" && suspensions.canAwait(def));
  const exits = new Map([[checked.exit, { destination: RETURN }]]);
  return [
    {
      unit,
      def,
      variables: new Map(),
      exits,
      givens: new Map(),
      flow: suspensions.flowOf(def, checked, isTwin),
      canAwait,
    },
    checked,
  ];
}

export function lowerFunction(unit: UnitScope, def: FunctionDef, global: Global, isTwin = false): FunctionDeclaration {
  return workingOn(def.clauses[0].name.span, () => functionOf(unit, def, global, isTwin));
}

function functionOf(unit: UnitScope, def: FunctionDef, global: Global, isTwin: boolean): FunctionDeclaration {
  const { span } = def.clauses[0].name;
  const header = { kind: "function", global, origin: def, async: false, span } as const;
  const fault = unit.options.faultOf?.(def);
  if (fault)
    return {
      ...header,
      params: [],
      body: [{ kind: "evaluate", value: callRuntime("broken", [literal(fault)], span), span }],
    };

  const [scope, checked] = enter(unit, def, isTwin);
  const givens = givensOf(def);
  for (const { variable, predicate } of givens) scope.givens.set(predicate, variable);
  const body: Statement[] = [];
  const params = checked.params.map(({ local, default: fallback }): Parameter => {
    const variable = declareLocal(scope, local);
    if (!fallback) return { variable };
    const statements: Statement[] = [];
    const value = lowerValue(scope, fallback, statements);
    // JavaScript's own default cannot run statements or await, nor read the dictionaries that follow it.
    const isPlain = statements.length + body.length === 0 && !awaits([{ kind: "evaluate", value }]);
    if (isPlain && !reads(value, (one) => givens.some((given) => given.variable === one)))
      return { variable, default: value };
    const given = fresh(`${variable.name}Given`, local.type);
    body.push(
      { kind: "let", variable },
      ifThen(
        binary("===", use(given), UNDEFINED),
        [...statements, { kind: "assign", variable, value }],
        [{ kind: "assign", variable, value: use(given) }],
      ),
    );
    return { variable: given };
  });
  const given = checked.params.map(({ local }) => use(variableOf(scope, local)));
  if (def.extern) params.push(...lowerExtern(unit, def, given, body));
  else lowerInto(scope, checked.body, RETURN, body);
  return { ...header, params: [...params, ...givens], body, async: scope.canAwait };
}

export function lowerConstant(unit: UnitScope, def: ConstantDef, global: Global): ConstantDeclaration {
  const header = { kind: "constant", global, origin: def, span: def.symbol.name.span } as const;
  if (unit.options.faultOf?.(def)) return { ...header, value: UNDEFINED };
  const [scope, checked] = enter(unit, def);
  const statements: Statement[] = [];
  const value = workingOn(header.span, () => lowerValue(scope, checked.body, statements));
  if (statements.length === 0) return { ...header, value };
  const initialiser = { name: `${global.name}$value`, module: unit.module, public: false };
  const body: Block = [...statements, { kind: "return", value }];
  unit.extras.push({ kind: "function", global: initialiser, params: [], body, async: false, span: header.span });
  return { ...header, value: call({ kind: "global", global: initialiser }, [], header.span, checked.body.type) };
}

/** A closure captures by value, so it gets a copy of each variable that is assigned anywhere. */
export function lowerLambda(scope: Scope, expr: ExprOf<"lambda">, out: Statement[]): Value {
  const { params, body, frame, exit, type, span } = expr;
  const originals = [...frame.captures].flatMap((local) =>
    scope.variables.get(local)?.mutable ? [[local, variableOf(scope, local)] as const] : [],
  );
  for (const [local, original] of originals) {
    const variable = fresh(original.name, original.type);
    out.push({ kind: "let", variable, value: use(original) });
    scope.variables.set(local, variable);
  }
  scope.exits.set(exit, { destination: RETURN });
  const form = (inner: Scope): ValueOf<"lambda"> => {
    const variables = params.map((local) => ({ variable: declareLocal(scope, local) }));
    const block = lowerBlock(inner, body, RETURN);
    return {
      kind: "lambda",
      params: variables,
      body: block,
      async: scope.flow !== undefined && awaits(block),
      type,
      span,
    };
  };
  const callers = scope.flow?.callersOf(expr, scope.canAwait) ?? "direct";
  const doubled = (scope.doubled ?? 0) + Number(callers === "both");
  const isBoth = callers === "both" && doubled <= MOST_DOUBLED;
  const waits = callers === "waiting" || (callers === "both" && (isBoth || scope.canAwait));
  const lowered = form({ ...scope, doubled, canAwait: waits, flow: waits ? scope.flow?.inWaitingLambda : scope.flow });
  const direct = isBoth && lowered.async ? form({ ...scope, doubled, canAwait: false }) : undefined;
  for (const [local, original] of originals) scope.variables.set(local, original);
  return direct ? dual(direct, lowered) : lowered.async ? suspending(lowered) : lowered;
}

/** Each lambda with two forms doubles the code of those inside it. Deeper ones take the form of the code around them. */
const MOST_DOUBLED = 6;
