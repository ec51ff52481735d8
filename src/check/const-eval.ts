/** Works out the `int` and `bool` expressions that types and patterns may hold. It runs no code with effects. */
import type { Report, Span } from "../diagnostics/index.ts";
import { lookupType, lookupValue, type Module, type ValueSymbol } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";
import { simplifyConst } from "./const-arithmetic.ts";
import type { TypeScope } from "./definitions.ts";
import { ERROR, type Type } from "./types.ts";

const MOST_STEPS = 200_000;
const DEEPEST_CALL = 200;

class NotConstant {
  constructor(
    readonly span: Span,
    readonly reason: string,
    /** It is a constant expression, and it panics. */
    readonly panics = false,
  ) {}
}

interface Frame {
  readonly module: Module;
  readonly names: ReadonlyMap<string, Type>;
  readonly depth: number;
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
      throw new NotConstant(expression.span, "this constant takes too long to work out, or never ends");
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
        const condition = evaluate(node.condition, frame);
        if (condition.kind !== "const" || !node.alternate) break;
        return evaluate(condition.value ? node.consequent : node.alternate, frame);
      }
      case "block": {
        const names = new Map(frame.names);
        for (const statement of node.statements) {
          if (statement.kind !== "let" || statement.pattern.kind !== "name") throw notConstant(statement);
          names.set(statement.pattern.name.text, evaluate(statement.value, { ...frame, names }));
        }
        if (!node.result) break;
        return evaluate(node.result, { ...frame, names });
      }
      case "call":
        return call(node, frame);
    }
    throw notConstant(node);
  };

  const read = (node: Ast.Expression, frame: Frame): Type => {
    const local = node.kind === "name" ? frame.names.get(node.name) : undefined;
    if (local) return local;
    const symbol = constantNamed(node, frame.module);
    if (symbol?.kind === "lost") return ERROR;
    if (symbol?.kind !== "constant") throw notConstant(node);
    return evaluate(symbol.declaration.value, { module: symbol.module, names: new Map(), depth: frame.depth + 1 });
  };

  const call = (node: Ast.ExpressionOf<"call">, frame: Frame): Type => {
    const symbol = constantNamed(node.callee, frame.module);
    if (symbol?.kind === "function") symbol.module.evaluated.add(symbol);
    const clause = symbol?.kind === "function" && symbol.clauses.length === 1 ? symbol.clauses[0] : undefined;
    if (symbol?.kind !== "function" || !clause?.body || clause.contracts.length > 0) throw notConstant(node);
    const positional = node.args.filter((arg) => !arg.label);
    const names = new Map<string, Type>();
    for (const { pattern, default: fallback } of clause.params) {
      if (pattern.kind !== "name") throw notConstant(node);
      const given = (node.args.find((arg) => arg.label?.text === pattern.name.text) ?? positional.shift())?.value;
      const value = given ?? fallback;
      if (!value) throw notConstant(node);
      names.set(
        pattern.name.text,
        evaluate(value, given ? frame : { ...frame, module: symbol.module, names: new Map() }),
      );
    }
    return evaluate(clause.body, { module: symbol.module, names, depth: frame.depth + 1 });
  };

  const names = new Map<string, Type>([
    ...(scope.constants ?? []),
    ...scope.params.filter((param) => param.constType).map((param) => [param.name, param] as const),
  ]);
  try {
    return evaluate(expression, { module: scope.module, names, depth: 0 });
  } catch (error) {
    if (!(error instanceof NotConstant)) throw error;
    return error;
  }
}

function notConstant(node: Ast.Expression): NotConstant {
  return new NotConstant(node.span, "expected a compile-time constant");
}

function operate({ operator, span }: Ast.ExpressionOf<"unary" | "binary">, operands: readonly Type[]): Type {
  if (operands.includes(ERROR)) return ERROR;
  const result = simplifyConst({ kind: "computed", operator, operands });
  if (result.kind === "const" || operands.some((operand) => operand.kind !== "const")) return result;
  const values = operands.map((operand) => operand.kind === "const" && operand.value);
  if (values.some((value) => typeof value !== "bigint") || !/^(?:[-+*/%]|div|\*\*|<<|>>)$/.test(operator))
    throw new NotConstant(span, `\`${operator}\` has the wrong operands in this constant`);
  const fault = values[1] !== 0n ? "integer overflow" : operator === "%" ? "modulo by zero" : "division by zero";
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
