import { type Int, NONE, native, type Option, some } from "../core.ts";

export type JsonValue = Readonly<
  | { $tag: "Null" }
  | { $tag: "Bool"; value: boolean }
  | { $tag: "Int"; value: Int }
  | { $tag: "Float"; value: number }
  | { $tag: "String"; value: string }
  | { $tag: "Array"; value: readonly JsonValue[] }
  | { $tag: "Object"; value: ReadonlyMap<string, JsonValue> }
>;

/** A whole float keeps its `.0`, so that it reads back as a float. JSON has no NaN and no infinities. */
function printFloat(value: number): string {
  if (!Number.isFinite(value)) return "null";
  const text = Object.is(value, -0) ? "-0" : String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

/** The test is several times cheaper than `JSON.stringify`, and most strings pass it. */
function printString(text: string): string {
  return /^[ !#-[\]-~]*$/.test(text) ? `"${text}"` : JSON.stringify(text);
}

/** An `indent` of 0 gives one line without spaces. */
export function printJson(root: JsonValue, indent: number): string {
  const step = " ".repeat(indent);
  const colon = indent > 0 ? ": " : ":";
  const print = (json: JsonValue, margin: string): string => {
    if (json.$tag === "Null") return "null";
    if (json.$tag === "Float") return printFloat(json.value);
    if (json.$tag === "String") return printString(json.value);
    if (json.$tag === "Bool" || json.$tag === "Int") return String(json.value);
    const inner = margin + step;
    const parts: string[] = [];
    if (json.$tag === "Array") for (const item of native(json.value)) parts.push(print(item, inner));
    else for (const [key, item] of native(json.value)) parts.push(printString(key) + colon + print(item, inner));
    const body = parts.length === 0 ? "" : inner + parts.join(`,${inner}`) + margin;
    return json.$tag === "Array" ? `[${body}]` : `{${body}}`;
  };
  return print(root, indent > 0 ? "\n" : "");
}

/** How a path names a key: `.name`, or `["first name"]`. */
export function keyStep(key: string): string {
  return /^[A-Za-z_]\w*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

export function follow(root: JsonValue, path: string): Option<JsonValue> {
  const step = /(?:^|\.)([^.[\]]+)|\[(\d+)\]|\[("(?:[^"\\\0- ]| |\\["\\/bfnrt]|\\u[\da-fA-F]{4})*")\]/y;
  let json: JsonValue | undefined = root;
  while (json && step.lastIndex < path.length) {
    const match = step.exec(path);
    if (!match) return NONE;
    const [, name, index, quoted] = match;
    if (index) json = json.$tag === "Array" ? native(json.value)[Number(index)] : undefined;
    else json = json.$tag === "Object" ? native(json.value).get(name ?? JSON.parse(quoted)) : undefined;
  }
  return json ? some(json) : NONE;
}
