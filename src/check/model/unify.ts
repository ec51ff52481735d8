import { LimitReached } from "../../diagnostics/index.ts";
import { simplifyConst } from "./const-arithmetic.ts";
import { containsType, isAtomic, partsOf, type Type, type TypeVariable } from "./types.ts";

/** `let b = (a, a)` doubles a type, and every walk over it, so a few dozen such lines would never finish. */
const LARGEST_TYPE = 20_000;

/** Makes types equal by solving their variables, and can take its steps back. */
export class Unifier {
  private readonly trail: TypeVariable[] = [];

  /** Grows whenever a variable is solved. */
  get progress(): number {
    return this.trail.length;
  }

  /** Leaves nothing changed when it fails. */
  unify(a: Type, b: Type): boolean {
    if (a === b) return true;
    const mark = this.trail.length;
    if (this.equate(a, b)) return true;
    this.undo(mark);
    return false;
  }

  unifyAll(a: readonly Type[], b: readonly Type[]): boolean {
    const mark = this.trail.length;
    if (this.equateAll(a, b)) return true;
    this.undo(mark);
    return false;
  }

  /** Runs `attempt`, then forgets what it solved. */
  probe<Result>(attempt: () => Result): Result {
    const mark = this.trail.length;
    const result = attempt();
    this.undo(mark);
    return result;
  }

  private undo(mark: number): void {
    const { trail } = this;
    for (let at = mark; at < trail.length; at++) trail[at].solution = undefined;
    if (mark < trail.length) trail.length = mark;
  }

  private equateAll(a: readonly Type[], b: readonly Type[]): boolean {
    if (a.length !== b.length) return false;
    for (let at = 0; at < a.length; at++) if (!this.equate(a[at], b[at])) return false;
    return true;
  }

  private equate(left: Type, right: Type): boolean {
    const a = simplifyConst(left);
    const b = simplifyConst(right);
    if (a === b) return true;
    if (a.kind === "variable") return this.solve(a, b);
    if (b.kind === "variable") return this.solve(b, a);
    if (a.kind === "error" || b.kind === "error") {
      // What was to be learnt from the faulty side is lost too, and must not be reported as unknown.
      const error = a.kind === "error" ? a : b;
      return partsOf(a === error ? b : a).every((part) => this.equate(part, error));
    }
    return sameHead(a, b) && this.equateAll(partsOf(a), partsOf(b));
  }

  private solve(variable: TypeVariable, type: Type): boolean {
    let size = 0;
    if (!isAtomic(type) && containsType(type, (part) => part === variable || ++size > LARGEST_TYPE)) {
      if (size <= LARGEST_TYPE) return false;
      throw new LimitReached(`a type in this declaration has more than ${LARGEST_TYPE} parts`);
    }
    variable.solution = type;
    this.trail.push(variable);
    return true;
  }
}

function sameHead(a: Type, b: Type): boolean {
  switch (a.kind) {
    case "named":
      return b.kind === "named" && a.def === b.def;
    case "function":
      return b.kind === "function" && String(a.conventions) === String(b.conventions);
    case "object":
      return (
        b.kind === "object" &&
        a.traits.length === b.traits.length &&
        a.traits.every(({ trait }, at) => trait === b.traits[at].trait)
      );
    case "projection":
      return b.kind === "projection" && a.name === b.name && a.of.trait === b.of.trait;
    case "const":
      return b.kind === "const" && a.value === b.value;
    case "computed":
      return b.kind === "computed" && a.operator === b.operator;
    case "tuple":
    case "never":
      return a.kind === b.kind;
    default:
      return false;
  }
}
