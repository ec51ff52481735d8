import type { Ast } from "../syntax/index.ts";
import { findAttribute } from "./attributes.ts";

export function isConverting(declaration: Ast.Declaration | undefined): boolean {
  return declaration?.kind === "extern" && findAttribute(declaration, "convert") !== undefined;
}

/** A type in an `extern` block is an opaque type that stays on its thread, and an impl whose methods have no bodies. */
export function declarationsOf(type: Ast.ExternType, extern: Ast.ExternDeclaration): Ast.Declaration[] {
  const { span, name, generics, members, foreignName } = type;
  const reference = (to: Ast.Name, args: readonly Ast.Type[] = []): Ast.Type => ({
    kind: "named",
    span: to.span,
    path: [to],
    args,
  });
  const shared = { span, generics, where: [], public: type.public || extern.public, extern };
  const attributes = ["opaque", "not_sendable"].map((mark) => ({ span: name.span, name: mark, args: [] }));
  const subject = reference(
    name,
    generics.map((generic) => reference(generic.name)),
  );
  const params = generics.map((generic) => ({ ...generic, default: undefined }));
  return [
    { ...shared, kind: "type", name, attributes, derives: [], body: { kind: "struct", fields: [] }, foreignName },
    { ...shared, kind: "impl", generics: params, attributes: [], public: false, subject, members },
  ];
}
