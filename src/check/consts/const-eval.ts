/** Works out the `int` and `bool` expressions that types and patterns may hold. It runs no code with effects. */
import type { Report, Span } from "../../diagnostics/index.ts";
import { lookupType, lookupValue, type Module, type ValueSymbol } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { applyOperator, isBoolConst, simplifyConst } from "../model/const-arithmetic.ts";
import type { TypeScope } from "../model/definitions.ts";
import { type ConstValue, ERROR, type Type, tupleOf, VOID } from "../model/types.ts";

/** The limits that the specification sets for const functions. */
const MOST_STEPS = 1_000_000;
const DEEPEST_CALL = 1000;

class NotConstant {
  constructor(
    readonly span: Span,
    readonly reason: string,
    /** It is a constant expression, and it panics or never ends. */
    readonly panics = false,
  ) {}
}

interface Frame {
  readonly piped?: Type;
  readonly module: Module;
  /** A block copies the map and shares its variables, so that it can assign to them. */
  readonly names: Map<string, { value: Type }>;
  readonly depth: number;
  /** Inside a `$` function, which must end within the limits. Any other may simply run when its module loads. */
  readonly isConst?: boolean;
}

/** Gives a `const` type, or a `computed` one over the scope's const parameters. */
export function evaluateConst(expression: Ast.Expression, scope: TypeScope, report: Report): Type {
  const outcome = attempt(expression, scope);
  if (!(outcome instanceof NotConstant)) return outcome;
  const note =
    outcome.span.start === expression.span.start ? undefined : { span: outcome.span, message: "because of this" };
  report("notConstant", expression.span, outcome.reason, { note });
  return ERROR;
}

/** Why a well-typed `int` or `bool` constant panics, where that can be worked out. */
export function panicOfConstant(expression: Ast.Expression, module: Module): string | undefined {
  const outcome = attempt(expression, { module, params: [], predicates: [] });
  return outcome instanceof NotConstant && outcome.panics ? outcome.reason : undefined;
}

function attempt(expression: Ast.Expression, scope: TypeScope): Type | NotConstant {
  let steps = 0;

  const evaluate = (node: Ast.Expression, frame: Frame): Type => {
    if (++steps > MOST_STEPS || frame.depth > DEEPEST_CALL) {
      throw new NotConstant(expression.span, "this constant takes too long to work out, or never ends", frame.isConst);
    }
    switch (node.kind) {
      case "int":
      case "bool":
        return { kind: "const", value: node.value };
      case "name":
      case "member":
        return read(node, frame);
      case "unary":
        return operate(node, [evaluate(node.operand, frame)]);
      case "binary": {
        const left = evaluate(node.left, frame);
        const decides =
          left.kind === "const" &&
          (node.operator === "&&" || node.operator === "||") &&
          left.value === (node.operator === "||");
        return decides ? left : operate(node, [left, evaluate(node.right, frame)]);
      }
      case "if": {
        const branch = holds(node.condition, frame) ? node.consequent : node.alternate;
        return branch ? evaluate(branch, frame) : VOID;
      }
      case "ladder":
        return evaluate(node.branches.find((one) => holds(one.condition, frame))?.consequent ?? node.alternate, frame);
      case "chain":
        return node.runs.reduce<Type>((piped, run) => evaluate(run, { ...frame, piped }), VOID);
      case "piped":
        if (!frame.piped) break;
        return frame.piped;
      case "block": {
        const inner = { ...frame, names: new Map(frame.names) };
        for (const statement of node.statements) evaluate(statement, inner);
        return node.result ? evaluate(node.result, inner) : VOID;
      }
      case "tuple":
        return tupleOf(node.items.map((item) => evaluate(item, frame)));
      case "let":
        if (!fits(node.pattern, evaluate(node.value, frame), frame)) break;
        return VOID;
      case "assign": {
        const { target, operator, value, span } = node;
        const variable = target.kind === "name" ? frame.names.get(target.name) : undefined;
        if (!variable) break;
        variable.value = evaluate(
          operator ? { kind: "binary", span, operator, left: target, right: value } : value,
          frame,
        );
        return VOID;
      }
      case "while":
        while (holds(node.condition, frame)) evaluate(node.body, frame);
        return VOID;
      case "for": {
        const [{ pattern, source, filter }] = node.clauses;
        if (node.yields || node.clauses.length > 1 || source.kind !== "range" || !source.high || source.step) break;
        const [low, high] = [source.low, source.high].map((bound) => BigInt(known(bound, frame)));
        for (let value = low; source.inclusive ? value <= high : value < high; value++) {
          const inner = { ...frame, names: new Map(frame.names) };
          fits(pattern, { kind: "const", value }, inner);
          if (!filter || holds(filter, inner)) evaluate(node.body, inner);
        }
        return VOID;
      }
      case "match": {
        const subject = evaluate(node.subject, frame);
        for (const { pattern, guard, body } of node.arms) {
          const inner = { ...frame, names: new Map(frame.names) };
          if (fits(pattern, subject, inner) && (!guard || holds(guard, inner))) return evaluate(body, inner);
        }
        break;
      }
      case "call":
        return call(node, frame);
    }
    throw notConstant(node);
  };

  const known = (node: Ast.Expression, frame: Frame): ConstValue => {
    const type = evaluate(node, frame);
    if (type.kind !== "const") throw notConstant(node);
    return type.value;
  };
  const holds = (node: Ast.Expression, frame: Frame): boolean => known(node, frame) === true;

  const fits = (pattern: Ast.Pattern, value: Type, frame: Frame): boolean => {
    // `$name` may be a constant to compare with, which only the checker can tell.
    if (pattern.kind === "name" && !(pattern.sigil && lookupValue(frame.module, pattern.name.text))) {
      frame.names.set(pattern.name.text, { value });
      return true;
    }
    if (pattern.kind === "or") return pattern.alternatives.some((one) => fits(one, value, frame));
    if (pattern.kind === "tuple" && value.kind === "tuple" && pattern.items.length === value.items.length)
      return pattern.items.every((item, at) => fits(item, value.items[at], frame));
    if (pattern.kind === "literal" && value.kind === "const") return known(pattern.value, frame) === value.value;
    if (pattern.kind !== "range" || value.kind !== "const") throw notConstant(pattern);
    const [low, high] = [pattern.low, pattern.high].map((bound) => known(bound, frame));
    return low <= value.value && (pattern.inclusive ? value.value <= high : value.value < high);
  };

  const read = (node: Ast.Expression, frame: Frame): Type => {
    const local = node.kind === "name" ? frame.names.get(node.name) : undefined;
    if (local) return local.value;
    const variable = node.kind === "name" && frame.depth === 0 ? scope.variable?.(node.name) : undefined;
    if (variable?.known !== undefined) return { kind: "const", value: variable.known };
    if (variable) throw notConstant(node);
    const symbol = constantNamed(node, frame.module);
    if (symbol?.kind === "lost") return ERROR;
    if (symbol?.kind !== "constant") throw notConstant(node);
    return evaluate(symbol.declaration.value, { module: symbol.module, names: new Map(), depth: frame.depth + 1 });
  };

  const call = (node: Ast.ExpressionOf<"call">, frame: Frame): Type => {
    const symbol = constantNamed(node.callee, frame.module);
    if (symbol?.kind === "function") symbol.module.evaluated.add(symbol);
    const clause = symbol?.kind === "function" && symbol.clauses.length === 1 ? symbol.clauses[0] : undefined;
    if (
      symbol?.kind !== "function" ||
      !clause?.body ||
      clause.contracts.length > 0 ||
      clause.guard ||
      clause.params.some((param) => param.convention || param.variadic)
    )
      throw notConstant(node);
    const positional = node.args.filter((arg) => !arg.label);
    const names: Frame["names"] = new Map();
    for (const { pattern, default: fallback } of clause.params) {
      if (pattern.kind !== "name") throw notConstant(node);
      const given = (node.args.find((arg) => arg.label?.text === pattern.name.text) ?? positional.shift())?.value;
      const value = given ?? fallback;
      if (!value) throw notConstant(node);
      const home = given ? frame : { ...frame, module: symbol.module, names: new Map(), depth: frame.depth + 1 };
      names.set(pattern.name.text, { value: evaluate(value, home) });
    }
    const isConst = clause.sigil === true;
    return evaluate(clause.body, { module: symbol.module, names, depth: frame.depth + 1, isConst });
  };

  const params = scope.params.filter(({ constType, name }) => constType && !scope.variable?.(name));
  try {
    const variables = new Map(params.map((param) => [param.name, { value: param as Type }]));
    const result = evaluate(expression, { module: scope.module, names: variables, depth: 0 });
    return result.kind === "tuple" ? notConstant(expression) : result;
  } catch (error) {
    if (!(error instanceof NotConstant)) throw error;
    return error;
  }
}

function notConstant(node: { readonly span: Span }): NotConstant {
  return new NotConstant(node.span, "expected a compile-time constant");
}

function operate({ operator, span }: Ast.ExpressionOf<"unary" | "binary">, operands: readonly Type[]): Type {
  if (operands.includes(ERROR)) return ERROR;
  if (operands.some(({ kind }) => kind === "tuple")) throw notConstant({ span });
  // The operator must apply to any values of the parameters' types.
  const samples = operands.map((operand) => (isBoolConst(operand) ? true : 1n));
  if (applyOperator(operator, samples) === undefined)
    throw new NotConstant(span, `\`${operator}\` has the wrong operands in this constant`);
  const result = simplifyConst({ kind: "computed", operator, operands });
  if (result.kind === "const" || operands.some((operand) => operand.kind !== "const")) return result;
  const byZero = operands[1]?.kind === "const" && operands[1].value === 0n;
  const fault = !byZero ? "integer overflow" : operator === "%" ? "modulo by zero" : "division by zero";
  throw new NotConstant(span, `${fault} in this constant`, true);
}

/** What `name` or `alias.name` refers to at the top of a module. */
export function constantNamed(node: Ast.Expression, module: Module): ValueSymbol | undefined {
  if (node.kind === "name") return lookupValue(module, node.name);
  if (node.kind !== "member" || node.object.kind !== "name") return undefined;
  const alias = lookupType(module, node.object.name);
  const entry = alias?.kind === "alias" ? alias.target.values.get(node.name.text) : undefined;
  return entry?.public ? entry.symbol : undefined;
}
