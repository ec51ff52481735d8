import type * as t from "@babel/types";
import { eachValueIn, type Global, type Unit } from "../lower/index.ts";
import type { Module } from "../resolve/index.ts";
import { type Imported, identifier, stringLiteral, Writer } from "./code.ts";
import { Names } from "./names.ts";
import { inInitialisationOrder } from "./order.ts";
import { type Emitted, print } from "./print.ts";

export interface EmitOptions {
  /** What to write in an `import` for an Ori module, a module of the runtime, or a path in `extern "js"`. */
  readonly moduleSpecifier: (module: Module) => string;
  readonly runtimeSpecifier: (name: string) => string;
  readonly foreignSpecifier: (from: string) => string;
  /** Whether another module needs this private declaration. */
  readonly isWanted: (global: Global) => boolean;
  /** The source's path in the source map. With none, no map is made. */
  readonly sourcePath?: string;
}

/** A private name starts with `$`, which no Ori name does. A module that exports `then` would pass for a promise. */
export function exportName({ name, public: isPublic }: Pick<Global, "name" | "public">): string {
  return !isPublic ? `$${name}` : name === "then" ? "then$" : name;
}

export function emitUnit(unit: Unit, options: EmitOptions): Emitted {
  const declarations = inInitialisationOrder(unit);
  const uses = declarations.map((declaration) => {
    const found: (Imported | string)[] = [];
    eachValueIn(declaration, (value) => {
      if (value.kind === "host") found.push(value.name);
      if (value.kind === "global" || value.kind === "runtime" || value.kind === "foreign") found.push(value);
    });
    return found;
  });
  const names = new Names();
  for (const used of uses.flat()) if (typeof used === "string") names.reserve(used);
  const byPublicity = declarations.toSorted((a, b) => Number(b.global.public) - Number(a.global.public));
  const own = new Map(byPublicity.map(({ global }) => [global, names.claim(global.name)]));

  const imports = new Map<string, Map<string, string>>();
  const specifiers = new Map<Module, string>();
  const specifierOf = (module: Module): string =>
    specifiers.get(module) ?? specifiers.set(module, options.moduleSpecifier(module)).get(module) ?? "";
  const imported = (from: string, name: string, wish: string): string => {
    const table = imports.get(from) ?? new Map<string, string>();
    const local = table.get(name) ?? names.claim(wish);
    imports.set(from, table.set(name, local));
    return local;
  };
  const nameOf = (value: Imported): string => {
    if (value.kind === "runtime") return imported(options.runtimeSpecifier(value.module), value.name, `$${value.name}`);
    if (value.kind === "foreign")
      return imported(options.foreignSpecifier(value.from), value.name, `$${value.name.replace(/[^\w$]/g, "_")}`);
    return (
      own.get(value.global) ?? imported(specifierOf(value.global.module), exportName(value.global), value.global.name)
    );
  };

  const renamed: t.ExportSpecifier[] = [];
  const body = declarations.map((declaration, at): t.Statement => {
    const { global } = declaration;
    // A local may hide any name that this declaration does not use.
    const locals = new Names();
    for (const used of uses[at]) locals.reserve(typeof used === "string" ? used : nameOf(used));
    const writer = new Writer(unit.module.file, nameOf, locals);
    const id = writer.located(identifier(nameOf({ kind: "global", global })), declaration.span);
    const node: t.Declaration =
      declaration.kind === "function"
        ? { type: "FunctionDeclaration", id, generator: false, ...writer.routine(declaration) }
        : {
            type: "VariableDeclaration",
            kind: "const",
            declarations: [{ type: "VariableDeclarator", id, init: writer.value(declaration.value) }],
          };
    if (!global.public && !options.isWanted(global)) return node;
    if (id.name === exportName(global)) return { type: "ExportNamedDeclaration", declaration: node, specifiers: [] };
    renamed.push({ type: "ExportSpecifier", local: identifier(id.name), exported: identifier(exportName(global)) });
    return node;
  });

  const header = [...imports].map(([from, table]): t.Statement => {
    const sorted = [...table].sort(([a], [b]) => (a < b ? -1 : 1));
    const specifiers = sorted.map(
      ([name, local]): t.ImportSpecifier => ({
        type: "ImportSpecifier",
        imported: /^[\w$]+$/.test(name) ? identifier(name) : stringLiteral(name),
        local: identifier(local),
      }),
    );
    return { type: "ImportDeclaration", specifiers, source: stringLiteral(from) };
  });
  const reexports = unit.reexports.map(({ name, source }): t.Statement => {
    const exported = identifier(exportName({ name, public: true }));
    const specifier: t.ExportSpecifier | t.ExportNamespaceSpecifier =
      "file" in source
        ? { type: "ExportNamespaceSpecifier", exported }
        : { type: "ExportSpecifier", local: identifier(exportName(source)), exported };
    return {
      type: "ExportNamedDeclaration",
      specifiers: [specifier],
      source: stringLiteral(specifierOf("file" in source ? source : source.module)),
    };
  });
  const footer: t.Statement[] = renamed.length > 0 ? [{ type: "ExportNamedDeclaration", specifiers: renamed }] : [];
  return print([...header, ...reexports, ...body, ...footer], unit.module.file, options.sourcePath);
}
