/** The bindings as Ori source. */
import type { Bindings, Declared, Documented, Export, Extern, ExternType, Generic } from "./model.ts";
import { quoted } from "./names.ts";

/** What is left out, or made opaque, because Ori refused it. */
export type Dropped = ReadonlySet<Extern | Declared>;
export type Line = Readonly<{ text: string; owner?: Extern | Declared }>;

const INDENT = "    ";
const WIDTH = 100;

function textsOf(item: Extern | Declared): string[] {
  if (!("kind" in item))
    return [
      item.result,
      ...item.params.map(({ type }) => type),
      ...item.generics.flatMap(({ bound, fallback }) => [bound ?? "", fallback ?? ""]),
    ];
  if (item.kind === "struct") return item.fields.map(({ type }) => type);
  if (item.kind === "sum") return item.variants.map(({ payload }) => payload ?? "");
  return item.kind === "choice" ? [...item.types] : item.members.filter(({ needs }) => !needs).flatMap(textsOf);
}

/** The names that the texts mention, and that those do in turn. Extern types are entered only `throughExterns`. */
function reach({ declared }: Bindings, texts: readonly string[], throughExterns: boolean): Set<string> {
  const wordsIn = (all: readonly string[]): string[] => all.flatMap((text) => text.match(/\b[A-Z]\w*/g) ?? []);
  const names = new Set(wordsIn(texts));
  for (const name of names) {
    const one = declared.get(name);
    if (one && (throughExterns || one.kind !== "extern")) for (const word of wordsIn(textsOf(one))) names.add(word);
  }
  return names;
}

/** Whether neither its signatures, nor the structs in them, nor the members of its class, mention `JsValue`. */
export function isTyped(bindings: Bindings, { functions, type = "" }: Export, dropped: Dropped): boolean {
  const own = bindings.declared.get(type);
  const externs = [...functions, ...(own?.kind === "extern" ? own.members : [])];
  return (
    !externs.some((one) => dropped.has(one)) &&
    !reach(bindings, [type, ...externs.flatMap(textsOf)], false).has("JsValue")
  );
}

function comment({ doc, untyped }: Documented, texts: readonly string[]): string[] {
  const types = [...untyped].map((text) => `\`${text.replace(/\s+/g, " ")}\``);
  const note =
    types.length > 0 && texts.some((text) => /\bJsValue\b/.test(text))
      ? [`\`JsValue\` stands for ${types.join(", ")}.`]
      : [];
  const firstTag = doc.findIndex((line) => /^[*!] /.test(line));
  return doc.toSpliced(firstTag < 0 ? doc.length : firstTag, 0, ...note).map((line) => `// ${line}`.trimEnd());
}

function angled(names: readonly string[]): string {
  return names.length > 0 ? `<${names.join(", ")}>` : "";
}

function genericText({ name, bound, fallback }: Generic): string {
  return `${name}${bound ? `: ${bound}` : ""}${fallback ? ` = ${fallback}` : ""}`;
}

function listed(opening: string, items: readonly string[], closing: string, room: number): string[] {
  const line = `${opening}${items.join(", ")}${closing}`;
  return line.length <= room || items.length === 0
    ? [line]
    : [opening, ...items.map((item) => `${INDENT}${item},`), closing];
}

function indented(lines: readonly Line[]): Line[] {
  return lines.map((line) => ({ ...line, text: line.text && INDENT + line.text }));
}

/** An empty line goes around each item of several lines. */
function spaced(items: readonly (readonly Line[])[], always = false): Line[] {
  return items.flatMap((lines, at) =>
    at > 0 && (always || lines.length > 1 || items[at - 1].length > 1) ? [{ text: "" }, ...lines] : lines,
  );
}

function owned(owner: Extern | Declared, texts: readonly string[]): Line[] {
  return texts.map((text) => ({ text, owner }));
}

function externLines(extern: Extern, depth: number): Line[] {
  const { name, generics, hasSelf, params, result, foreign, isOverload } = extern;
  const items = params.map(({ name: label, type, fallback }) => `${label}: ${type}${fallback ? ` = ${fallback}` : ""}`);
  const closing = `) -> ${result}${foreign === name ? "" : ` as ${quoted(foreign)}`}`;
  const opening = `@${name}${angled(generics.map(genericText))} (`;
  const signature = listed(opening, hasSelf ? ["self", ...items] : items, closing, WIDTH - depth * INDENT.length);
  return owned(extern, [...comment(extern, textsOf(extern)), ...(isOverload ? ["#overload"] : []), ...signature]);
}

function externTypeLines(type: ExternType, members: readonly Extern[]): Line[] {
  const hasClass = members.some(({ hasSelf }) => !hasSelf) && type.foreign !== undefined && type.foreign !== type.name;
  const header = `type ${type.name}${angled(type.generics)}${hasClass ? ` as ${quoted(type.foreign ?? "")}` : ""}`;
  const opening = owned(type, [...comment(type, []), members.length > 0 ? `${header} {` : header]);
  return members.length > 0
    ? [...opening, ...indented(spaced(members.map((one) => externLines(one, 2)))), { text: "}" }]
    : opening;
}

function renamed(name: string, foreign: string | undefined): string {
  return foreign === undefined || foreign === name ? "" : `#convert(rename: ${quoted(foreign)}) `;
}

function dataLines(declared: Exclude<Declared, ExternType>, isPassed: boolean): string[] {
  const full = `${declared.name}${angled(declared.generics)}`;
  const doc = comment(declared, textsOf(declared));
  if (declared.kind === "choice")
    return [...doc, `pub trait ${full} {}`, ...declared.types.flatMap((type) => ["", `impl ${type}: ${full} {}`])];
  if (declared.kind === "sum") {
    const hasPayloads = declared.variants.some(({ payload }) => payload);
    const variants = declared.variants.map(
      ({ name, foreign, payload }) => `${renamed(name, foreign)}${name}${payload ? `(${payload})` : ""}`,
    );
    const lines = variants.map((text, at) => `${INDENT}| ${text}${at === variants.length - 1 ? ";" : ""}`);
    return [
      ...doc,
      hasPayloads ? "#convert(untagged)" : "#derive(Eq, Clone, Debug, Printable)",
      `pub type ${full} =`,
      ...lines,
    ];
  }
  const fields = declared.fields.flatMap(({ name, foreign, type, doc: own }) => [
    ...comment({ doc: own, untyped: new Set() }, []),
    `${renamed(name, foreign)}${name}: ${type},`,
  ]);
  const struct = [...doc, `pub type ${full} = {`, ...fields.map((line) => INDENT + line), "}"];
  const isOptional = ({ type }: { type: string }): boolean => type.startsWith("Option<");
  if (!isPassed || !declared.fields.some(isOptional)) return struct;
  // A struct literal gives every field, so the optional ones need a function to default them.
  const ordered = [...declared.fields.filter((field) => !isOptional(field)), ...declared.fields.filter(isOptional)];
  const params = ordered.map((field) => `${field.name}: ${field.type}${isOptional(field) ? " = None" : ""}`);
  const maker = listed(
    "@new (",
    params,
    `) -> Self = ${declared.name} { ${declared.fields.map(({ name }) => name).join(", ")} }`,
    WIDTH - INDENT.length,
  );
  return [...struct, "", `impl${angled(declared.generics)} ${full} {`, ...maker.map((line) => INDENT + line), "}"];
}

export function render(bindings: Bindings, dropped: Dropped): Line[] {
  const functions = bindings.exports.flatMap((one) => one.functions).filter((one) => !dropped.has(one));
  const used = reach(
    bindings,
    [...functions.flatMap(textsOf), ...bindings.exports.map(({ type }) => type ?? "")],
    true,
  );
  const declared = [...bindings.declared.values()].filter(({ name }) => used.has(name));
  const kept = (type: ExternType): Extern[] =>
    type.members.filter(
      (one) =>
        !dropped.has(one) &&
        (!one.needs ||
          [...reach(bindings, [one.result], false)].every((name) => used.has(name) || !bindings.declared.has(name))),
    );
  const types = declared.flatMap((one): ExternType[] =>
    one.kind === "extern"
      ? [one]
      : dropped.has(one) && one.kind !== "choice"
        ? [{ ...one, kind: "extern", members: [] }]
        : [],
  );
  const externs = [...functions, ...types.flatMap(kept)];
  const passed = reach(
    bindings,
    externs.flatMap(({ params, generics }) => [
      ...params.map(({ type }) => type),
      ...generics.map(({ bound }) => bound ?? ""),
    ]),
    false,
  );
  const block = (header: string, items: readonly Line[][]): Line[][] =>
    items.length > 0
      ? [[{ text: "#convert" }, { text: `pub extern "js" ${header}{` }, ...indented(spaced(items)), { text: "}" }]]
      : [];
  const typeLines = (isGlobal: boolean): Line[][] =>
    types.filter((type) => Boolean(type.isGlobal) === isGlobal).map((type) => externTypeLines(type, kept(type)));
  const data = declared.flatMap((one) => {
    if (one.kind === "extern" || (dropped.has(one) && one.kind !== "choice")) return [];
    return [owned(one, dataLines(one, passed.has(one.name)))];
  });
  const own = block(`from ${quoted(bindings.from)} `, [
    ...functions.map((one) => externLines(one, 1)),
    ...typeLines(false),
  ]);
  const opening = functions.some(({ isOverload }) => isOverload) ? [[{ text: "#!extensions" }]] : [];
  return spaced([...opening, ...own, ...data, ...block("", typeLines(true))], true);
}
