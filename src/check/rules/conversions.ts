/** What `#convert` makes of a type, as far as the checker and the lowering must agree on it. */
import { didYouMean, quoted } from "../../diagnostics/index.ts";
import { attributeText, findAttribute, isConverting, type Module } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { contentsOf } from "../items/contents.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, TypeDef } from "../model/definitions.ts";
import { partsOf, resolved, type Type } from "../model/types.ts";

type Spelled = Readonly<{ attributes: readonly Ast.Attribute[]; name?: Ast.Name }>;

export function converts(def: FunctionDef): boolean {
  return isConverting(def.extern);
}

export function isExternType(type: Type): boolean {
  const head = resolved(type);
  return head.kind === "named" && head.def.symbol?.declaration.extern !== undefined;
}

/** Whether converting a value of the type depends on what a type parameter stands for. An extern type is never looked into. */
export function isOpenToConversion(type: Type): boolean {
  const head = resolved(type);
  if (head.kind === "param") return !head.constType;
  return head.kind === "projection" || (!isExternType(head) && partsOf(head).some(isOpenToConversion));
}

/** What JavaScript calls a field or a variant, if not by its own name. */
export function spellingOf({ attributes }: Spelled): string | undefined {
  const renamed = (attribute: string): (string | undefined)[] =>
    attributes.map((one) => (one.name === attribute ? attributeText(one, "rename") : undefined));
  return [...renamed("convert"), ...renamed("json")].find((text) => text !== undefined);
}

/** Whether a sum type's values are bare in JavaScript: a name as a string, or a payload by itself. */
export function isUntagged(declaration: Ast.TypeDeclaration): boolean {
  const { body } = declaration;
  if (body.kind !== "sum") return false;
  return (
    findAttribute(declaration, "convert") !== undefined || body.variants.every(({ fields }) => fields.length === 0)
  );
}

export function checkConvertAttributes({ report }: Checker, declaration: Ast.TypeDeclaration): void {
  const { body } = declaration;
  const variants = body.kind === "sum" ? body.variants : [];
  const whole = findAttribute(declaration, "convert");
  if (
    whole &&
    (body.kind !== "sum" || whole.args.map(({ value }) => value.kind === "name" && value.name).join() !== "untagged")
  )
    report("attribute", whole.span, "on a type, only a sum type's `#convert(untagged)` has a meaning", {
      help: "a bare `#convert` goes above an `extern` block",
    });
  for (const { name, fields } of whole ? variants : [])
    if (fields.length > 1)
      report("attribute", name.span, `\`${name.text}\` has several fields, so it cannot do without its tag`, {
        help: "put them in a struct",
      });
  const groups: (readonly Spelled[])[] = [
    variants,
    ...(body.kind === "struct" ? [body] : variants).map(({ fields }) => fields),
  ];
  for (const group of groups) {
    const seen = new Set<string>();
    for (const part of group) {
      const attribute = findAttribute({ ...part, public: false }, "convert");
      if (attribute && (attribute.args.length !== 1 || attributeText(attribute, "rename") === undefined)) {
        const help = didYouMean(attribute.args[0]?.label?.text ?? "", ["rename"]) ?? 'write `#convert(rename: "name")`';
        report("attribute", attribute.span, "on a field or a variant, `#convert` takes `rename:` and a string", {
          help,
        });
      }
      const spelling = spellingOf(part) ?? part.name?.text;
      const isRenamed = group.some((one) => one.attributes.some(({ name }) => name === "convert"));
      if (part.name && spelling !== undefined && isRenamed && seen.size === seen.add(spelling).size)
        report("attribute", part.name.span, `the name ${quoted([spelling])} would be used twice in JavaScript`, {
          help: "give one of them another",
        });
    }
  }
}

const hostTypes = new WeakMap<Module, ReadonlySet<TypeDef>>();

function findHostTypes(checker: Checker, module: Module): ReadonlySet<TypeDef> {
  const found = new Set<TypeDef>();
  const visit = (type: Type): void => {
    const head = resolved(type);
    for (const part of partsOf(head)) visit(part);
    if (head.kind !== "named" || head.def.symbol?.module !== module || found.has(head.def)) return;
    found.add(head.def);
    const shape = head.def.shape();
    if (shape.kind === "struct") for (const field of shape.fields) visit(field.type);
  };
  for (const def of contentsOf(checker, module).functions) {
    if (!def.extern || converts(def)) continue;
    const { params, result } = def.header();
    visit(result);
    for (const { type } of params) if (resolved(type).kind === "function") visit(type);
  }
  return found;
}

/** Whether an extern beside the type's declaration, with no `#convert`, may give an object of a class for it. */
export function isHostType(checker: Checker, def: TypeDef): boolean {
  const module = def.symbol?.module;
  if (!module || module.standardName) return false;
  const known = hostTypes.get(module) ?? findHostTypes(checker, module);
  hostTypes.set(module, known);
  return known.has(def);
}
