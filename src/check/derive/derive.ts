/** Writes derived impls as Ori source, so that they are checked and compiled like any other. */

import { didYouMean, quoted, type Span } from "../../diagnostics/index.ts";
import { JSON_ALIAS, lookupTypePath, type Module, PRELUDE_ALIAS as STD } from "../../resolve/index.ts";
import { type Ast, findAll, parseGenerated } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import { build, eachForm, type Form, formsOf, namesFor } from "./derive-forms.ts";
import { JSON_WRITERS } from "./derive-json.ts";
import type { JsonLayout } from "./derive-json-layout.ts";
import { checkInnerAttributes, jsonLayoutOf } from "./derive-json-layout.ts";

type Writer = (forms: readonly Form[]) => string;

const TAG = `${STD}.tag_of(self)`;

/** `otherwise` is the answer for two different variants, and `bare` for a variant without a payload. */
function eachPair(
  forms: readonly Form[],
  body: (pairs: string[][]) => string,
  otherwise: string,
  bare: string,
): string {
  const against = (form: Form, own: string[]): string => {
    const others = namesFor(form, "other");
    const arm = `${build(form, others)} -> ${body(own.map((name, at) => [name, others[at]]))}`;
    return `match other { ${arm}${forms.length > 1 ? `, _ -> ${otherwise}` : ""} }`;
  };
  return eachForm(forms, against, bare);
}

function shown(form: Form, parts: readonly string[]): string {
  return parts.length === 0 ? `"${form.name}"` : `\`${form.name}(${parts.join(", ")})\``;
}

function rank(forms: readonly Form[], subject: string): string {
  const arms = forms.map((form, at) => `${build(form, Array(form.fields.length).fill("_"))} -> ${at}`);
  return `match ${subject} { ${arms.join(", ")} }`;
}

// A type may have thousands of fields, so no writer nests once for each.
const WRITERS: Readonly<Record<string, Writer>> = {
  Eq(forms) {
    const fields = (pairs: string[][]): string => pairs.map(([a, b]) => `${a} == ${b}`).join(" && ") || "true";
    return `@equals (self, other: Self) -> bool = ${eachPair(forms, fields, "false", `${TAG} == ${STD}.tag_of(other)`)}`;
  },
  Comparable(forms) {
    const fields = (pairs: string[][]): string => {
      const orders = pairs.map(([a, b]) => `${STD}.Comparable.compare(${a}, ${b})`);
      const last = orders.pop() ?? `${STD}.Equal`;
      const steps = orders.map((order) => `match ${order} { ${STD}.Equal -> (), order -> break:order order };`);
      return steps.length === 0 ? last : `block:order { ${steps.join(" ")} ${last} }`;
    };
    const ranks = `let by_variant = ${STD}.Comparable.compare(${rank(forms, "self")}, ${rank(forms, "other")})`;
    const order = eachPair(forms, fields, "by_variant", "by_variant");
    return `@compare (self, other: Self) -> ${STD}.Ordering = ${forms.length > 1 ? `{ ${ranks}; ${order} }` : order}`;
  },
  Hashable(forms) {
    const mixed = (seed: string, value: string): string => `${STD}.mix_hash(${seed}, ${STD}.Hashable.hash(${value}))`;
    const hash = (_: Form, values: string[], at: number): string =>
      values.length < 3
        ? values.reduce(mixed, `${at + 1}`)
        : `{ let seed = ${at + 1}; ${values.map((value) => `seed = ${mixed("seed", value)};`).join(" ")} seed }`;
    return `@hash (self) -> int = ${eachForm(forms, hash)}`;
  },
  Clone(forms) {
    const cloned = (value: string): string => `${STD}.Clone.clone(${value})`;
    return `@clone (self) -> Self = ${eachForm(forms, (form, values) => build(form, values.map(cloned)), "self")}`;
  },
  Printable(forms) {
    const printed = (value: string): string => `{${value}}`;
    return `@to_str (self) -> str = ${eachForm(forms, (form, values) => shown(form, values.map(printed)), TAG)}`;
  },
  Debug(forms) {
    const text = (form: Form, values: string[]): string => {
      const parts = values.map((value) => `{${STD}.Debug.debug(${value})}`);
      if (form.kind !== "struct" || parts.length === 0) return shown(form, parts);
      return `\`${form.name} {{ ${parts.map((part, at) => `${form.fields[at]}: ${part}`).join(", ")} }}\``;
    };
    return `@debug (self) -> str = ${eachForm(forms, text, TAG)}`;
  },
  Default([form]) {
    return `@default () -> Self = ${build(form, Array(form.fields.length).fill(`${STD}.Default.default()`))}`;
  },
};

export const DERIVABLE: readonly string[] = [...Object.keys(WRITERS), ...JSON_WRITERS.keys()];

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

function insertDefaults(impl: Ast.ImplDeclaration, { forms }: JsonLayout): void {
  const written = new Map(forms.flatMap(({ members }) => members.map((one) => [one.fallback, one.written] as const)));
  for (const node of impl.members.flatMap((member) =>
    member.kind === "function" && member.body ? findAll(member.body, "name") : [],
  )) {
    const result = written.get(node.name);
    if (result) Object.assign(node, { kind: "block", statements: [], result });
  }
}

export function derivedImpls(
  checker: Checker,
  module: Module,
  declaration: Ast.TypeDeclaration,
): Ast.ImplDeclaration[] {
  const symbol = lookupTypePath(module, [declaration.name]);
  if (symbol?.kind !== "type" || symbol.declaration !== declaration) return [];
  const traits = requested(checker, declaration);
  const derivesJson = traits.some(({ text }) => JSON_WRITERS.has(text));
  checkInnerAttributes(checker, declaration, derivesJson);
  const layout = derivesJson ? jsonLayoutOf(checker, declaration) : undefined;
  return traits.flatMap(({ text: trait, span }) => {
    if (!DERIVABLE.includes(trait)) {
      const near = trait === "Json" ? "derive `Serialize` and `Deserialize`" : didYouMean(trait, DERIVABLE);
      const help = near ?? `write the impl by hand; only ${quoted(DERIVABLE)} can be derived`;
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
    const json = layout && JSON_WRITERS.get(trait)?.(layout);
    const method = json ?? WRITERS[trait](formsOf(declaration));
    const impl = parseImpl(`impl ${subject}: ${json ? JSON_ALIAS : STD}.${trait} { ${method} }`, span);
    if (layout && json) insertDefaults(impl, layout);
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
  const derived = Object.keys(WRITERS).map((trait) => {
    const generics = fields.map((field) => `${field}: ${trait}`).join(", ");
    return parseImpl(
      `impl<${generics}> (${fields.join(", ")},): ${trait} { ${WRITERS[trait]([{ name: "", kind: "tuple", fields }])} }`,
      cause,
    );
  });
  return [...derived, measured];
}
