/** The names of a module's declarations. They follow from the module alone, so each module compiles by itself. */
import {
  type Checker,
  type ConstantDef,
  contentsOf,
  type FunctionDef,
  hasAttribute,
  type ImplDef,
  LIST,
  MAP,
  resolved,
  type Type,
  type TypeDef,
} from "../check/index.ts";
import type { Module } from "../resolve/index.ts";
import { needsEntrance } from "./entrances.ts";
import type { Global, Origin } from "./ir.ts";

/** A type as part of a JavaScript name. */
export function nameOfType(type: Type, deep = false): string {
  const head = resolved(type);
  const parts = (types: readonly Type[]): string =>
    deep ? types.map((part) => `_${nameOfType(part, true)}`).join("") : "";
  if (head.kind === "tuple")
    return head.items.length === 0 ? "void" : `Tuple${deep ? parts(head.items) : head.items.length}`;
  if (head.kind === "object") return head.traits.map(({ trait }) => trait.name).join("_");
  if (head.kind !== "named")
    return head.kind === "param" ? head.name.replace(/\W/g, "_") : head.kind === "function" ? "Function" : "Never";
  return (head.def === LIST || head.def === MAP ? head.def.name : head.def.name.replace(/\W/g, "_")) + parts(head.args);
}

/**
 * Tuples' impls are written on demand, so the standard library has no copy: each module that needs one has its own.
 * So it is with a channel's `iter`, for which every user of the prelude would otherwise load the tasks' runtime.
 */
export function isCopied(def: FunctionDef): boolean {
  if (def.module.standardName === "std.prelude" && hasAttribute(def, "streams")) return true;
  return def.owner?.kind === "traitImpl" && def.owner.derived && def.owner.subject.kind === "tuple";
}

export function methodName({ owner, name }: FunctionDef): string {
  if (!owner) return name;
  if (owner.kind === "trait") return `${owner.name}$${name}`;
  return owner.kind === "default"
    ? `${owner.trait?.trait.name}$default$${name}`
    : `${nameOfType(owner.subject)}$${name}`;
}

/** `area$width$height`, with the parameters' types after that where the labels are those of another overload. */
function overloadName(def: FunctionDef, functions: readonly FunctionDef[]): string {
  const labelled = (one: FunctionDef): string =>
    [methodName(one), ...one.signature().params.map(({ labels }) => labels[0] ?? "_")].join("$");
  const isShared = functions.some(
    (other) => other !== def && other.name === def.name && labelled(other) === labelled(def),
  );
  return [labelled(def), ...(isShared ? def.signature().params.map(({ type }) => nameOfType(type, true)) : [])].join(
    "$",
  );
}

export class Globals {
  private readonly tables = new Map<Module, Map<Origin, Global>>();

  private readonly entrances = new Map<Origin, Global>();

  constructor(private readonly checker: Checker) {}

  of(origin: Origin, module: Module): Global {
    const global = this.declaredIn(module).get(origin);
    if (!global) throw new Error(`${origin.name} is not declared in ${module.file.path}`);
    return global;
  }

  /** What JavaScript gets of a public function or constant whose values need converting. Ori code uses the thing itself. */
  entranceOf(def: FunctionDef | ConstantDef): Global | undefined {
    this.declaredIn(def.module);
    return this.entrances.get(def);
  }

  /** False for what a module makes only for itself, such as a dictionary. No other module can name that, and its name may repeat. */
  isDeclared(global: Global): boolean {
    return global.origin !== undefined && this.declaredIn(global.module).get(global.origin) === global;
  }

  /** What JavaScript sees of each declaration. */
  interfaceOf(module: Module): ReadonlyMap<Origin, Global> {
    return new Map(
      [...this.declaredIn(module)].map(([origin, global]) => [origin, this.entrances.get(origin) ?? global]),
    );
  }

  private declaredIn(module: Module): ReadonlyMap<Origin, Global> {
    const known = this.tables.get(module);
    if (known) return known;
    const table = new Map<Origin, Global>();
    const taken = new Set<string>();
    const add = (origin: Origin, isPublic: boolean, ...wishes: string[]): void => {
      let name = wishes.find((wish) => !taken.has(wish));
      for (let suffix = 2; name === undefined || taken.has(name); suffix++) name = `${wishes.at(-1)}$${suffix}`;
      taken.add(name);
      table.set(origin, { name, module, public: isPublic || module.standardName !== undefined, origin });
    };
    const { types, constants, functions, tests } = contentsOf(this.checker, module);
    for (const def of functions) {
      const trait = def.owner && def.owner.kind !== "trait" ? def.owner.trait?.trait.name : undefined;
      if (isCopied(def)) continue;
      const name = hasAttribute(def, "overload") ? overloadName(def, functions) : methodName(def);
      add(def, isPublicFunction(def), name, ...(trait ? [name.replace("$", () => `$${trait}$`)] : []));
    }
    for (const def of constants) add(def, def.symbol.declaration.public, def.name);
    for (const def of module.standardName ? [] : [...functions, ...constants]) {
      const global = table.get(def);
      if (!global?.public || !needsEntrance(this.checker, def)) continue;
      this.entrances.set(def, global);
      table.set(def, { ...global, name: `${global.name}$`, public: false });
    }
    for (const def of types) {
      const shape = def.shape();
      if (shape.kind === "newtype") add(def, isPublicType(def), def.name);
      if (shape.kind === "sum")
        for (const variant of shape.variants)
          add(variant, isPublicType(def), variant.name, `${def.name}$${variant.name}`);
    }
    for (const def of tests) add(def, false, def.name);
    this.tables.set(module, table);
    return table;
  }
}

/**
 * A function that is not `pub`, or a method of a type that is not. Another module can still reach it, by `::` or through
 * an inlined body, and then has its own copy. So the optimiser knows every call of the original.
 */
export function isInternalFunction(def: FunctionDef): boolean {
  const { owner, module } = def;
  if (module.standardName || def.extern || !def.clauses[0].body) return false;
  if (!owner) return def.name !== "main" && !isPublicFunction(def);
  if (owner.kind === "trait" || owner.kind === "extension" || owner.kind === "default") return false;
  const { subject } = owner;
  return subject.kind === "named" && subject.def.symbol?.module === module && !isPublicType(subject.def);
}

/** Whether only its own module can name it. */
export function isInternal({ origin, public: isPublic }: Global): boolean {
  return !isPublic && (!origin || ("clauses" in origin && isInternalFunction(origin)));
}

function isPublicType(def: TypeDef): boolean {
  return def.symbol?.declaration.public !== false;
}

function isPublicFunction({ owner, clauses, extern }: FunctionDef): boolean {
  if (!owner) return clauses[0].public || extern?.public === true;
  return owner.kind === "trait" ? owner.symbol.declaration.public : isPublicImpl(owner);
}

function isPublicImpl({ kind, subject, trait, declaration }: ImplDef): boolean {
  if (kind === "extension" || kind === "default") return declaration.public;
  return (subject.kind !== "named" || isPublicType(subject.def)) && trait?.trait.symbol.declaration.public !== false;
}
