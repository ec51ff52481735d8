/** The names at the top of one module: what it declares, imports and exports. Types and values share them. */
import type * as t from "@babel/types";
import { type Checker, contentsOf, isCapability, memoised, type TraitDef, type TypeDef } from "../check/index.ts";
import type { Global, Unit, ValueOf } from "../lower/index.ts";
import type { Module } from "../resolve/index.ts";
import { Names, TYPE_KEYWORDS } from "./names.ts";
import { commented, identifier, nameOrString, stringLiteral } from "./nodes.ts";

export interface EmitOptions {
  readonly checker: Checker;
  /** TypeScript is the same program as the JavaScript, with types. Its imports name `.mjs` files too. */
  readonly language?: "js" | "ts";
  /** What to write in an `import` for an Ori module, a module of the runtime, or a path in `extern "js"`. */
  readonly moduleSpecifier: (module: Module) => string;
  readonly runtimeSpecifier: (name: string) => string;
  readonly foreignSpecifier: (from: string) => string;
  /** Whether another module needs this private declaration. */
  readonly isWanted: (global: Global) => boolean;
  /** A source's path in the source map. If this module's has none, no map is made. */
  readonly sourcePath: (module: Module) => string | undefined;
}

export type Imported = ValueOf<"global" | "runtime" | "foreign">;
export type Definition = TypeDef | TraitDef;

/** A private name starts with `$`, which no Ori name does. A module that exports `then` would pass for a promise. */
export function exportName({ name, public: isPublic }: Pick<Global, "name" | "public">): string {
  return !isPublic ? `$${name}` : name === "then" ? "then$" : name;
}

function typeExportName({ name, symbol }: Definition): string {
  return exportName({ name, public: symbol?.declaration.public === true || symbol?.module.standardName !== undefined });
}

interface Binding {
  readonly local: string;
  /** False while only its type is used. */
  isValue: boolean;
}

type Bindings = Map<string, Binding>;

export class Links {
  readonly names = new Names();
  readonly definitions: readonly Definition[];
  /** The types and traits that have been named so far. */
  readonly mentioned = new Set<Definition>();
  /** By exported name, so that a newtype and its constructor have one. */
  private readonly own = new Map<string, string>();
  private readonly globals = new Map<Global, string>();
  private readonly imports = new Map<string, Bindings>();
  private readonly untyped = new Set<string>();
  private readonly renamed: Bindings = new Map();
  private readonly moduleSpecifier: (module: Module) => string;
  private readonly runtimeSpecifier: (name: string) => string;

  /** `reserved` are the globals of JavaScript that the code uses. */
  constructor(
    private readonly unit: Unit,
    private readonly options: EmitOptions,
    private readonly isTyped: boolean,
    reserved: Iterable<string> = [],
  ) {
    this.moduleSpecifier = memoised(options.moduleSpecifier);
    this.runtimeSpecifier = memoised(options.runtimeSpecifier);
    const { types, traits } = isTyped ? contentsOf(options.checker, unit.module) : { types: [], traits: [] };
    this.definitions = [...types, ...traits];
    for (const name of reserved) this.names.reserve(name);
    const definitions = new Map(this.definitions.map((def) => [typeExportName(def), def.name]));
    for (const isPublic of [true, false]) {
      for (const [key, name] of definitions)
        if (key.startsWith("$") !== isPublic) this.own.set(key, this.claimType(name));
      for (const { global } of unit.declarations)
        if (global.public === isPublic)
          this.globals.set(global, this.own.get(exportName(global)) ?? this.names.claim(global.name));
    }
  }

  valueName(value: Imported): string {
    if (value.kind === "global") {
      const { global } = value;
      return (
        this.globals.get(global) ??
        this.bind(this.moduleSpecifier(global.module), exportName(global), global.name, true)
      );
    }
    if (value.kind === "runtime")
      return this.bind(this.runtimeSpecifier(value.module), value.name, `$${value.name}`, true);
    const from = this.options.foreignSpecifier(value.from);
    this.untyped.add(from);
    return this.bind(from, value.name, `$${value.name.replace(/[^\w$]/g, "_")}`, true);
  }

  typeName(def: Definition): string {
    this.mentioned.add(def);
    const module = def.symbol?.module ?? this.unit.module;
    const key = typeExportName(def);
    return (
      (module === this.unit.module && this.own.get(key)) ||
      this.bind(this.moduleSpecifier(module), key, def.name, false)
    );
  }

  runtimeTypeName(module: string, name: string, wish: string): string {
    return this.bind(this.runtimeSpecifier(module), name, wish, false);
  }

  /** Exports a declaration where it stands, or under its proper name at the end of the module. */
  exported(node: t.Declaration, of: Global | Definition): t.Statement {
    const isValue = "public" in of;
    const [local, name] = isValue
      ? [this.valueName({ kind: "global", global: of }), exportName(of)]
      : [this.typeName(of), typeExportName(of)];
    if (local === name) return { type: "ExportNamedDeclaration", declaration: node, specifiers: [] };
    this.renamed.set(name, { local, isValue: isValue || this.renamed.get(name)?.isValue === true });
    return node;
  }

  /** To be asked for last, when the imports are all known. */
  header(): t.Statement[] {
    const imports = [...this.imports].map(([from, bindings]): t.Statement => {
      const hasValues = [...bindings.values()].some(({ isValue }) => isValue);
      const specifiers = [...bindings]
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(
          ([name, { local, isValue }]): t.ImportSpecifier => ({
            type: "ImportSpecifier",
            imported: nameOrString(name),
            local: identifier(local),
            importKind: hasValues && !isValue ? "type" : undefined,
          }),
        );
      const source = stringLiteral(from);
      const excuse =
        this.isTyped && this.untyped.has(from) ? " @ts-ignore: the `extern` block gives these their types." : undefined;
      return commented(
        { type: "ImportDeclaration", specifiers, source, importKind: hasValues ? undefined : "type" },
        excuse === undefined ? undefined : { type: "CommentLine", value: excuse },
      );
    });
    return [...imports, ...this.reexports()];
  }

  footer(): t.Statement[] {
    return this.renamed.size > 0 ? [exportsOf(this.renamed)] : [];
  }

  private claimType(wish: string): string {
    return this.names.claim(TYPE_KEYWORDS.has(wish) ? `${wish}$` : wish);
  }

  private bind(from: string, name: string, wish: string, isValue: boolean): string {
    const bindings: Bindings = this.imports.get(from) ?? new Map();
    const binding = bindings.get(name) ?? {
      local: this.isTyped ? this.claimType(wish) : this.names.claim(wish),
      isValue,
    };
    binding.isValue ||= isValue;
    this.imports.set(from, bindings.set(name, binding));
    return binding.local;
  }

  private reexports(): t.Statement[] {
    const { module, reexports } = this.unit;
    const namespaces: t.Statement[] = [];
    const bySource = new Map<Module, Bindings>();
    const add = (from: Module, name: string, binding: Binding): unknown =>
      bySource.set(from, (bySource.get(from) ?? new Map()).set(exportName({ name, public: true }), binding));
    for (const { name, source } of reexports) {
      if (!("file" in source)) add(source.module, name, { local: exportName(source), isValue: true });
      else {
        const exported = identifier(exportName({ name, public: true }));
        namespaces.push({
          type: "ExportNamedDeclaration",
          specifiers: [{ type: "ExportNamespaceSpecifier", exported }],
          source: stringLiteral(this.moduleSpecifier(source)),
        });
      }
    }
    // The export of a value carries the type of the same name with it.
    const values = new Set(reexports.map(({ name }) => name));
    const { checker } = this.options;
    for (const [name, { symbol, imported, public: isPublic }] of this.isTyped ? module.types : []) {
      if (!imported || !isPublic || values.has(name) || (symbol.kind !== "type" && symbol.kind !== "trait")) continue;
      const def = symbol.kind === "type" ? checker.typeDef(symbol) : checker.traitDef(symbol);
      add(symbol.module, name, { local: typeExportName(def), isValue: false });
      if ("methods" in def && isCapability(checker, def))
        add(symbol.module, `${name}$Provider`, { local: `${def.name}$Provider`, isValue: false });
    }
    const named = [...bySource].map(([from, bindings]) => exportsOf(bindings, this.moduleSpecifier(from)));
    return [...namespaces, ...named];
  }
}

function exportsOf(bindings: Bindings, from?: string): t.ExportNamedDeclaration {
  const hasValues = [...bindings.values()].some(({ isValue }) => isValue);
  const specifiers = [...bindings].map(
    ([name, { local, isValue }]): t.ExportSpecifier => ({
      type: "ExportSpecifier",
      local: identifier(local),
      exported: identifier(name),
      exportKind: hasValues && !isValue ? "type" : undefined,
    }),
  );
  const source = from === undefined ? undefined : stringLiteral(from);
  return { type: "ExportNamedDeclaration", specifiers, source, exportKind: hasValues ? undefined : "type" };
}
