/** Finds a module's declarations, as a TypeScript project that runs on Node would. */
import { readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import ts from "typescript-5";
import type { Refusal } from "./model.ts";

export interface Loaded {
  readonly program: ts.Program;
  readonly module: ts.Symbol;
}

/** Where the declarations that ship with ori2js seem to be: TypeScript's library, and Node's for a project with none. */
const SHIPPED = "/ori2js-declarations/node_modules";

function hostWithShipped(options: ts.CompilerOptions, root: string, text: string): ts.CompilerHost {
  const packed = gunzipSync(readFileSync(createRequire(import.meta.url).resolve("./declarations.json.gz")));
  const shipped: Record<string, string> = JSON.parse(packed.toString());
  const files = new Map(Object.entries(shipped).map(([path, content]) => [`${SHIPPED}/${path}`, content])).set(
    root,
    text,
  );
  const host = ts.createCompilerHost(options);
  host.fileExists = (path) => files.has(path) || ts.sys.fileExists(path);
  host.readFile = (path) => files.get(path) ?? ts.sys.readFile(path);
  host.directoryExists = (path) => path.startsWith(SHIPPED) || ts.sys.directoryExists(path);
  host.getDefaultLibLocation = () => `${SHIPPED}/typescript/lib`;
  host.getDefaultLibFileName = () => `${SHIPPED}/typescript/lib/lib.d.ts`;
  return host;
}

/** `specifier` is a package, a `node:` module or an absolute path. Packages are looked for from `folder`. */
export function load(specifier: string, folder: string): Loaded | Refusal {
  const root = join(folder, "ori2js-bind.mts").replaceAll("\\", "/");
  const options: ts.CompilerOptions = {
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    customConditions: ["node"],
    lib: isBuiltin(specifier) ? ["lib.esnext.d.ts"] : ["lib.esnext.d.ts", "lib.dom.d.ts"],
    target: ts.ScriptTarget.ESNext,
    types: [],
    strict: true,
  };
  const host = hostWithShipped(options, root, `import * as bound from ${JSON.stringify(specifier)};`);
  const typesOf = (name: string): string | undefined =>
    ts.resolveTypeReferenceDirective(name, root, options, host).resolvedTypeReferenceDirective?.resolvedFileName;
  const found = isBuiltin(specifier) ? undefined : ts.resolveModuleName(specifier, root, options, host).resolvedModule;
  if (!isBuiltin(specifier) && !/^\.(?:d\.)?[cm]?tsx?$/.test(found?.extension ?? "")) return { refusal: "" };
  // A package of types may say `declare module "name"`, and so be no module itself.
  const roots = [
    root,
    typesOf("node") ?? `${SHIPPED}/@types/node/index.d.ts`,
    ...(found ? [found.resolvedFileName] : []),
  ];
  const program = ts.createProgram(roots, options, host);
  const [statement] = program.getSourceFile(root)?.statements ?? [];
  const module = ts.isImportDeclaration(statement)
    ? program.getTypeChecker().getSymbolAtLocation(statement.moduleSpecifier)
    : undefined;
  const file = module?.declarations?.[0]?.getSourceFile();
  const [fault] = file ? program.getSyntacticDiagnostics(file) : [];
  if (fault?.file) {
    const { line } = fault.file.getLineAndCharacterOfPosition(fault.start);
    return {
      refusal: `${fault.file.fileName}:${line + 1}: ${ts.flattenDiagnosticMessageText(fault.messageText, " ")}`,
    };
  }
  return module ? { program, module } : { refusal: "" };
}
