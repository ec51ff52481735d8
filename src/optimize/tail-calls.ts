/** A function that ends by calling itself becomes a loop. */
import {
  type Block,
  eachValue,
  eachValueIn,
  type FunctionDeclaration,
  fresh,
  ifThen,
  isUndefined,
  type Label,
  literal,
  mapStatement,
  not,
  reads,
  type Statement,
  store,
  UNDEFINED,
  use,
  type Value,
  type Variable,
} from "../lower/index.ts";

export function loopSelfCalls(declaration: FunctionDeclaration): FunctionDeclaration {
  const { global, params } = declaration;
  const isSelfCall = (value: Value): boolean =>
    value.kind === "call" && value.callee.kind === "global" && value.callee.global === global;
  const endsInSelfCall = (value: Value): boolean => {
    if (value.kind === "unary" && value.operator === "await") return isSelfCall(value.operand);
    if (value.kind === "conditional") return endsInSelfCall(value.consequent) || endsInSelfCall(value.alternate);
    return (
      isSelfCall(value) ||
      (value.kind === "binary" && (value.operator === "&&" || value.operator === "||") && endsInSelfCall(value.right))
    );
  };

  // A closure made in one pass must keep that pass's arguments, so a captured parameter is copied in each.
  const captured = new Set<Variable>();
  let recurs = false;
  eachValueIn(declaration, (value) => {
    recurs ||= isSelfCall(value);
    if (value.kind === "lambda") eachValue(value, (inner) => inner.kind === "variable" && captured.add(inner.variable));
  });
  if (!recurs) return declaration;
  const slots = params.map(({ variable }) =>
    captured.has(variable) ? fresh(`${variable.name}Next`, variable.type, true) : variable,
  );
  const label: Label = { name: "recur" };
  let loops = false;

  const restart = (args: readonly Value[]): Block => {
    loops = true;
    const out: Statement[] = [];
    const values = params.map((_, at) => args[at] ?? UNDEFINED);
    const moved = [...values.keys()].filter((at) => {
      const value = values[at];
      return value.kind !== "variable" || value.variable !== params[at].variable;
    });
    // A slot is assigned at once unless a later argument still reads it.
    const late = moved.flatMap((at, nth): Statement[] => {
      const isNeeded = moved.slice(nth + 1).some((later) => reads(values[later], (variable) => variable === slots[at]));
      const value =
        isNeeded && values[at].kind !== "literal"
          ? store(values[at], `${params[at].variable.name}Next`, out)
          : values[at];
      const assignment: Statement = { kind: "assign", variable: slots[at], value, span: value.span };
      if (isNeeded) return [assignment];
      out.push(assignment);
      return [];
    });
    const defaults = params.flatMap((param, at): Statement[] =>
      param.default && isUndefined(values[at]) ? [{ kind: "assign", variable: slots[at], value: param.default }] : [],
    );
    return [...out, ...late, ...defaults, { kind: "continue", label }];
  };

  const returning = (value: Value): Block => {
    if (!endsInSelfCall(value)) return [{ kind: "return", value, span: value.span }];
    if (value.kind === "unary") return returning(value.operand);
    if (value.kind === "conditional")
      return [ifThen(value.test, returning(value.consequent), returning(value.alternate))];
    if (value.kind !== "binary") return restart(value.kind === "call" ? value.args : []);
    return [
      ifThen(
        value.operator === "&&" ? not(value.left) : value.left,
        returning(literal(value.operator === "||")),
        returning(value.right),
      ),
    ];
  };
  // A call inside `try` is not the last thing that the function does.
  const rewrite = (block: Block): Block =>
    block.flatMap((statement) => {
      if (statement.kind === "return")
        return endsInSelfCall(statement.value) ? returning(statement.value) : [statement];
      return statement.kind === "try" ? [statement] : [mapStatement(statement, (value) => value, rewrite)];
    });

  // A default that reads another parameter would see the copy from the pass before.
  if (params.some((param) => param.default && reads(param.default, (variable) => captured.has(variable))))
    return loopSelfCalls(withDefaultsInBody(declaration));
  const body = rewrite(declaration.body);
  if (!loops) return declaration;
  const copies = params.flatMap(({ variable }, at): Statement[] =>
    slots[at] === variable ? [] : [{ kind: "let", variable, value: use(slots[at]) }],
  );
  return {
    ...declaration,
    params: params.map((param, at) => ({ ...param, variable: slots[at] })),
    body: [{ kind: "while", label, body: [...copies, ...body] }],
  };
}

function withDefaultsInBody(declaration: FunctionDeclaration): FunctionDeclaration {
  const prologue: Statement[] = [];
  const params = declaration.params.map(({ default: fallback, ...param }) => {
    if (!fallback) return param;
    const given = fresh(`${param.variable.name}Given`, param.variable.type);
    prologue.push({
      kind: "let",
      variable: param.variable,
      value: { kind: "binary", operator: "??", left: use(given), right: fallback },
    });
    return { ...param, variable: given };
  });
  return { ...declaration, params, body: [...prologue, ...declaration.body] };
}
