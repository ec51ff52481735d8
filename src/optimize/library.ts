import { type FunctionDef, hasAttribute } from "../check/index.ts";
import {
  type Declaration,
  eachValueIn,
  type FunctionDeclaration,
  type Global,
  lowerFunction,
  type UnitScope,
  type Value,
} from "../lower/index.ts";
import { surveyOf } from "./survey.ts";
import { loopMutualCalls, tailCalleesOf } from "./tail-calls.ts";

/** How many functions may be waiting for the next to be inlined. */
const MOST_NESTED = 40;

/** The code that the passes over one module can see: its own, and any function of another module, lowered on demand. */
export class Library {
  private readonly lowered = new Map<Global, Declaration>();
  private readonly ready = new Map<Global, FunctionDeclaration | undefined>();
  private depth = 0;
  /** The functions that were inlined without asking for it. */
  readonly dissolved = new Set<Global>();

  /** `spare` takes what lowering a borrowed function gives rise to. `prepare` runs the first passes over a function. */
  constructor(
    readonly spare: UnitScope,
    declarations: readonly Declaration[],
    private readonly prepare: (declaration: FunctionDeclaration) => FunctionDeclaration,
  ) {
    for (const declaration of declarations) this.lowered.set(declaration.global, declaration);
  }

  definitionOf({ origin }: Global): FunctionDef | undefined {
    return origin && "clauses" in origin ? origin : undefined;
  }

  isMarked(global: Global, attribute: string): boolean {
    const def = this.definitionOf(global);
    return def !== undefined && hasAttribute(def, attribute);
  }

  /** Whether it is a function of this module that names no other. */
  isOwnLeaf(global: Global): boolean {
    const declaration = global.module === this.spare.module ? this.lowered.get(global) : undefined;
    const isOwnFunction = (named: Global): boolean =>
      named.module === global.module && this.lowered.get(named)?.kind === "function";
    return declaration?.kind === "function" && ![...surveyOf(declaration).globals].some(isOwnFunction);
  }

  isDerivedEquality(global: Global): boolean {
    const owner = this.definitionOf(global)?.owner;
    return owner?.kind === "traitImpl" && owner.derived && owner.trait?.trait === this.spare.checker.preludeTrait("Eq");
  }

  constant(global: Global): Value | undefined {
    const declaration = this.lowered.get(global);
    return declaration?.kind === "constant" ? declaration.value : undefined;
  }

  /** Undefined for what has no body to read, and for a function that is being prepared. */
  prepared(global: Global): FunctionDeclaration | undefined {
    if (this.ready.has(global)) return this.ready.get(global);
    if (this.depth > MOST_NESTED) return undefined;
    this.ready.set(global, undefined);
    this.depth++;
    const declaration = this.lowered.get(global) ?? this.borrowed(global);
    const prepared = declaration?.kind === "function" ? this.prepare(declaration) : undefined;
    this.depth--;
    this.ready.set(global, prepared);
    return prepared;
  }

  /** The module's declarations, each followed by those that were made or copied for it. */
  reachedFrom(roots: readonly Global[]): Declaration[] {
    const seen = new Set(roots);
    const found: Declaration[] = [];
    for (const root of roots) {
      const pending = [root];
      const reach = (global: Global): void => {
        if (global.module === this.spare.module && !seen.has(global) && seen.add(global)) pending.push(global);
      };
      for (const global of pending) {
        const declaration = this.prepared(global) ?? this.lowered.get(global);
        if (!declaration) continue;
        found.push(declaration);
        if (declaration.kind === "function") for (const named of surveyOf(declaration).globals) reach(named);
        else eachValueIn(declaration, (value) => value.kind === "global" && reach(value.global));
      }
    }
    return found;
  }

  /** Those that it ends by calling come too, since a copy of one of a cycle of tail calls must not use the stack. */
  private borrowed(global: Global): Declaration | undefined {
    const { spare } = this;
    const group = new Map<Global, FunctionDeclaration>();
    const pending = new Set([global]);
    for (const one of pending) {
      const def = this.definitionOf(one);
      if (!def || def.module === spare.module || def.extern || !def.clauses[0].body || this.lowered.has(one)) continue;
      if (!def.module.standardName) spare.borrows.add(def);
      const declaration = lowerFunction(spare, def, one);
      group.set(one, declaration);
      for (const callee of tailCalleesOf(declaration)) if (callee.module === global.module) pending.add(callee);
    }
    const made = [...loopMutualCalls([...group.values()], spare.module), ...spare.extras.splice(0)];
    for (const declaration of made) this.lowered.set(declaration.global, declaration);
    return this.lowered.get(global);
  }
}
