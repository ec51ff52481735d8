/** A module's types and traits, as TypeScript declares them. */
import type * as t from "@babel/types";
import { type Checker, isCapability, type TraitDef, type TypeDef } from "../../check/index.ts";
import { attributeText, findAttribute } from "../../resolve/index.ts";
import { type Doc, memberDoc } from "../../syntax/index.ts";
import { docOf, jsDoc } from "../docs.ts";
import type { Definition, Links } from "../links.ts";
import { commented, identifier, nameOrString, stringLiteral } from "../nodes.ts";
import { applied, definitionOf, type Generic, type Slot, type Ts } from "./model.ts";
import { literalOf, propertySignature, type TypeWriter } from "./nodes.ts";
import type { Structures } from "./structure.ts";
import { foreignHead, Translator } from "./translate.ts";

export class DefinitionWriter {
  constructor(
    private readonly checker: Checker,
    private readonly links: Links,
    private readonly structures: Structures,
    private readonly types: TypeWriter,
  ) {}

  /** A private type is exported too, under a name with a `$`, since another module's signature may come to mention it. */
  write(def: Definition): t.Statement[] {
    this.types.nextDeclaration();
    const doc = docOf(def);
    const node = "shape" in def ? this.ofType(def, doc) : this.ofTrait(def);
    const isSplit = "shape" in def && def.shape().kind === "struct";
    const item = commented(this.links.exported(node, def), jsDoc(isSplit ? { ...doc, members: new Map() } : doc));
    return "shape" in def || !isCapability(this.checker, def) ? [item] : [item, this.provider(def)];
  }

  private provider(trait: TraitDef): t.Statement {
    const type = this.structures.providerOf(trait);
    const id = identifier(this.links.names.claim(`${trait.name}$Provider`));
    const declaration: t.Declaration =
      type.kind === "structure"
        ? {
            type: "TSInterfaceDeclaration",
            id,
            body: { type: "TSInterfaceBody", body: this.members(trait, type.fields) },
          }
        : { type: "TSTypeAliasDeclaration", id, typeAnnotation: this.types.type(type) };
    const value = `* What \`withCapability("${trait.name}", provider, action)\` takes. `;
    return commented({ type: "ExportNamedDeclaration", declaration, specifiers: [] }, { type: "CommentBlock", value });
  }

  private ofType(def: TypeDef, doc: Doc): t.Declaration {
    const { generics, fields, inner } = this.structures.body(def);
    const translator = new Translator(this.checker);
    const defaults = def.params
      .filter(({ constType }) => !constType)
      .map((param) => param.default && translator.type(param.default()));
    const header = {
      id: identifier(this.links.typeName(def)),
      typeParameters: this.types.parameters(generics, defaults),
    };
    if (fields) {
      const written = def.symbol?.declaration.body;
      const body = fields.map(({ name, type, optional }, at) => {
        const span = written?.kind === "struct" ? written.fields[at]?.name?.span : undefined;
        return commented(
          { ...propertySignature(name, this.types.type(type)), optional },
          jsDoc(memberDoc(doc, name, span)),
        );
      });
      return { type: "TSInterfaceDeclaration", ...header, body: { type: "TSInterfaceBody", body } };
    }
    const type = inner
      ? this.newtype(def, inner, generics)
      : (this.union(applied(def, ...generics)) ?? this.opaque(def, generics));
    return { type: "TSTypeAliasDeclaration", ...header, typeAnnotation: type };
  }

  private union(sum: Ts): t.TSType | undefined {
    const types = this.structures.tagsOf(sum)?.map((tag) => {
      const fields = (this.structures.fieldsOf(sum, tag) ?? []).map(({ name, type }) =>
        propertySignature(name, this.types.type(type)),
      );
      return literalOf([tagSignature(tag), ...fields]);
    });
    return types && (types.length === 1 ? types[0] : { type: "TSUnionType", types });
  }

  private newtype(def: TypeDef, inner: Ts, generics: readonly Generic[]): t.TSType {
    // TypeScript refuses `type Chain = Option<Chain>`, but takes the union that it stands for.
    const isCircular = (type: Ts): boolean =>
      type.kind === "applied" && definitionOf(type) !== undefined && (type.head === def || type.args.some(isCircular));
    const written = (isCircular(inner) && this.union(inner)) || this.types.type(inner);
    return { type: "TSIntersectionType", types: [written, this.brand(def, generics)] };
  }

  /** No value has this property. It is no `unique symbol`, so that two copies of a declaration agree. */
  private brand({ name }: TypeDef, generics: readonly Generic[]): t.TSType {
    const mark: t.TSType =
      generics.length > 0
        ? this.types.type(applied("tuple", ...generics))
        : { type: "TSLiteralType", literal: { type: "BooleanLiteral", value: true } };
    return literalOf([propertySignature(`$is${name}`, mark)]);
  }

  /** `#js("Name", from: "module")` on an opaque type names its type in the runtime. */
  private opaque(def: TypeDef, generics: readonly Generic[]): t.TSType {
    const head = foreignHead(def);
    if (head) return this.types.type(applied(head, ...generics));
    const binding = def.symbol && findAttribute(def.symbol.declaration, "js");
    const name = attributeText(binding);
    if (name === undefined) return this.brand(def, generics);
    return this.types.reference(
      identifier(this.links.runtimeTypeName(attributeText(binding, "from") ?? "core", name, `$${name}`)),
      generics,
    );
  }

  private members(trait: TraitDef, fields: readonly Slot[]): t.TSTypeElement[] {
    return fields.map(({ name, type }): t.TSTypeElement => {
      const method = trait.methods.get(name);
      if (type.kind !== "callable") return propertySignature(name, this.types.type(type));
      const signature = this.types.signature(type);
      // Unquoted, `new()` would declare a constructor.
      const key = name === "new" ? stringLiteral(name) : nameOrString(name);
      const names = new Map(type.params.map((param, at) => [param.name, signature.parameters[at].name]));
      return commented(
        { type: "TSMethodSignature", kind: "method", key, computed: false, ...signature },
        jsDoc(method && docOf(method), names),
      );
    });
  }

  private ofTrait(trait: TraitDef): t.Declaration {
    const { generics, fields = [], parents = [] } = this.structures.body(trait);
    const typeParameters = this.types.parameters(generics);
    const body = this.members(trait, fields);
    const heritage = parents.flatMap((parent): t.TSExpressionWithTypeArguments[] => {
      const node = this.types.type(parent);
      return node.type === "TSTypeReference"
        ? [{ type: "TSExpressionWithTypeArguments", expression: node.typeName, typeParameters: node.typeParameters }]
        : [];
    });
    const id = identifier(this.links.typeName(trait));
    return {
      type: "TSInterfaceDeclaration",
      id,
      typeParameters,
      extends: heritage,
      body: { type: "TSInterfaceBody", body },
    };
  }
}

export function tagSignature(tag: string): t.TSPropertySignature {
  return propertySignature("$tag", { type: "TSLiteralType", literal: stringLiteral(tag) });
}
