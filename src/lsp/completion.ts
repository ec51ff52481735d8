import { type CompletionItem, CompletionItemKind } from "vscode-languageserver";
import {
  allMethodsOf,
  type Checker,
  type FunctionDef,
  PRIMITIVES,
  resolved,
  type Search,
  type Type,
  variantNamed,
} from "../check/index.ts";
import { functionsOf, methodsOf, showType, visibleFields } from "../check/queries.ts";
import type { SourceFile } from "../diagnostics/index.ts";
import {
  lookupType,
  lookupValue,
  lookupVariant,
  type Module,
  STANDARD_MODULES,
  visibleNames,
} from "../resolve/index.ts";
import { type Ast, walk } from "../syntax/index.ts";
import {
  type Entity,
  type EntityKind,
  fieldEntity,
  functionEntity,
  typeEntity,
  valueEntity,
  variableEntity,
  variantEntity,
} from "./entities.ts";
import { markdown, showDoc } from "./hover.ts";
import { exportsOf, specifierOf } from "./modules.ts";
import { wordAt } from "./navigation.ts";
import { type Edit, textEdit } from "./positions.ts";
import { PROBE, type Probe, probeWord } from "./probe.ts";
import { labelsOf, positionsOf } from "./signature-help.ts";
import type { Workspace } from "./workspace.ts";

const KINDS: Readonly<Record<EntityKind, CompletionItemKind>> = {
  function: CompletionItemKind.Function,
  method: CompletionItemKind.Method,
  parameter: CompletionItemKind.Variable,
  variable: CompletionItemKind.Variable,
  constant: CompletionItemKind.Constant,
  type: CompletionItemKind.Struct,
  trait: CompletionItemKind.Interface,
  variant: CompletionItemKind.EnumMember,
  field: CompletionItemKind.Field,
  typeParameter: CompletionItemKind.TypeParameter,
  module: CompletionItemKind.Module,
};

const words = (text: string, kind: CompletionItemKind): CompletionItem[] =>
  text.split(" ").map((label) => ({ label, kind }));
const IN_BODY = words(
  "let if then else match for in do yield while loop break continue with try true false catch parallel nursery spawn timeout recurse cache",
  CompletionItemKind.Keyword,
);
const AT_TOP = words(
  "pub type trait impl use let extend extern capset def uses where tests",
  CompletionItemKind.Keyword,
);
const BUILT_IN = words(`${PRIMITIVES.map(({ def }) => def.name).join(" ")} void Never Set`, CompletionItemKind.Struct);

function itemOf(entity: Entity | undefined, label = entity?.name): CompletionItem[] {
  if (!entity || !label || label.includes("__")) return [];
  const lines = entity.signature().split("\n");
  const doc = showDoc(entity.doc?.());
  const detail = entity.kind === "method" ? lines.at(-1) : lines[0];
  return [{ label, kind: KINDS[entity.kind], detail, documentation: doc ? markdown(doc) : undefined }];
}

/** The groups come most likely first. */
function ranked(...groups: readonly (readonly CompletionItem[])[]): CompletionItem[] {
  const items = new Map<string, CompletionItem>();
  for (const [rank, group] of groups.entries())
    for (const item of group)
      if (!items.has(item.label)) items.set(item.label, { ...item, sortText: `${rank}${item.label}` });
  return [...items.values()];
}

export function complete(workspace: Workspace, file: SourceFile, offset: number): CompletionItem[] {
  const word = wordAt(file.text, offset);
  const before = file.text.slice(Math.max(0, word.start - 2000), word.start);
  const line = before.slice(before.lastIndexOf("\n") + 1);
  const code = line.replace(/"(?:[^"\\]|\\.)*"|`(?:[^`\\]|\\.)*`|'(?:[^'\\]|\\.)'/g, "''");
  if (/^[^"`]*\/\//.test(code)) return [];
  const imports = completeImport(workspace, file, before, word);
  if (imports) return imports;
  // After `1.` a fraction is more likely than a method, and `..` starts a range.
  if (/^[^`]*"/.test(code) || /(?<![\w.])\d[\d_]*\.$/.test(line) || (/(?<!\.)\.\.$/.test(line) && !word.text))
    return [];

  const found = probeWord(workspace, file, word, before);
  return found ? completeAt(found, before) : [];
}

function completeImport(
  workspace: Workspace,
  file: SourceFile,
  before: string,
  word: Edit,
): CompletionItem[] | undefined {
  const [, library, quoted, names] =
    /(?:^|\n)\s*(?:pub\s+)?use\s+(?:([\w.]*)|"([^"\n]*)"?)(\s*\{[^{}@=]*)?$/.exec(before) ?? [];
  if (library === undefined && quoted === undefined) return undefined;
  if (names === undefined) {
    if (quoted !== undefined && before.endsWith(`"${quoted}"`)) return [];
    const { start, end } = { start: word.start - (library ?? quoted).length, end: word.end };
    const others = workspace.paths.filter((path) => path !== file.path && !STANDARD_MODULES.includes(path));
    const offered =
      quoted === undefined
        ? STANDARD_MODULES.filter((name) => name !== "std.prelude")
        : others.map((path) => specifierOf(file.path, path));
    return offered.map((text) => ({
      label: text,
      kind: CompletionItemKind.Module,
      textEdit: textEdit(file, { start, end, text }),
    }));
  }
  const path = library ?? workspace.resolve(file.path, quoted);
  if (typeof path !== "string" || (library !== undefined && !STANDARD_MODULES.includes(library))) return [];
  const program = workspace.suppose([path]);
  const taken = names.match(/\w+/g) ?? ([] as string[]);
  return membersOfModule(program.checker, program.graph.entries[0]).filter(({ label }) => !taken.includes(label));
}

function membersOfModule(checker: Checker, module: Module): CompletionItem[] {
  return ranked([...exportsOf(checker, module)].flatMap(([name, entity]) => itemOf(entity, name)));
}

function completeAt(found: Probe, before: string): CompletionItem[] {
  const { program, module, searches, variables, declaration } = found;
  const { checker } = program;
  const among = <Kind extends Search["among"]>(kind: Kind): Search | undefined =>
    searches.findLast((one) => one.among === kind);
  const search = among("members") ?? among("statics") ?? among("fields") ?? among("variants");
  if (search && search.among !== "scope") return completeSearch(search, found);

  const qualifier = /(?<![\w.])(\w+)\s*\.\s*$/.exec(before)?.[1];
  const symbol = qualifier === undefined ? undefined : lookupType(module, qualifier);
  if (symbol?.kind === "alias") return membersOfModule(checker, symbol.target);
  if (symbol?.kind === "trait")
    return ranked(allMethodsOf(checker.traitDef(symbol)).flatMap((def) => itemOf(functionEntity(def))));
  if (/(?<!\.)\.\s*$/.test(before)) return [];

  const own = (namespace: "values" | "types" | "variants", isOwn: boolean): string[] =>
    visibleNames(module, namespace).filter((name) => module[namespace].has(name) === isOwn);
  const types = (isOwn: boolean): CompletionItem[] =>
    own("types", isOwn).flatMap((name) => itemOf(typeEntity(lookupType(module, name)), name));
  const values = (isOwn: boolean): CompletionItem[] => [
    ...own("values", isOwn).flatMap((name) => itemOf(valueEntity(checker, lookupValue(module, name)), name)),
    ...own("variants", isOwn).flatMap((name) => {
      const variant = variantNamed(checker.typeDef(lookupVariant(module, name)[0]), name);
      return itemOf(variant && variantEntity(variant));
    }),
    ...types(isOwn),
  ];
  const labels = completeLabels(found);
  const scope = among("scope");
  const place = placeOf(declaration);
  if (scope || place === "value") {
    const locals = variables.flatMap((local) => itemOf(variableEntity(local, local.span)));
    const generics = scope?.cx.scope.params.map(({ name }) => ({ label: name, kind: KINDS.typeParameter })) ?? [];
    return ranked(
      labels,
      [...locals, ...generics.filter(({ label }) => /^\w+$/.test(label))],
      variantsOf(scope?.type),
      values(true),
      values(false),
      IN_BODY,
    );
  }
  if (labels.length > 0) return ranked(labels);
  if (/\buses\s+(?:\w+\s*,\s*)*$|\b(?:with|def impl)\s+$/.test(before)) {
    const traits = [true, false].map((isOwn) => types(isOwn).filter(({ kind }) => kind === KINDS.trait));
    return ranked(...traits, words("Async", KINDS.trait));
  }
  if (/\btests\s+@?$/.test(before)) return ranked(values(true).filter(({ kind }) => kind === KINDS.function));
  if (place === "type" || (!place && /(?:->|[:<[]|\b(?:impl|extend))\s*$/.test(before))) {
    return ranked(genericsIn(declaration, before), types(true), BUILT_IN, types(false));
  }
  if (/(?:^|\n)(?:pub )?$/.test(before)) return ranked(AT_TOP);
  return place === "name" ? [] : ranked(values(true), values(false), IN_BODY, AT_TOP);
}

/** What the word at the cursor parses as: a type, a value, a name being declared, or nothing, as in a template's text. */
function placeOf(declaration: Ast.Item | undefined): "type" | "value" | "name" | undefined {
  let place: ReturnType<typeof placeOf>;
  walk(declaration, (node) => {
    if (node.kind === "named" && (node as Ast.NamedType).path.some(({ text }) => text === PROBE)) place = "type";
    if (node.name === PROBE) place = "value";
    const texts = node.kind === "template" ? (node.parts as unknown[]) : [node.text, node.value];
    if (texts.some((text) => typeof text === "string" && text.includes(PROBE))) place ??= "name";
  });
  return place;
}

/** A signature that is unfinished has no tree, so they are read from its text too. */
function genericsIn(declaration: Ast.Item | undefined, before: string): CompletionItem[] {
  const names: string[] = /@\w+<([^(]*)>[^@]*$/.exec(before)?.[1].match(/(?<=^|, *)\w+/g) ?? [];
  walk(declaration, (node) => {
    for (const { name } of (node.generics ?? []) as Ast.Generic[]) names.push(name.text);
  });
  return names.map((label) => ({ label, kind: KINDS.typeParameter }));
}

function variantsOf(type: Type | undefined): CompletionItem[] {
  const head = type && resolved(type);
  const shape = head?.kind === "named" ? head.def.shape() : undefined;
  return shape?.kind === "sum" ? shape.variants.flatMap((variant) => itemOf(variantEntity(variant))) : [];
}

function completeSearch(
  { among, cx, type: searched }: Extract<Search, { type: Type }>,
  { declaration }: Probe,
): CompletionItem[] {
  const type = resolved(searched);
  if (type.kind === "error" || type.kind === "never" || type.kind === "variable") return [];
  if (among === "variants") return ranked(variantsOf(type));
  const fields = visibleFields(cx, type).flatMap(({ name }) =>
    type.kind === "named" ? itemOf(fieldEntity(type, undefined, name)) : [],
  );
  if (among === "fields") {
    const given = new Set<string | undefined>();
    walk(declaration, (node) => {
      const written = (node.kind === "struct" ? node.fields : []) as readonly Readonly<{
        label?: Ast.Name;
        name?: Ast.Name;
      }>[];
      const names = written.map(({ label, name }) => (label ?? name)?.text);
      if (names.includes(PROBE)) for (const name of names) given.add(name);
    });
    return ranked(fields.filter(({ label }) => !given.has(label)));
  }
  // An alias is there for programs that already use it.
  const listed = (methods: ReadonlyMap<string, FunctionDef>, test: (def: FunctionDef) => boolean): CompletionItem[] =>
    [...methods].flatMap(([name, def]) => (def.name === name && test(def) ? itemOf(functionEntity(def)) : []));
  if (among === "statics") {
    const functions = functionsOf(cx, type);
    const prefix = `${showType(type)}__`;
    const constants = [...cx.checker.graph.prelude.values].flatMap(([name, { symbol }]) =>
      name.startsWith(prefix) ? itemOf(valueEntity(cx.checker, symbol), name.slice(prefix.length)) : [],
    );
    return ranked(
      variantsOf(type),
      constants,
      listed(functions, (def) => !def.header().hasSelf),
      listed(functions, () => true),
    );
  }
  const shape = type.kind === "named" ? type.def.shape() : undefined;
  const parts =
    type.kind === "tuple"
      ? type.items.map((item, at) => ({ label: `${at}`, kind: KINDS.field, detail: showType(item) }))
      : [];
  const inner = shape?.kind === "newtype" ? [{ label: "inner", kind: KINDS.field, detail: showType(shape.inner) }] : [];
  const methods = methodsOf(cx, type);
  return ranked(
    [...fields, ...parts, ...inner],
    listed(methods, (def) => !def.module.standardName),
    listed(methods, () => true),
  );
}

function completeLabels({ calls }: Probe): CompletionItem[] {
  const isProbe = ({ label, value }: Ast.Argument): boolean =>
    label ? label.text === PROBE : value.kind === "name" && value.name === PROBE;
  const call = calls.findLast(({ args }) => args.some(isProbe));
  if (!call) return [];
  const others = call.args.filter((arg) => !isProbe(arg) && arg.value.kind !== "piped");
  const taken = positionsOf({ ...call, args: others });
  const hasColon = call.args.some(({ label }) => label?.text === PROBE);
  return labelsOf(call.target).flatMap(([name], at) => {
    const isUnnamed = call.target.kind === "constructor" && !fieldEntity(call.target.type, call.target.variant, name);
    if (!name || name.startsWith("__") || at < call.skipped || taken.includes(at) || isUnnamed) return [];
    return [
      {
        label: `${name}:`,
        kind: CompletionItemKind.Property,
        filterText: name,
        insertText: hasColon ? name : `${name}: `,
      },
    ];
  });
}
