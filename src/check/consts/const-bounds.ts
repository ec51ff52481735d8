import { applyOperator, simplifyConst } from "../model/const-arithmetic.ts";
import { type Predicate, type Type, typeKey } from "../model/types.ts";

/** Whether a const condition is true, or follows from the `where` conditions in scope. */
export function isImplied(condition: Type, predicates: readonly Predicate[]): boolean {
  const facts = predicates.flatMap((predicate) => (predicate.kind === "holds" ? conjuncts(predicate.condition) : []));
  const follows = (wanted: Type): boolean => {
    if (wanted.kind === "const") return wanted.value === true;
    if (facts.some((fact) => typeKey(fact) === typeKey(wanted))) return true;
    if (wanted.kind === "computed" && wanted.operator === "||")
      return wanted.operands.some((operand) => conjuncts(operand).every(follows));
    const goal = asLimit(wanted);
    return facts.some((fact) => {
      const known = asLimit(fact);
      return (
        goal &&
        known?.subject === goal.subject &&
        known.operator === goal.operator &&
        applyOperator(goal.operator, [known.limit, goal.limit])
      );
    });
  };
  return conjuncts(condition).every(follows);
}

function conjuncts(condition: Type): Type[] {
  const head = simplifyConst(condition);
  return head.kind === "computed" && head.operator === "&&" ? head.operands.flatMap(conjuncts) : [head];
}

/** Reads `N > 3` as `N >= 4`. */
function asLimit(condition: Type): { subject: string; operator: string; limit: bigint } | undefined {
  if (condition.kind !== "computed" || !/^[<>]=?$/.test(condition.operator)) return undefined;
  const [subject, limit] = condition.operands;
  if (limit.kind !== "const" || typeof limit.value !== "bigint") return undefined;
  const shift = condition.operator === ">" ? 1n : condition.operator === "<" ? -1n : 0n;
  return { subject: typeKey(subject), operator: `${condition.operator[0]}=`, limit: limit.value + shift };
}
