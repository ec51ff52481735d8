/** TypeScript's types as Babel nodes. */
import type * as t from "@babel/types";
import type { Links } from "../links.ts";
import { Names, TYPE_KEYWORDS } from "../names.ts";
import { compact, identifier, nameOrString, stringLiteral } from "../nodes.ts";
import type { Applied, Callable, Generic, Slot, Ts } from "./model.ts";

const KEYWORDS = {
  number: "TSNumberKeyword",
  bigint: "TSBigIntKeyword",
  string: "TSStringKeyword",
  boolean: "TSBooleanKeyword",
  void: "TSVoidKeyword",
  never: "TSNeverKeyword",
  unknown: "TSUnknownKeyword",
  trusted: "TSUnknownKeyword",
} as const;

export function annotation(type: t.TSType): t.TSTypeAnnotation {
  return { type: "TSTypeAnnotation", typeAnnotation: type };
}

export function propertySignature(name: string, type: t.TSType, readonly = true): t.TSPropertySignature {
  return {
    type: "TSPropertySignature",
    key: nameOrString(name),
    computed: false,
    readonly,
    typeAnnotation: annotation(type),
  };
}

export function literalOf(members: t.TSTypeElement[]): t.TSTypeLiteral {
  return compact({ type: "TSTypeLiteral", members });
}

/** A parameter can be left out only if those after it can. Before a required one, it takes `undefined`. */
function canOmit(params: readonly Slot[], at: number): boolean {
  return params.slice(at).every(({ optional }) => optional);
}

/** Writes the types of one module. */
export class TypeWriter {
  /** What each type parameter is called in the declaration being written. */
  private readonly generics = new Map<string, string>();
  private inUse = new Set<string>();
  /** Names that are kept from the module's imports, which they would hide or be hidden by. */
  private readonly keptForGenerics = new Set<string>();
  private readonly keptForLibrary = new Set<string>();

  constructor(private readonly links: Links) {}

  /** Frees the names of the last declaration's type parameters. */
  nextDeclaration(): void {
    this.generics.clear();
    this.inUse = new Set();
  }

  type(type: Ts): t.TSType {
    switch (type.kind) {
      case "generic":
        return this.reference(identifier(this.genericName(type)));
      case "applied":
        return this.applied(type);
      case "structure":
        return literalOf(
          type.fields.map((field) => propertySignature(field.name, this.type(field.type), !type.writable)),
        );
      case "callable":
        return { type: "TSFunctionType", ...this.signature(type) };
    }
  }

  signature({ generics, params, result }: Callable): {
    typeParameters?: t.TSTypeParameterDeclaration;
    parameters: t.Identifier[];
    typeAnnotation: t.TSTypeAnnotation;
  } {
    const names = new Names();
    return {
      typeParameters: this.parameters(generics),
      parameters: params.map(({ name }, at) => ({ ...identifier(names.claim(name)), ...this.parameter(params, at) })),
      typeAnnotation: annotation(this.type(result)),
    };
  }

  parameter(params: readonly Slot[], at: number): Pick<t.Identifier, "optional" | "typeAnnotation"> {
    const optional = canOmit(params, at);
    const type = this.type(params[at].type);
    const takesUndefined = params[at].optional && !optional;
    return {
      optional,
      typeAnnotation: annotation(
        takesUndefined ? { type: "TSUnionType", types: [type, { type: "TSUndefinedKeyword" }] } : type,
      ),
    };
  }

  parameters(
    generics: readonly Generic[],
    defaults: readonly (Ts | undefined)[] = [],
  ): t.TSTypeParameterDeclaration | undefined {
    const params = generics.map((generic, at): t.TSTypeParameter => {
      const fallback = generics.every((_, later) => later < at || defaults[later]) ? defaults[at] : undefined;
      return { type: "TSTypeParameter", name: this.genericName(generic), default: fallback && this.type(fallback) };
    });
    return params.length > 0 ? { type: "TSTypeParameterDeclaration", params } : undefined;
  }

  arguments(args: readonly Ts[]): t.TSTypeParameterInstantiation | undefined {
    return args.length > 0
      ? { type: "TSTypeParameterInstantiation", params: args.map((arg) => this.type(arg)) }
      : undefined;
  }

  reference(typeName: t.TSEntityName, args: readonly Ts[] = []): t.TSTypeReference {
    return { type: "TSTypeReference", typeName, typeParameters: this.arguments(args) };
  }

  private applied({ head, args }: Applied): t.TSType {
    const readonly = (type: t.TSType): t.TSType => ({
      type: "TSTypeOperator",
      operator: "readonly",
      typeAnnotation: type,
    });
    if (typeof head === "object") return this.reference(identifier(this.links.typeName(head)), args);
    switch (head) {
      case "Int":
        return this.reference(identifier(this.links.runtimeTypeName("core", "Int", "Int")));
      case "list":
      case "array": {
        const array: t.TSType = { type: "TSArrayType", elementType: this.type(args[0]) };
        return head === "list" ? readonly(array) : array;
      }
      case "tuple":
      case "arguments": {
        const tuple: t.TSType = { type: "TSTupleType", elementTypes: args.map((arg) => this.type(arg)) };
        return head === "tuple" ? readonly(tuple) : tuple;
      }
      case "orIterable":
        return { type: "TSUnionType", types: [this.type(args[0]), this.library("Iterable", args.slice(1))] };
      case "andIterable": {
        // An iterator, which has two parameters, may suspend. A range does not.
        const kinds =
          args[0].kind === "applied" && args[0].args.length > 1 ? ["Iterable", "AsyncIterable"] : ["Iterable"];
        return {
          type: "TSIntersectionType",
          types: [this.type(args[0]), ...kinds.map((kind) => this.library(kind, args.slice(1)))],
        };
      }
      case "orBytes":
        return { type: "TSUnionType", types: [this.type(args[0]), this.library("Uint8Array", [])] };
      case "orName": {
        const names = ["int", "float", "str", "bool"].map(
          (name): t.TSType => ({ type: "TSLiteralType", literal: stringLiteral(name) }),
        );
        return { type: "TSUnionType", types: [this.type(args[0]), ...names] };
      }
      case "eventual":
        return { type: "TSUnionType", types: [this.type(args[0]), this.library("Promise", args)] };
      default:
        return head in KEYWORDS ? { type: KEYWORDS[head as keyof typeof KEYWORDS] } : this.library(head, args);
    }
  }

  /** An Ori module may well have a `Promise` of its own. */
  private library(name: string, args: readonly Ts[]): t.TSType {
    if (this.links.names.has(name) && !this.keptForLibrary.has(name))
      return this.reference({ type: "TSQualifiedName", left: identifier("globalThis"), right: identifier(name) }, args);
    this.links.names.reserve(name);
    this.keptForLibrary.add(name);
    return this.reference(identifier(name), args);
  }

  private genericName({ key, name: wish }: Generic): string {
    const known = this.generics.get(key);
    if (known) return known;
    const isTaken = (name: string): boolean =>
      this.inUse.has(name) ||
      TYPE_KEYWORDS.has(name) ||
      (this.links.names.has(name) && !this.keptForGenerics.has(name));
    const base = new Names().claim(wish);
    let name = base;
    for (let suffix = 2; isTaken(name); suffix++) name = `${base}${suffix}`;
    this.links.names.reserve(name);
    this.keptForGenerics.add(name);
    this.inUse.add(name);
    this.generics.set(key, name);
    return name;
  }
}
