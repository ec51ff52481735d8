/** Small Babel nodes. All nodes are written as plain objects, since Babel's builders validate each one, slowly. */
import type * as t from "@babel/types";
import type { Scalar } from "../lower/index.ts";

export function identifier(name: string): t.Identifier {
  return { type: "Identifier", name };
}

export function escapeUnit(char: string): string {
  return `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** What would end a line, end a `<script>`, or pass for a source map's comment with a tool that only searches the text. */
export const UNSAFE_TEXT = /[\u2028\u2029]|<(?=\/script|!--)|(?<=\/[/*])[#@](?=\s*source)/gi;

function quoted(text: string): string {
  return JSON.stringify(text).replace(UNSAFE_TEXT, escapeUnit);
}

export function stringLiteral(value: string): t.StringLiteral {
  return { type: "StringLiteral", value, extra: { raw: quoted(value), rawValue: value } };
}

/** A name where JavaScript also takes a string: in an import, an export or an object. */
export function nameOrString(name: string): t.Identifier | t.StringLiteral {
  return /^[a-z_$][\w$]*$/i.test(name) ? identifier(name) : stringLiteral(name);
}

export function scalar(value: Scalar): t.Expression {
  if (value === undefined) return identifier("undefined");
  if (typeof value === "string") return stringLiteral(value);
  if (typeof value === "boolean") return { type: "BooleanLiteral", value };
  if (value < 0 || Object.is(value, -0))
    return { type: "UnaryExpression", operator: "-", prefix: true, argument: scalar(-value) };
  if (typeof value === "bigint") return { type: "BigIntLiteral", value: `${value}` };
  if (!Number.isFinite(value)) return identifier(`${value}`);
  // `1e15` reads better than fifteen zeros.
  const short = value >= 1e6 ? value.toExponential().replace("+", "") : undefined;
  const isShorter = short !== undefined && short.length + 4 <= `${value}`.length;
  return { type: "NumericLiteral", value, extra: isShorter ? { raw: short, rawValue: value } : undefined };
}

export function templateElement(text: string, tail: boolean): t.TemplateElement {
  const raw = quoted(text)
    .slice(1, -1)
    .replace(/\\.|`|\$\{/g, (found) => (found === '\\"' ? '"' : found[0] === "\\" ? found : `\\${found}`));
  return { type: "TemplateElement", value: { raw, cooked: text }, tail };
}

export function property(name: string | undefined, value: t.Expression): t.ObjectProperty | t.SpreadElement {
  if (name === undefined) return { type: "SpreadElement", argument: value };
  // `{ __proto__: x }` would set the prototype; with a computed key it is a field like any other.
  const computed = name === "__proto__";
  const shorthand = !computed && value.type === "Identifier" && value.name === name;
  return {
    type: "ObjectProperty",
    key: computed ? stringLiteral(name) : nameOrString(name),
    value,
    computed,
    shorthand,
  };
}

export function blockOf(body: t.Statement[]): t.BlockStatement {
  return { type: "BlockStatement", body, directives: [] };
}

export function declarationOf(kind: "const" | "let", id: t.Identifier, init?: t.Expression): t.VariableDeclaration {
  return { type: "VariableDeclaration", kind, declarations: [{ type: "VariableDeclarator", id, init }] };
}

/** Babel prints a node with this mark on one line. */
export function compact<Node extends t.Node>(node: Node): Node {
  return Object.assign(node, { _compact: true });
}

export function commented<Node extends t.Node>(node: Node, comment: t.Comment | undefined): Node {
  if (comment) node.leadingComments = [comment, ...(node.leadingComments ?? [])];
  return node;
}

/** Babel prints no empty lines, so an empty comment holds the place of each, and the layout clears it. */
export function afterGap<Node extends t.Node>(node: Node): Node {
  return commented(node, { type: "CommentLine", value: "" });
}

/** Tells a bundler that it may drop the call if nothing uses its value. */
export function pure<Node extends t.Node>(node: Node): Node {
  return commented(node, { type: "CommentBlock", value: " @__PURE__ " });
}
