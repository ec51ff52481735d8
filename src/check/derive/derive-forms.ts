/** The ways to build a value of a type, as pieces of Ori source for derived impls. */

import type { Ast } from "../../syntax/index.ts";
import { payloadName } from "../model/definitions.ts";

/** A struct, a variant, a newtype or a tuple: one way to build a value. */
export interface Form {
  readonly name: string;
  readonly kind: "struct" | "variant" | "newtype" | "tuple";
  readonly fields: readonly string[];
}

export function formsOf({ name, body }: Ast.TypeDeclaration): Form[] {
  if (body.kind === "newtype") return [{ name: name.text, kind: "newtype", fields: ["inner"] }];
  if (body.kind === "struct") return [{ name: name.text, kind: "struct", fields: body.fields.map(payloadName) }];
  return body.variants.map((variant) => ({
    name: variant.name.text,
    kind: "variant",
    fields: variant.fields.map(payloadName),
  }));
}

/** Serves as a pattern too, given names for `values`. */
export function build({ name, kind, fields }: Form, values: readonly string[]): string {
  if (kind === "struct") return `Self { ${fields.map((field, at) => `${field}: ${values[at]}`).join(", ")} }`;
  if (kind === "tuple") return `(${values.join(", ")},)`;
  const head = kind === "variant" ? `Self.${name}` : "Self";
  return fields.length === 0 ? head : `${head}(${values.join(", ")})`;
}

export function namesFor(form: Form, prefix: string): string[] {
  return form.fields.map((field) => `${prefix}_${field}`);
}

/** A `match` on `self` with an arm for each form. With `bare`, that one arm serves all variants without a payload. */
export function eachForm<One extends Form>(
  forms: readonly One[],
  body: (form: One, values: string[], at: number) => string,
  bare?: string,
): string {
  const sharesArm = bare !== undefined && forms.filter(({ fields }) => fields.length === 0).length > 1;
  const arms = forms.flatMap((form, at) => {
    const values = namesFor(form, "own");
    return sharesArm && values.length === 0 ? [] : [`${build(form, values)} -> ${body(form, values, at)}`];
  });
  if (sharesArm && arms.length === 0) return bare;
  return `match self { ${[...arms, ...(sharesArm ? [`_ -> ${bare}`] : [])].join(", ")} }`;
}
