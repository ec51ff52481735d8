/** The outline of a file, and the search for a declaration by name. Both need only the syntax. */
import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import { extentOf } from "../compile/index.ts";
import { joinSpans, type Span } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Ast } from "../syntax/index.ts";
import { isInstalled } from "./environment.ts";
import { rangeOf } from "./positions.ts";
import { oneLine } from "./signatures.ts";
import type { Workspace } from "./workspace.ts";

function symbolOf(
  { text, span }: Ast.Name,
  kind: SymbolKind,
  whole: Span,
  children?: DocumentSymbol[],
): DocumentSymbol[] {
  const range = { file: span.file, start: Math.min(whole.start, span.start), end: Math.max(whole.end, span.end) };
  return text ? [{ name: text, kind, range: rangeOf(range), selectionRange: rangeOf(span), children }] : [];
}

function fieldSymbols(fields: readonly Ast.Field[]): DocumentSymbol[] {
  return fields.flatMap(({ name, type }) =>
    name ? symbolOf(name, SymbolKind.Field, joinSpans(name.span, type.span)) : [],
  );
}

/** A test has "test" for its `detail`, by which an editor finds the one under the cursor. */
export function documentSymbols(module: Module): DocumentSymbol[] {
  const tests = new Set(module.tests.map(({ name }) => name.span.start));
  const symbolsOf = (nodes: readonly (Ast.Item | Ast.Member)[], callable: SymbolKind): DocumentSymbol[] => {
    const symbols: DocumentSymbol[] = [];
    for (const symbol of nodes.flatMap((node) => outline(node, callable))) {
      const last = symbols.at(-1);
      const isClause =
        last?.name === symbol.name && last.kind === callable && symbol.kind === callable && !symbol.detail;
      if (isClause) last.range.end = symbol.range.end;
      else symbols.push(symbol);
    }
    return symbols;
  };
  const outline = (node: Ast.Item | Ast.Member, callable: SymbolKind): DocumentSymbol[] => {
    if (node.kind === "fileAttribute") return [];
    const whole = extentOf(node);
    switch (node.kind) {
      case "function":
        return symbolOf(node.name, callable, whole).map((one) =>
          tests.has(node.name.span.start) ? { ...one, detail: "test" } : one,
        );
      case "constant":
        return symbolOf(node.name, SymbolKind.Constant, whole);
      case "capset":
        return symbolOf(node.name, SymbolKind.Interface, whole);
      case "associatedType":
        return symbolOf(node.name, SymbolKind.TypeParameter, whole);
      case "trait":
        return symbolOf(node.name, SymbolKind.Interface, whole, symbolsOf(node.members, SymbolKind.Method));
      case "type": {
        const { body } = node;
        if (body.kind !== "sum")
          return symbolOf(
            node.name,
            SymbolKind.Struct,
            whole,
            body.kind === "struct" ? fieldSymbols(body.fields) : undefined,
          );
        const variants = body.variants.flatMap(({ name, fields }) =>
          symbolOf(
            name,
            SymbolKind.EnumMember,
            joinSpans(name.span, fields.at(-1)?.type.span ?? name.span),
            fieldSymbols(fields),
          ),
        );
        return symbolOf(node.name, SymbolKind.Enum, whole, variants);
      }
      case "impl":
      case "extend":
      case "defaultImpl": {
        const parts = [node.kind === "defaultImpl" ? [] : node.subject, node.trait ?? []].flat();
        const text = `${node.kind === "defaultImpl" ? "def impl" : node.kind} ${parts.map(({ span }) => oneLine(span)).join(": ")}`;
        return symbolOf(
          { text, span: parts[0].span },
          SymbolKind.Object,
          whole,
          symbolsOf(node.members, SymbolKind.Method),
        );
      }
      case "extern":
        return [
          ...node.types.flatMap((type) =>
            symbolOf(type.name, SymbolKind.Class, extentOf(type), symbolsOf(type.members, SymbolKind.Method)),
          ),
          ...symbolsOf(node.members, SymbolKind.Function),
        ];
      default:
        return [];
    }
  };
  return symbolsOf(module.parsed.items, SymbolKind.Function);
}

export function flatSymbols(
  uri: string,
  symbols: readonly DocumentSymbol[],
  containerName?: string,
): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, selectionRange, children = [] }) => [
    { name, kind, containerName, location: { uri, range: selectionRange } },
    ...flatSymbols(uri, children, name),
  ]);
}

const MOST_FOUND = 500;

/** Those whose names have the query's letters in order. The closest come first. */
export function workspaceSymbols(workspace: Workspace, query: string): SymbolInformation[] {
  const wanted = query.toLowerCase().replace(/\W/g, "");
  const rankOf = ({ name }: SymbolInformation): number => {
    const lower = name.toLowerCase();
    let at = 0;
    for (const letter of lower) if (letter === wanted[at]) at++;
    return [lower === wanted, lower.startsWith(wanted), lower.includes(wanted), at === wanted.length].indexOf(true);
  };
  const program = workspace.current();
  return program.ownModules
    .filter(({ file }) => !isInstalled(file.path))
    .flatMap((module) => {
      const { path } = module.file;
      return flatSymbols(workspace.uriOf(path), documentSymbols(module));
    })
    .map((symbol) => ({ symbol, rank: symbol.kind === SymbolKind.Object ? -1 : rankOf(symbol) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank)
    .slice(0, MOST_FOUND)
    .map(({ symbol }) => symbol);
}
