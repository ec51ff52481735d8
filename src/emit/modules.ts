/** A module's code, and its declarations. */
import type * as t from "@babel/types";
import { lazy } from "../check/index.ts";
import { workingOn } from "../diagnostics/index.ts";
import type { ConstantDeclaration, Declaration, Global, Unit } from "../lower/index.ts";
import { Writer } from "./code.ts";
import { docOf, jsDoc } from "./docs.ts";
import { type Definition, type EmitOptions, type Imported, Links } from "./links.ts";
import { Names } from "./names.ts";
import { afterGap, commented, declarationOf, identifier, pure } from "./nodes.ts";
import { inInitialisationOrder, namesUsedBy } from "./order.ts";
import { Places } from "./places.ts";
import { type Emitted, print } from "./print.ts";
import { isInert, loudAmong } from "./purity.ts";
import { ModuleTypes } from "./types/index.ts";

/** Marks a constant's value, where it has no effects, so that a bundle that does not use it can do without it. */
function initialiser(
  writer: Writer,
  { origin, global, value }: ConstantDeclaration,
  loud: () => Set<Global>,
): t.Expression {
  // What the compiler declares for itself, such as a dictionary, never has effects.
  if (!origin) return writer.droppable(value);
  if (isInert(value, false) || loud().has(global)) return writer.value(value);
  if (isInert(value, true)) return writer.droppable(value);
  const callee: t.Expression = {
    type: "ArrowFunctionExpression",
    params: [],
    body: writer.value(value),
    async: false,
    expression: true,
  };
  return pure({ type: "CallExpression", callee, arguments: [] });
}

/** Puts an empty line around each item, but not between one-line constants or imports. */
function spaced(header: t.Statement[], items: t.Statement[], footer: t.Statement[]): t.Statement[] {
  const isShort = (item: t.Statement | undefined): boolean => {
    const node = item?.type === "ExportNamedDeclaration" ? item.declaration : item;
    if (item?.leadingComments?.some(({ value }) => value !== "")) return false;
    if (node?.type !== "VariableDeclaration") return node?.type === "TSDeclareFunction";
    const { init: whole } = node.declarations[0];
    const init = whole?.type === "CallExpression" && whole.arguments.length === 1 ? whole.arguments[0] : whole;
    return init?.type !== "ArrowFunctionExpression" && (init?.type !== "ObjectExpression" || "_compact" in init);
  };
  const body = items.map((item, at) => (isShort(item) && isShort(items[at - 1]) ? item : afterGap(item)));
  return [...header, ...body, ...footer.map(afterGap)];
}

export function emitUnit(unit: Unit, options: EmitOptions): Emitted {
  const declarations = inInitialisationOrder(unit, options.checker);
  const uses = declarations.map(namesUsedBy);
  const isTyped = options.language === "ts";
  const links = new Links(
    unit,
    options,
    isTyped,
    uses.flat().filter((used) => typeof used === "string"),
  );
  const nameOf = (value: Imported): string => links.valueName(value);
  // Values take their names before types do, so that they are the same in both languages.
  const usedNames = uses.map((all) => all.map((used) => (typeof used === "string" ? used : nameOf(used))));
  const types = isTyped ? new ModuleTypes(options.checker, unit, links) : undefined;
  const loud = lazy(() => loudAmong(declarations));
  const places = new Places(unit.module, options);
  const definitions = types
    ? links.definitions.flatMap((def) => types.definition(def)).map((item) => places.nowhere(item))
    : [];

  // The comment goes on what JavaScript calls, and not on the inner function or the copies beside it.
  const documented = new Map(
    declarations
      .toReversed()
      .toSorted((a, b) => Number(a.global.public) - Number(b.global.public))
      .map(({ origin, global }) => [origin, global]),
  );

  const write = (original: Declaration, at: number): t.Statement => {
    const [declaration, annotations] = types?.annotate(original) ?? [original];
    const { global, origin, span } = declaration;
    // A local may hide any name that this declaration does not use.
    const locals = new Names();
    for (const name of usedNames[at]) locals.reserve(name);
    const writer = new Writer(places, nameOf, locals, annotations);
    const id = places.locate(identifier(nameOf({ kind: "global", global })), span);
    const params = new Map<string, string>();
    let node: t.Declaration;
    if (declaration.kind === "function") {
      node = { type: "FunctionDeclaration", id, generator: false, ...writer.routine(declaration) };
      const labels = origin && "clauses" in origin ? origin.signature().params.map((param) => param.labels[0]) : [];
      for (const [nth, { variable }] of declaration.params.entries())
        params.set(labels[nth] ?? variable.name, writer.variable(variable).name);
    } else
      node = declarationOf(
        "const",
        { ...id, typeAnnotation: types?.constant(declaration) },
        initialiser(writer, declaration, loud),
      );
    const item = global.public || options.isWanted(global) ? links.exported(node, global) : node;
    return commented(
      places.locate(places.nowhere(item), span),
      jsDoc(origin && documented.get(origin) === global ? docOf(origin) : undefined, params),
    );
  };
  const body = declarations.map((declaration, at) => workingOn(declaration.span, () => write(declaration, at)));
  const footer = links.footer().map((item) => places.nowhere(item));
  return print(spaced(links.header(), [...definitions, ...body], footer), places.sources);
}

/** The text of `NAME.d.mts`. Without `allTypes` it has only the private types that its exports mention. */
export function emitDeclarations(unit: Unit, options: EmitOptions, allTypes: boolean): string {
  const declarations = unit.declarations.filter(({ global }) => global.public && !global.name.startsWith("$"));
  const links = new Links({ ...unit, declarations }, options, true);
  const types = new ModuleTypes(options.checker, unit, links);
  const body = declarations.map((declaration): t.Statement => {
    const { global, origin } = declaration;
    const id = identifier(links.valueName({ kind: "global", global }));
    const signature = types.signature(declaration);
    const node: t.Declaration = signature
      ? {
          type: "TSDeclareFunction",
          declare: true,
          id,
          typeParameters: signature.typeParameters,
          params: signature.parameters,
          returnType: signature.typeAnnotation,
        }
      : { ...declarationOf("const", { ...id, typeAnnotation: types.constant(declaration) ?? UNKNOWN }), declare: true };
    const params = new Map(signature?.labels.map((label, at) => [label, signature.parameters[at].name]));
    return commented(links.exported(node, global), jsDoc(origin && docOf(origin), params));
  });
  for (const def of links.definitions)
    if (allTypes || def.symbol?.declaration.public || unit.module.standardName) links.mentioned.add(def);
  const written = new Map<Definition, t.Statement[]>();
  for (const def of links.mentioned) if (def.symbol?.module === unit.module) written.set(def, types.definition(def));
  const definitions = links.definitions.flatMap((def) => written.get(def) ?? []);
  return print(spaced(links.header(), [...definitions, ...body], links.footer())).code;
}

const UNKNOWN: t.TSTypeAnnotation = { type: "TSTypeAnnotation", typeAnnotation: { type: "TSUnknownKeyword" } };
