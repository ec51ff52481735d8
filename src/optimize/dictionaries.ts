import { callRuntime, type Declaration } from "../lower/index.ts";

/** Hands a module's own dictionary to the runtime's `dictionary`. Other passes read its methods, so this comes last. */
export function withInlinableMethods(declaration: Declaration): Declaration {
  if (declaration.kind !== "constant") return declaration;
  const { value } = declaration;
  if (value.kind !== "object" || !value.dictionary || value.fields.length === 0) return declaration;
  return { ...declaration, value: { ...callRuntime("dictionary", [value]), dictionary: value.dictionary } };
}
