// What must hold of a module's IR when it goes to be emitted.
import { lowering } from "../../dist/internals.js";

const { blocksOf, operandsOf, valuesOf } = lowering;

/** Calls `fault(span, message)` for each rule that the unit breaks. */
export function verifyUnit({ module, declarations }, fault) {
  const globals = new Set(declarations.map(({ global }) => global));
  if (globals.size < declarations.length) fault(undefined, "a global is declared twice");
  for (const declaration of declarations) {
    const report = (node, message) =>
      fault(node.span ?? declaration.span, `in \`${declaration.global.name}\`, ${message}`);
    const [captured, reassigned] = [new Map(), new Set()];

    /** A `scope` has the `variables` of one block, the `labels` around it, its `routine`, and the scope `outside`. */
    const declare = (variable, scope, node, isEmpty = false) => {
      if (scope.variables.has(variable)) report(node, `\`${variable.name}\` is declared twice in one block`);
      scope.variables.set(variable, isEmpty);
    };
    const homeOf = (variable, scope) =>
      !scope || scope.variables.has(variable) ? scope : homeOf(variable, scope.outside);
    const nested = (outside, more) => ({ ...outside, variables: new Map(), outside, ...more });

    const inValue = (value, scope) => {
      if (value.kind === "lambda") return inRoutine(value, scope);
      if (value.kind === "operation") report(value, "an operation is left");
      if (value.operator === "await" && !scope.routine?.async) report(value, "an `await` is outside an async function");
      if (value.kind === "global" && value.global.module === module && !globals.has(value.global))
        report(value, `the global \`${value.global.name}\` is not declared`);
      if (value.kind === "variable") {
        const home = homeOf(value.variable, scope);
        if (!home) report(value, `\`${value.variable.name}\` is read where it is not declared`);
        else if (home.routine !== scope.routine) captured.set(value.variable, value);
      }
      for (const operand of operandsOf(value)) inValue(operand, scope);
    };

    const inRoutine = (routine, outside) => {
      const scope = nested(outside, { routine, labels: [] });
      for (const { variable, default: fallback } of routine.params) {
        if (fallback) inValue(fallback, { ...scope, routine: { ...routine, async: false } });
        declare(variable, scope, routine);
      }
      inBlock(routine.body, scope);
    };

    const inBlock = (block, outside) => {
      const scope = nested(outside);
      for (const statement of block) {
        const { kind, variable, label } = statement;
        const inner = nested(scope, {
          labels: label && kind !== "break" && kind !== "continue" ? [...scope.labels, statement] : scope.labels,
        });
        // A dictionary's default methods read the dictionary itself.
        if (kind === "let" && statement.value?.kind === "object") declare(variable, inner, statement);
        if (kind === "for") declare(variable, inner, statement);
        for (const value of valuesOf(statement)) inValue(value, inner);
        if (kind === "forOf" || statement.handler) declare(variable ?? statement.handler.variable, inner, statement);
        for (const part of blocksOf(statement)) inBlock(part, inner);
        if (kind === "let") declare(variable, scope, statement, !statement.value);
        if (kind === "update") report(statement, "an update is left");
        if (kind === "assign") {
          const home = homeOf(variable, scope);
          if (!home || home.routine !== scope.routine)
            report(statement, `\`${variable.name}\` is assigned outside its function`);
          else if (!home.variables.get(variable)) reassigned.add(variable);
        }
        if (kind === "break" || kind === "continue") {
          const target = scope.labels.findLast((one) => one.label === label);
          if (!target || (kind === "continue" && target.kind === "labelled"))
            report(statement, `a \`${kind}\` has no target`);
        }
      }
    };

    const top = { variables: new Map(), labels: [] };
    if (declaration.kind === "function") inRoutine(declaration, top);
    else inValue(declaration.value, top);
    for (const [variable, value] of captured)
      if (reassigned.has(variable)) report(value, `a lambda captures \`${variable.name}\`, which changes`);
  }
}
