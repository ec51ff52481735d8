/** Writes the methods of `Serialize` and `Deserialize`, from the private helpers of std.json. */
import { JSON_ALIAS as LIB, PRELUDE_ALIAS as STD } from "../../resolve/index.ts";
import { build, eachForm } from "./derive-forms.ts";
import type { JsonForm, JsonLayout } from "./derive-json-layout.ts";

function literal(text: string): string {
  return `"${text.replace(/[^ !#-[\]-~]/gu, (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`)}"`;
}

const written = (value: string): string => `${LIB}.Serialize.to_json(${value})`;
const entry = (key: string, json: string): string => `${literal(key)}: ${json}`;
const object = (entries: readonly string[]): string => `${LIB}.JsonValue.Object({${entries.join(", ")}})`;

function writePayload(
  { payload, members }: JsonForm,
  values: readonly string[],
  first: readonly string[] = [],
): string {
  if (payload === "single") return written(values[0]);
  if (payload === "array") return `${LIB}.JsonValue.Array([${values.map(written).join(", ")}])`;
  const whole = object([
    ...first,
    ...members.flatMap(({ key, skip }, at) => (skip ? [] : [entry(key, written(values[at]))])),
  ]);
  const optional = members.flatMap(({ key, skipIfNone }) => (skipIfNone ? [literal(key)] : []));
  return optional.length === 0 ? whole : `${LIB}.without_nulls(${whole}, [${optional.join(", ")}])`;
}

function writeForm({ tag, content }: JsonLayout, form: JsonForm, values: readonly string[]): string {
  if (form.kind !== "variant") return writePayload(form, values);
  const name = `${LIB}.JsonValue.String(${literal(form.key)})`;
  if (tag === undefined) return form.payload === "none" ? name : object([entry(form.key, writePayload(form, values))]);
  if (content === undefined || form.payload === "none") return writePayload(form, values, [entry(tag, name)]);
  return object([entry(tag, name), entry(content, writePayload(form, values))]);
}

// The names start with `__`, so that they hide nothing from the expression in a `#json(default: ...)`.
const [SOURCE, NAME, PAYLOAD] = ["__source", "__name", "__payload"];

/** An expression that gives a `Result`, or leaves with one by `?`. */
function readPayload(form: JsonForm, json: string): string {
  const { payload, members } = form;
  const built = (values: readonly string[]): string => `${STD}.Ok(${build(form, values)})`;
  if (payload === "none") return built([]);
  if (payload === "single") return built([`${LIB}.decoded(${json})?`]);
  if (payload === "array")
    return `{ let __items = ${LIB}.exactly(${members.length}, ${json})?; ${built(members.map((_, at) => `${LIB}.item(__items, ${at})?`))} }`;
  const values = members.map(({ key, skip, fallback }) => {
    if (skip) return `(${fallback})`;
    return fallback === undefined
      ? `${LIB}.field(${json}, ${literal(key)})?`
      : `${LIB}.field_or(${json}, ${literal(key)}, () -> (${fallback}))?`;
  });
  return members.some(({ skip }) => !skip)
    ? built(values)
    : `{ let _ = ${LIB}.entries_of(${json})?; ${built(values)} }`;
}

function readVariant({ forms, tag, content }: JsonLayout): string {
  const under = (key: string | undefined, result: string): string =>
    key === undefined ? result : `${LIB}.under_key(${literal(key)}, ${result})`;
  // Two variants of one name have their own error, and need no warning about an unreachable arm.
  const arms = [...new Map(forms.map((form) => [form.key, form])).values()].map((form) => {
    const key = tag === undefined ? form.key : content;
    // A variant without a payload must not swallow one.
    const read =
      form.payload === "none" && key !== undefined
        ? `${LIB}.payloadless(${PAYLOAD}, ${build(form, [])})`
        : `try { ${readPayload(form, key === undefined ? SOURCE : PAYLOAD)} }`;
    return `${literal(form.key)} -> ${under(key, read)}`;
  });
  const unknown = under(tag, `${LIB}.unknown_variant(${NAME}, [${forms.map(({ key }) => literal(key)).join(", ")}])`);
  const parts =
    tag === undefined
      ? `let (${NAME}, ${PAYLOAD}) = ${LIB}.variant_of(${SOURCE})?;`
      : `let ${NAME} = ${LIB}.tag_in(${SOURCE}, ${literal(tag)})?;`;
  const contents =
    content === undefined ? "" : `let ${PAYLOAD} = ${SOURCE}.get(${literal(content)}) ?? ${LIB}.JsonValue.Null;`;
  return `{ ${parts} ${contents} match ${NAME} { ${arms.join(", ")}, _ -> ${unknown} } }`;
}

export const JSON_WRITERS: ReadonlyMap<string, (layout: JsonLayout) => string> = new Map([
  [
    "Serialize",
    (layout: JsonLayout) =>
      `@to_json (self) -> ${LIB}.JsonValue = ${eachForm(layout.forms, (form, values) => writeForm(layout, form, values))}`,
  ],
  [
    "Deserialize",
    (layout: JsonLayout) => {
      const [first] = layout.forms;
      const body = first.kind === "variant" ? readVariant(layout) : readPayload(first, SOURCE);
      return `@from_json (${SOURCE}: ${LIB}.JsonValue) -> ${STD}.Result<Self, ${LIB}.JsonError> = ${body}`;
    },
  ],
]);
