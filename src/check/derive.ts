/** Writes derived impls as Ori source, so that they are checked and compiled like any other. */
import { didYouMean, quoted, type Span } from "../diagnostics/index.ts";
import { lookupTypePath, type Module, PRELUDE_ALIAS as STD } from "../resolve/index.ts";
import { type Ast, parseGenerated } from "../syntax/index.ts";
import type { Checker } from "./checker.ts";
import { payloadName } from "./type-definitions.ts";

/** A struct, a variant, a newtype or a tuple: one way to build a value. */
interface Form {
  readonly name: string;
  readonly kind: "struct" | "variant" | "newtype" | "tuple";
  readonly fields: readonly string[];
}

type Writer = (forms: readonly Form[]) => string;

/** Serves as a pattern too, given names for `values`. */
function build({ name, kind, fields }: Form, values: readonly string[]): string {
  if (kind === "struct") return `Self { ${fields.map((field, at) => `${field}: ${values[at]}`).join(", ")} }`;
  if (kind === "tuple") return `(${values.join(", ")},)`;
  const head = kind === "variant" ? `Self.${name}` : "Self";
  return fields.length === 0 ? head : `${head}(${values.join(", ")})`;
}

function namesFor(form: Form, prefix: string): string[] {
  return form.fields.map((field) => `${prefix}_${field}`);
}

function eachForm(forms: readonly Form[], body: (form: Form, values: string[], at: number) => string): string {
  const arms = forms.map(
    (form, at) => `${build(form, namesFor(form, "own"))} -> ${body(form, namesFor(form, "own"), at)}`,
  );
  return `match self { ${arms.join(", ")} }`;
}

function eachPair(forms: readonly Form[], body: (pairs: string[][]) => string, otherwise: string): string {
  return eachForm(forms, (form, own) => {
    const others = namesFor(form, "other");
    const arm = `${build(form, others)} -> ${body(own.map((name, at) => [name, others[at]]))}`;
    return `match other { ${arm}${forms.length > 1 ? `, _ -> ${otherwise}` : ""} }`;
  });
}

function shown(form: Form, parts: readonly string[]): string {
  return parts.length === 0 ? `"${form.name}"` : `\`${form.name}(${parts.join(", ")})\``;
}

const rank = (forms: readonly Form[], subject: string): string =>
  `match ${subject} { ${forms
    .map(
      (form, at) =>
        `${build(
          form,
          form.fields.map(() => "_"),
        )} -> ${at}`,
    )
    .join(", ")} }`;

const WRITERS: Readonly<Record<string, Writer>> = {
  Eq: (forms) =>
    `@equals (self, other: Self) -> bool = ${eachPair(forms, (pairs) => pairs.map(([a, b]) => `${a} == ${b}`).join(" && ") || "true", "false")}`,
  Comparable: (forms) => {
    const step = (rest: string, [a, b]: string[]): string =>
      `match ${STD}.compare(${a}, ${b}) { ${STD}.Equal -> ${rest}, order -> order }`;
    const fields = (pairs: string[][]): string => {
      const last = pairs.at(-1);
      return last ? pairs.slice(0, -1).reduceRight(step, `${STD}.compare(${last[0]}, ${last[1]})`) : `${STD}.Equal`;
    };
    if (forms.length === 1) return `@compare (self, other: Self) -> ${STD}.Ordering = ${eachPair(forms, fields, "")}`;
    const ranks = `let by_variant = ${STD}.compare(${rank(forms, "self")}, ${rank(forms, "other")})`;
    return `@compare (self, other: Self) -> ${STD}.Ordering = { ${ranks}; ${eachPair(forms, fields, "by_variant")} }`;
  },
  Hashable: (forms) =>
    `@hash (self) -> int = ${eachForm(forms, (_, values, at) => values.reduce((seed, value) => `${STD}.mix_hash(${seed}, ${STD}.Hashable.hash(${value}))`, `${at + 1}`))}`,
  Clone: (forms) =>
    `@clone (self) -> Self = ${eachForm(forms, (form, values) =>
      build(
        form,
        values.map((value) => `${STD}.Clone.clone(${value})`),
      ),
    )}`,
  Printable: (forms) =>
    `@to_str (self) -> str = ${eachForm(forms, (form, values) =>
      shown(
        form,
        values.map((value) => `{${value}}`),
      ),
    )}`,
  Debug: (forms) =>
    `@debug (self) -> str = ${eachForm(forms, (form, values) => {
      const parts = values.map((value) => `{${STD}.Debug.debug(${value})}`);
      if (form.kind !== "struct" || parts.length === 0) return shown(form, parts);
      return `\`${form.name} {{ ${parts.map((part, at) => `${form.fields[at]}: ${part}`).join(", ")} }}\``;
    })}`,
  Default: ([form]) =>
    `@default () -> Self = ${build(
      form,
      form.fields.map(() => `${STD}.Default.default()`),
    )}`,
};

export const DERIVABLE: readonly string[] = Object.keys(WRITERS);

function formsOf({ name, body }: Ast.TypeDeclaration): Form[] {
  if (body.kind === "newtype") return [{ name: name.text, kind: "newtype", fields: ["inner"] }];
  if (body.kind === "struct") return [{ name: name.text, kind: "struct", fields: body.fields.map(payloadName) }];
  return body.variants.map((variant) => ({
    name: variant.name.text,
    kind: "variant",
    fields: variant.fields.map(payloadName),
  }));
}

function requested(checker: Checker, declaration: Ast.TypeDeclaration): Ast.Name[] {
  const listed = declaration.attributes.flatMap((attribute) => (attribute.name === "derive" ? attribute.args : []));
  const names = listed.flatMap(({ label, value }): Ast.Name[] => {
    if (!label && value.kind === "name") return [{ text: value.name, span: value.span }];
    checker.report("attribute", value.span, "`#derive` takes the names of traits", {
      help: "write `#derive(Eq, Debug)`",
    });
    return [];
  });
  const all = [...names, ...declaration.derives.map((trait) => trait.path[trait.path.length - 1])];
  // `Value` asks for a memory layout, which JavaScript has no use for, and for `Clone` and `Eq`.
  const implied = all.flatMap((name) =>
    (name.text === "Value" ? ["Clone", "Eq"] : []).map((text) => ({ text, span: name.span })),
  );
  return [
    ...all.filter((name) => name.text !== "Value"),
    ...implied.filter(({ text }) => !all.some((name) => name.text === text)),
  ];
}

function parseImpl(text: string, cause: Span): Ast.ImplDeclaration {
  const item = parseGenerated(text, cause);
  if (item.kind !== "impl") throw new Error("a derived impl parsed as something else");
  return item;
}

export function derivedImpls(
  checker: Checker,
  module: Module,
  declaration: Ast.TypeDeclaration,
): Ast.ImplDeclaration[] {
  const symbol = lookupTypePath(module, [declaration.name]);
  if (symbol?.kind !== "type" || symbol.declaration !== declaration) return [];
  return requested(checker, declaration).flatMap(({ text: trait, span }) => {
    if (!DERIVABLE.includes(trait)) {
      const help = didYouMean(trait, DERIVABLE) ?? `write the impl by hand; only ${quoted(DERIVABLE)} can be derived`;
      checker.report("derive", span, `\`${trait}\`: this trait cannot be derived`, { help });
      return [];
    }
    if (trait === "Default" && declaration.body.kind === "sum") {
      checker.report("derive", span, `cannot derive \`Default\` for sum type \`${declaration.name.text}\``, {
        help: "write the impl by hand, to say which variant is the default",
      });
      return [];
    }
    const { generics, where, name } = declaration;
    const subject =
      generics.length === 0 ? name.text : `${name.text}<${generics.map((generic) => generic.name.text).join(", ")}>`;
    const impl = parseImpl(`impl ${subject}: ${STD}.${trait} { ${WRITERS[trait](formsOf(declaration))} }`, span);
    const bounded = generics.map((generic) =>
      generic.constType || !impl.trait ? generic : { ...generic, bounds: [...generic.bounds, impl.trait] },
    );
    return [{ ...impl, generics: bounded, where }];
  });
}

export function tupleImpls(length: number, cause: Span): Ast.ImplDeclaration[] {
  const fields = Array.from({ length }, (_, at) => `T${at}`);
  const measured = parseImpl(
    `impl<${fields.join(", ")}> (${fields.join(", ")},): Len { @len (self) -> int = ${length} }`,
    cause,
  );
  const derived = DERIVABLE.map((trait) => {
    const generics = fields.map((field) => `${field}: ${trait}`).join(", ");
    return parseImpl(
      `impl<${generics}> (${fields.join(", ")},): ${trait} { ${WRITERS[trait]([{ name: "", kind: "tuple", fields }])} }`,
      cause,
    );
  });
  return [...derived, measured];
}
