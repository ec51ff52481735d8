import { didYouMean, type Report } from "../diagnostics/index.ts";
import type { Ast } from "../syntax/index.ts";
import { declareVariants } from "./declare.ts";
import { type Entry, LOST, type Module, type TypeLevelSymbol, type ValueSymbol } from "./symbols.ts";

/** Enters what a `use` names in the module's scope. `source` is undefined when it could not be loaded. */
export function bindUse(module: Module, use: Ast.UseDeclaration, source: Module | undefined, report: Report): void {
  if (!use.names) {
    const name = use.alias ?? { text: use.from.path.split(/[./]/).at(-1) ?? "", span: use.from.span };
    const symbol: TypeLevelSymbol = source ? { kind: "alias", name, module, target: source } : LOST;
    bind(module.types, name, { symbol, public: use.public, imported: true }, report);
    // The module's functions are called through the alias, and they need its capabilities' defaults.
    for (const [trait, entry] of source?.defaults ?? [])
      if (entry.public && !module.defaults.has(trait))
        module.defaults.set(trait, { ...entry, public: false, imported: true });
    return;
  }
  for (const item of use.names) {
    if (source && importName(module, use, item, source, report)) continue;
    const lost = { symbol: LOST, public: use.public, imported: true };
    module.values.set((item.alias ?? item.name).text, lost);
    module.types.set((item.alias ?? item.name).text, lost);
  }
}

function bind<Symbol extends ValueSymbol | TypeLevelSymbol>(
  scope: Map<string, Entry<Symbol>>,
  name: Ast.Name,
  entry: Entry<Symbol>,
  report: Report,
): void {
  const earlier = scope.get(name.text);
  if (earlier && earlier.symbol !== entry.symbol && earlier.symbol.kind !== "lost" && entry.symbol.kind !== "lost") {
    report("duplicate", name.span, `\`${name.text}\` is imported twice, with different meanings`, {
      help: `rename one, as in \`{ ${name.text} as other }\``,
    });
  }
  scope.set(name.text, { ...entry, public: entry.public || earlier?.public === true });
}

/** A test module sees the private items of the modules it imports. */
export function isTestModule(module: Module): boolean {
  return /(?:^|[\\/])_test[\\/].*\.test\.ori$/.test(module.file.path);
}

function importName(
  module: Module,
  use: Ast.UseDeclaration,
  item: Ast.ImportedName,
  source: Module,
  report: Report,
): boolean {
  const { text, span } = item.name;
  const seesPrivate = (item.private || isTestModule(module)) && source.standardName === undefined;
  const reachable = <Symbol>(entry: Entry<Symbol> | undefined): Symbol | undefined =>
    entry && (entry.public || (seesPrivate && !entry.imported)) ? entry.symbol : undefined;
  const imported = <Symbol>(symbol: Symbol): Entry<Symbol> => ({ symbol, public: use.public, imported: true });

  const value = reachable(source.values.get(text));
  const type = reachable(source.types.get(text));
  const owners = (source.variants.get(text) ?? []).flatMap((entry) => reachable(entry) ?? []);
  if (value) bind(module.values, item.alias ?? item.name, imported(value), report);
  if (type) bind(module.types, item.alias ?? item.name, imported(type), report);
  for (const owner of type?.kind === "type" ? [type, ...owners] : owners) declareVariants(module, imported(owner));

  const site = type?.kind === "trait" && !item.withoutDefault ? reachable(source.defaults.get(type)) : undefined;
  if (site && type?.kind === "trait") {
    const earlier = module.defaults.get(type)?.symbol;
    if (earlier && earlier.declaration !== site.declaration) {
      report("duplicate", span, `conflicting default for \`${text}\``, {
        help: `import one as \`${text} without def\``,
      });
    }
    module.defaults.set(type, imported(site));
  }
  if (value || type || owners.length > 0) return true;
  // It is built in, and upstream's programs import it all the same.
  if (source.standardName === "std.time" && text === "Duration" && !item.alias) return true;

  const hidden = [source.values.get(text), source.types.get(text)].find((entry) => entry && !entry.imported)?.symbol;
  if (hidden && hidden.kind !== "lost" && source.standardName === undefined) {
    report("privateImport", span, `\`${text}\` is private to its module`, {
      note: { span: hidden.name.span, message: "declared here without `pub`" },
    });
  } else {
    const offered = [...source.values, ...source.types].filter(([, entry]) => entry.public).map(([name]) => name);
    report("missingImport", span, `\`${use.from.path}\` has no public \`${text}\``, {
      help: didYouMean(text, offered),
    });
  }
  return false;
}

export function bindExtensions(module: Module, use: Ast.ExtensionUse, source: Module, report: Report): void {
  for (const { text, span } of use.methods) {
    const found = [...source.extensions].filter(([method, entry]) => entry.public && method.name.text === text);
    for (const [method] of found) module.extensions.set(method, { public: use.public });
    if (found.length === 0) {
      report("missingImport", span, `\`${use.from.path}\` has no public extension method \`${text}\``, {
        help: "declare it there in a `pub extend` block",
      });
    }
  }
}
