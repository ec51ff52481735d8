/** How a type looks in JSON, after its `#json(...)` attributes. */
import { didYouMean, quoted, type Span, textOf } from "../../diagnostics/index.ts";
import { isConverting, PRELUDE_ALIAS } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import { type Form, formsOf } from "./derive-forms.ts";

export interface JsonField {
  readonly key: string;
  readonly skip: boolean;
  readonly skipIfNone: boolean;
  /** Source for the value that stands in when the field is absent or skipped. */
  readonly fallback?: string;
  /** The program's own expression for that. `fallback` is then a name, which this replaces once the impl is parsed. */
  readonly written?: Ast.Expression;
}

export interface JsonForm extends Form {
  readonly key: string;
  readonly payload: "none" | "single" | "array" | "object";
  readonly members: readonly JsonField[];
}

export interface JsonLayout {
  readonly forms: readonly JsonForm[];
  /** The key that holds a variant's name, and the one that holds its payload. */
  readonly tag?: string;
  readonly content?: string;
}

type Takes = "text" | "nothing" | "anything";

const OPTIONS = {
  "a sum type": { tag: "text", content: "text" },
  "a variant": { rename: "text" },
  "a named field": { rename: "text", default: "anything", skip: "nothing", skip_if_none: "nothing" },
  "an unnamed field": {},
  "a struct or a newtype": {},
} satisfies Record<string, Record<string, Takes>>;

type Option = Readonly<{ span: Span; value?: Ast.Expression }>;

function optionsOf(
  checker: Checker,
  attributes: readonly Ast.Attribute[],
  place: keyof typeof OPTIONS,
): ReadonlyMap<string, Option> {
  const allowed = new Map<string, string>(Object.entries(OPTIONS[place]));
  const options = new Map<string, Option>();
  for (const { label, value } of attributes.flatMap(({ name, args }) => (name === "json" ? args : []))) {
    const span = label?.span ?? value.span;
    const name = label?.text ?? (value.kind === "name" ? value.name : textOf(value.span));
    const takes = allowed.get(name);
    const refuse = (message: string, help: string): void => checker.report("attribute", span, message, { help });
    if (!takes) {
      const known =
        allowed.size > 0 ? `it takes ${quoted([...allowed.keys()])}` : "it takes none; remove the attribute";
      refuse(`\`#json\` on ${place} has no option \`${name}\``, didYouMean(name, allowed.keys()) ?? known);
    } else if (options.has(name)) refuse(`the option \`${name}\` is given twice`, "remove one");
    else if (takes === "nothing" && label) refuse(`\`${name}\` takes no value`, `write \`#json(${name})\``);
    else if (takes === "text" && value.kind !== "string")
      refuse(`\`${name}\` takes a string literal`, `write \`#json(${name}: "name")\``);
    else options.set(name, { span, value: label && value });
  }
  return options;
}

function textIn(option: Option | undefined): string | undefined {
  return option?.value?.kind === "string" ? option.value.value : undefined;
}

function reportClashes(checker: Checker, names: readonly Readonly<{ key: string; span: Span }>[]): void {
  const seen = new Map<string, Span>();
  for (const { key, span } of names) {
    const earlier = seen.get(key);
    // A name that is simply declared twice has its own error.
    if (earlier && !(textOf(earlier) === key && textOf(span) === key))
      checker.report("derive", span, `the name ${JSON.stringify(key)} would be used twice in JSON`, {
        note: { span: earlier, message: "first used here" },
        help: 'give one another name with `#json(rename: "...")`',
      });
    seen.set(key, span);
  }
}

function membersOf(checker: Checker, fields: readonly Ast.Field[], form: Form, tag: Option | undefined): JsonField[] {
  const hasNames = fields.every(({ name }) => name);
  const members = fields.map(({ name, type, attributes }, at) => {
    const options = optionsOf(checker, attributes, hasNames ? "a named field" : "an unnamed field");
    const [rename, given, skip] = [options.get("rename"), options.get("default"), options.has("skip")];
    const implied = given || skip ? `${PRELUDE_ALIAS}.Default.default()` : undefined;
    return {
      key: textIn(rename) ?? form.fields[at],
      span: rename?.span ?? name?.span ?? type.span,
      skip,
      skipIfNone: options.has("skip_if_none"),
      fallback: given?.value ? `__default_${given.value.span.start}` : implied,
      written: given?.value,
    };
  });
  const beside = tag ? [{ key: textIn(tag) ?? "", span: tag.span }] : [];
  if (hasNames) reportClashes(checker, [...beside, ...members.filter(({ skip }) => !skip)]);
  return members;
}

function payloadOf(fields: readonly Ast.Field[]): JsonForm["payload"] {
  if (fields.length === 0) return "none";
  return fields.every(({ name }) => name) ? "object" : fields.length === 1 ? "single" : "array";
}

function sumLayout(checker: Checker, declaration: Ast.TypeDeclaration, variants: readonly Ast.Variant[]): JsonLayout {
  const options = optionsOf(checker, declaration.attributes, "a sum type");
  const [tag, content] = [options.get("tag"), options.get("content")];
  if (content && (!tag || textIn(tag) === textIn(content)))
    checker.report("attribute", content.span, "`content` needs a `tag` of another name beside it", {
      help: 'write `#json(tag: "type", content: "data")`',
    });
  const inline = content ? undefined : tag;
  const forms = formsOf(declaration).map((form, at) => {
    const { name, fields, attributes } = variants[at];
    const rename = optionsOf(checker, attributes, "a variant").get("rename");
    const payload = payloadOf(fields);
    if (inline && (payload === "single" || payload === "array"))
      checker.report("derive", name.span, `the fields of \`${name.text}\` need names, to stand beside the tag`, {
        help: 'name them, or add `content: "data"` to the `#json` of the type',
      });
    const members = membersOf(checker, fields, form, inline);
    return { ...form, key: textIn(rename) ?? name.text, span: rename?.span ?? name.span, payload, members };
  });
  reportClashes(checker, forms);
  return { forms, tag: textIn(tag), content: textIn(content) };
}

export function jsonLayoutOf(checker: Checker, declaration: Ast.TypeDeclaration): JsonLayout {
  const { body } = declaration;
  if (body.kind === "sum") return sumLayout(checker, declaration, body.variants);
  optionsOf(checker, declaration.attributes, "a struct or a newtype");
  const [form] = formsOf(declaration);
  const members = body.kind === "struct" ? membersOf(checker, body.fields, form, undefined) : [];
  return { forms: [{ ...form, key: form.name, payload: body.kind === "struct" ? "object" : "single", members }] };
}

/** `#json` means nothing without a derive to read it, or a `#convert` block, which takes its `rename`. */
export function checkInnerAttributes(
  checker: Checker,
  { attributes, body }: Ast.TypeDeclaration,
  derivesJson: boolean,
): void {
  const variants = body.kind === "sum" ? body.variants : [];
  const fields = body.kind === "struct" ? body.fields : variants.flatMap((variant) => variant.fields);
  const inner = [...variants, ...fields].flatMap((part) => part.attributes);
  for (const { name, span } of inner.filter(({ name }) => name !== "json" && name !== "convert"))
    checker.report("attribute", span, `\`#${name}\` cannot stand on a field or a variant`, {
      help: "only `#json(...)` and `#convert(...)` can",
    });
  const isConverted = ({ span, args }: Ast.Attribute): boolean =>
    args.every(({ label }) => label?.text === "rename") &&
    checker.graph.modules.some(({ file, declarations }) => file === span.file && declarations.some(isConverting));
  const idle = [...attributes, ...inner].find((one) => one.name === "json" && !derivesJson && !isConverted(one));
  if (idle)
    checker.report(
      "attribute",
      idle.span,
      "`#json` has no effect, since this type derives neither `Serialize` nor `Deserialize`",
      {
        help: "put `#derive(Serialize, Deserialize)` above the type",
      },
    );
}
