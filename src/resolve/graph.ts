import standardSources from "#std";
import { type Diagnostic, diagnostic, type Report } from "../diagnostics/index.ts";
import { type Ast, type ParsedFile, parse } from "../syntax/index.ts";
import { checkAttributes } from "./attributes.ts";
import { type Configuration, isEnabled } from "./conditions.ts";
import { declareItems } from "./declare.ts";
import { declarationsOf } from "./extern-types.ts";
import { bindExtensions, bindUse } from "./imports.ts";
import { JSON_ALIAS, PRELUDE_ALIAS } from "./lookup.ts";
import { moduleHint } from "./suggestions.ts";
import { LOST, type Module } from "./symbols.ts";

/** How the compiler reaches files. */
export interface Host {
  /** The canonical path of the module that a quoted `use` path names, or why there is none. */
  resolve(importer: string, specifier: string): string | { readonly message: string; readonly help?: string };
  /** A file that cannot be read has no items and a diagnostic. */
  load(path: string): ParsedFile;
}

export interface ModuleGraph {
  readonly prelude: Module;
  readonly entries: readonly Module[];
  readonly configuration: Configuration;
  /** Every module after those it imports, standard ones included. */
  readonly modules: readonly Module[];
}

const PRELUDE = "std.prelude";
const JSON_MODULE = "std.json";
/** The assertions are always in scope; this module name remains so that programs can import them. */
const SYNONYMS: Readonly<Record<string, string>> = { "std.testing": PRELUDE };

export const STANDARD_MODULES: readonly string[] = Object.keys(standardSources);

const parsedStandard = new Map<string, ParsedFile>();

function parseStandard(name: string): ParsedFile {
  const parsed = parsedStandard.get(name) ?? parse({ path: name, text: standardSources[name] });
  parsedStandard.set(name, parsed);
  return parsed;
}

/** Loads the entries and all they import, and gives each module its scope. An entry may be a standard module's name. */
export function loadGraph(paths: readonly string[], host: Host, configuration: Configuration): ModuleGraph {
  const loaded = new Map<string, Module>();
  const open: string[] = [];
  const modules: Module[] = [];

  const follow = (importer: Module, from: Ast.ModulePath, report: Report): Module | undefined => {
    const path =
      from.kind === "file" ? host.resolve(importer.file.path, from.path) : (SYNONYMS[from.path] ?? from.path);
    if (typeof path !== "string") {
      report("missingModule", from.span, path.message, { help: path.help });
    } else if (from.kind === "library" && !STANDARD_MODULES.includes(path)) {
      const help = moduleHint(path);
      report("missingModule", from.span, `there is no standard module \`${path}\``, { help });
    } else if (open.includes(path)) {
      const cycle = [...open.slice(open.indexOf(path)), path].map((step) => step.split(/[\\/]/).at(-1));
      report("importCycle", from.span, `modules import each other in a cycle: ${cycle.join(" -> ")}`);
    } else {
      const module = load(path);
      if (!importer.imports.includes(module)) importer.imports.push(module);
      return module;
    }
    return undefined;
  };

  const load = (path: string): Module => {
    const known = loaded.get(path);
    if (known) return known;
    const isStandard = STANDARD_MODULES.includes(path);
    const parsed = isStandard ? parseStandard(path) : host.load(path);
    const diagnostics: Diagnostic[] = [...parsed.diagnostics];
    const report: Report = (...parts) => diagnostics.push(diagnostic(...parts));
    const prelude = path === PRELUDE ? undefined : load(PRELUDE);
    const module: Module = {
      ...selectDeclarations(parsed, configuration, report),
      file: parsed.file,
      standardName: isStandard ? path : undefined,
      prelude,
      parsed,
      hasSyntaxErrors: parsed.diagnostics.length > 0,
      imports: [],
      values: new Map(),
      types: new Map(),
      variants: new Map(),
      functions: [],
      tests: [],
      evaluated: new Set(),
      defaults: new Map(),
      extensions: new Map(),
      diagnostics,
    };
    const span = { file: parsed.file, start: 0, end: 0 };
    const bindAlias = (text: string, target: Module): void => {
      const symbol = { kind: "alias", name: { text, span }, module, target } as const;
      module.types.set(text, { symbol, public: false, imported: true });
    };
    bindAlias(PRELUDE_ALIAS, prelude ?? module);

    open.push(path);
    if (module.declarations.some(derivesJson)) {
      const json = path === JSON_MODULE ? module : follow(module, { kind: "library", path: JSON_MODULE, span }, report);
      if (json) bindAlias(JSON_ALIAS, json);
    }
    for (const declaration of module.declarations) {
      checkAttributes(declaration, isStandard, report);
      if (declaration.kind !== "use" && declaration.kind !== "extensionUse") continue;
      const source = follow(module, declaration.from, report);
      if (declaration.kind === "use") bindUse(module, declaration, source, report);
      else if (source) bindExtensions(module, declaration, source, report);
    }
    open.pop();
    declareItems(module, report);
    for (const lost of parsed.lostNames) {
      module.values.set(lost, { symbol: LOST, public: true, imported: false });
      if (!module.types.has(lost)) module.types.set(lost, { symbol: LOST, public: true, imported: false });
    }
    loaded.set(path, module);
    modules.push(module);
    return module;
  };

  return { prelude: load(PRELUDE), entries: paths.map(load), modules, configuration };
}

/** `let $square = (x: int) -> int = x * x` declares a function, which may then call itself and take labels. */
function asConstFunction(node: Ast.Declaration): Ast.Declaration {
  if (node.kind !== "constant" || node.type || node.value.kind !== "lambda") return node;
  const { span, name, sigil, attributes, public: isPublic } = node;
  const { params, result, body } = node.value;
  if (!result || params.some((param) => !param.type)) return node;
  const plain = { generics: [], where: [], uses: [], contracts: [], targets: [] };
  return { kind: "function", span, name, sigil, attributes, public: isPublic, params, result, body, ...plain };
}

function derivesJson(declaration: Ast.Declaration): boolean {
  if (declaration.kind !== "type") return false;
  const listed = declaration.attributes.flatMap(({ name, args }) => (name === "derive" ? args : []));
  return [
    ...listed.map(({ value }) => (value.kind === "name" ? value.name : undefined)),
    ...declaration.derives.map(({ path }) => path.at(-1)?.text),
  ].some((name) => name === "Serialize" || name === "Deserialize");
}

function selectDeclarations(
  parsed: ParsedFile,
  configuration: Configuration,
  report: Report,
): Pick<Module, "declarations" | "allowsExtensions"> {
  const fileAttributes = parsed.items.flatMap((item) => (item.kind === "fileAttribute" ? [item.attribute] : []));
  const all = parsed.items.filter((item) => item.kind !== "fileAttribute");
  for (const { name, span } of fileAttributes) {
    if (!["target", "cfg", "extensions"].includes(name)) {
      report("attribute", span, `unknown file attribute \`#!${name}\``, {
        help: "a file takes `#!target`, `#!cfg` and `#!extensions`",
      });
    } else if (all.length > 0 && span.start > all[0].span.start) {
      report("attribute", span, `\`#!${name}\` comes before every declaration`, {
        help: "move it to the top of the file",
      });
    }
  }
  const keeps = (node: Ast.Modifiers): boolean => isEnabled(node.attributes, configuration, report);
  const declarations = (isEnabled(fileAttributes, configuration, report) ? all : [])
    .filter(keeps)
    .map(asConstFunction)
    .flatMap((node) =>
      node.kind === "extern"
        ? [node, ...node.types.filter(keeps).flatMap((type) => declarationsOf(type, node))]
        : [node],
    )
    .map((node) =>
      "members" in node && node.kind !== "capset" ? { ...node, members: node.members.filter(keeps) } : node,
    );
  return { declarations, allowsExtensions: fileAttributes.some(({ name }) => name === "extensions") };
}
