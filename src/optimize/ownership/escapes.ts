/** Which parts of a variable's value something else may come to hold. The rest is only looked at. */
import { elementOf } from "../../check/index.ts";
import {
  assignedIn,
  type Block,
  blocksOf,
  eachStatement,
  effectsOf,
  type Global,
  operandsOf,
  type Routine,
  type Value,
  type ValueOf,
  type Variable,
  valuesOf,
} from "../../lower/index.ts";
import { eachValueUnder } from "../rewrite.ts";
import {
  ITEMS,
  indexesOf,
  isScalar,
  isScalarThroughout,
  type Path,
  type Place,
  placeOf,
  startsWith,
} from "./places.ts";

export const WHOLE: readonly Path[] = [[]];

/** The parts of an operand that its parent may keep, or the parameter that decides it. */
export type Role = readonly Path[] | Readonly<{ callee: Global; position: number }>;

/** `position` counts as `operandsOf` does. */
export function roleOf(parent: Value, position: number): Role {
  if (parent.kind === "call" && parent.callee.kind === "global" && position > 0)
    return { callee: parent.callee.global, position: position - 1 };
  if (parent.kind === "binary" && (parent.operator === "===" || parent.operator === "!==")) return [];
  return parent.kind === "operation" && position === 0 ? keptBy(parent) : WHOLE;
}

function keptBy({ operator, args }: ValueOf<"operation">): readonly Path[] {
  const { shares, writes, keysAt = args.length } = effectsOf(operator);
  // The runtime remembers the index that it makes for keys with their own hash.
  if (args.length > keysAt) return WHOLE;
  return writes || !shares ? [] : shares === "item" ? [[ITEMS]] : WHOLE;
}

/** A method of JavaScript may keep its object. A field that holds a closure has a type. */
export function isMethod(parent: Value, position: number): boolean {
  return parent.kind === "call" && position === 0 && parent.callee.kind === "member" && !parent.callee.type;
}

export function variablesUnder(block: Block): Set<Variable> {
  const found = new Set<Variable>();
  eachValueUnder(block, (value) => value.kind === "variable" && found.add(value.variable));
  eachStatement(block, (statement) => "variable" in statement && found.add(statement.variable));
  return found;
}

export function variablesIn(value: Value): Set<Variable> {
  return variablesUnder([{ kind: "evaluate", value }]);
}

/** Gives the parts of an argument that a function may keep. */
export type Summaries = (callee: Global, position: number) => readonly Path[];

export class Escapes {
  /** The variables that never change, and were bound to a place or loop over one. */
  readonly aliases = new Map<Variable, Place>();
  private readonly uses = new Map<Variable, Readonly<{ path: Path; role: Role }>[]>();
  private readonly known = new Map<Variable, readonly Path[]>();
  private readonly assigned: ReadonlySet<Variable>;

  constructor(
    private readonly routine: Routine & { global?: Global },
    private readonly summaries: Summaries,
  ) {
    const { params, body } = routine;
    this.assigned = assignedIn(body);
    for (const param of params) if (param.default) this.keepAll(variablesIn(param.default));
    this.inBlock(body);
  }

  of(variable: Variable): readonly Path[] {
    const known = this.known.get(variable);
    if (known) return known;
    const all = (this.uses.get(variable) ?? []).flatMap(({ path, role }) =>
      path.length === 0 && this.isPassedOn(variable, role) ? [] : this.partsFor(role).map((part) => [...path, ...part]),
    );
    const paths: Path[] = [];
    for (const path of all.sort((a, b) => a.length - b.length))
      if (!paths.some((shorter) => startsWith(path, shorter))) paths.push(path);
    this.known.set(variable, paths);
    return paths;
  }

  partsFor(role: Role): readonly Path[] {
    return "callee" in role ? this.summaries(role.callee, role.position) : role;
  }

  /** A recursion that passes a parameter on as it is keeps no more of it than the rest of the function does. */
  private isPassedOn(variable: Variable, role: Role): boolean {
    const { global, params } = this.routine;
    return "callee" in role && role.callee === global && params[role.position]?.variable === variable;
  }

  private note({ variable, path }: Place, role: Role): void {
    this.uses.get(variable)?.push({ path, role }) ?? this.uses.set(variable, [{ path, role }]);
    const source = this.aliases.get(variable);
    if (source) this.note({ variable: source.variable, path: [...source.path, ...path] }, role);
  }

  private keepAll(variables: Iterable<Variable>): void {
    for (const variable of variables) this.note({ variable, path: [] }, WHOLE);
  }

  private inValue(value: Value, role: Role): void {
    if (value.kind === "global" || isScalarThroughout(value)) return;
    const place = placeOf(value);
    if (place) {
      if (!isScalar(value.type)) this.note(place, role);
      for (const index of indexesOf(value)) this.inValue(index, WHOLE);
    } else if (value.kind === "lambda") this.keepAll(variablesIn(value));
    else
      for (const [at, operand] of operandsOf(value).entries())
        this.inValue(isMethod(value, at) ? operandsOf(operand)[0] : operand, roleOf(value, at));
  }

  private inBlock(block: Block): void {
    for (const statement of block) {
      const values = valuesOf(statement);
      const isBinding = statement.kind === "let" || statement.kind === "forOf";
      const source = isBinding && values[0] && !this.assigned.has(statement.variable) && placeOf(values[0]);
      for (const value of values) this.inValue(value, source ? [] : statement.kind === "forOf" ? [[ITEMS]] : WHOLE);
      if (source && !isScalar(statement.variable.type)) {
        // A loop over a map gives pairs, so the paths below its items are not those of the variable.
        const isOverPairs = statement.kind === "forOf" && !elementOf(values[0].type);
        if (isOverPairs) this.note(source, [[ITEMS]]);
        else {
          const path = statement.kind === "let" ? source.path : [...source.path, ITEMS];
          this.aliases.set(statement.variable, { variable: source.variable, path });
        }
      }
      if (statement.kind === "update") this.keepAll([statement.variable]);
      if (statement.kind === "try" && statement.cleanup) this.keepAll(variablesUnder(statement.cleanup));
      for (const inner of blocksOf(statement)) this.inBlock(inner);
    }
  }
}
