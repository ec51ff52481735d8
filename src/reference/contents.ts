/** What a module offers to those who import it, with its doc comments. */
import type { Span } from "../diagnostics/index.ts";
import { attributeText, findAttribute, lookupTypePath, type Module } from "../resolve/index.ts";
import { type Ast, type Doc, docAbove, docAtTop, memberDoc } from "../syntax/index.ts";
import {
  associatedSignature,
  capsetSignature,
  constantSignature,
  functionSignature,
  genericOf,
  type Hides,
  implSignature,
  traitSignature,
  typeSignature,
  written,
} from "./signatures.ts";

export interface Item {
  readonly name: Ast.Name;
  readonly signature: string;
  readonly doc: Doc;
  /** Sentences that follow from the declaration, such as a method's other names. */
  readonly notes: readonly string[];
}

/** A type or a trait that is declared here, or a type from elsewhere that gets methods or impls here. */
export interface Section {
  readonly title: string;
  item?: Item;
  /** The traits that it implements, by the conditions under which it does. */
  readonly traits: Map<string, string[]>;
  /** By the header of their impl. A trait's own are under "". */
  readonly members: Map<string, Item[]>;
}

export interface Contents {
  readonly doc: Doc;
  readonly constants: readonly Item[];
  readonly functions: readonly Item[];
  readonly sections: readonly Section[];
  /** What `pub use` passes on, by where it comes from. */
  readonly passedOn: ReadonlyMap<string, readonly string[]>;
}

export function isBlank({ text, members, panics, examples }: Doc): boolean {
  return text.length + members.size + panics.length + examples.length === 0;
}

function itemOf(
  { name, attributes }: Ast.Modifiers & { name: Ast.Name },
  signature: string,
  notes: string[] = [],
): Item {
  return { name, signature, doc: docAbove(name.span, attributes), notes };
}

function functionItem(clauses: readonly Ast.FunctionDeclaration[], hides: Hides, notes: string[] = []): Item {
  const aliases = clauses[0].attributes.flatMap((one) => (one.name === "alias" && attributeText(one)) || []);
  const others = [...new Set(aliases.map((alias) => `\`${alias.split("/")[0]}\``))];
  const spelt = others.length > 0 ? [`Also spelt ${others.join(", ")}.`] : [];
  return itemOf(clauses[0], functionSignature(clauses, hides), [...spelt, ...notes]);
}

function membersOf(members: readonly Ast.Member[], hides: Hides, isOfTrait: boolean): Item[] {
  const names = [...new Set(members.map(({ name }) => name.text))].filter((name) => !hides(name));
  return names.map((name) => {
    const named = members.filter((member) => member.name.text === name);
    if (named[0].kind === "associatedType") return itemOf(named[0], associatedSignature(named[0]));
    const clauses = named.filter((member) => member.kind === "function");
    return functionItem(clauses, hides, isOfTrait && clauses[0].body ? ["It has a default."] : []);
  });
}

/** A field or a variant may have a comment of its own. */
function typeItem(declaration: Ast.TypeDeclaration, hides: Hides): Item {
  const item = itemOf(declaration, typeSignature(declaration, hides));
  const { body } = declaration;
  const members = new Map<string, string>();
  for (const { name } of body.kind === "struct" ? body.fields : body.kind === "sum" ? body.variants : []) {
    const text = name && !hides(name.text) ? memberDoc(item.doc, name.text, name.span).text.join(" ") : "";
    if (name && text !== "") members.set(name.text, text);
  }
  return { ...item, doc: { ...item.doc, members } };
}

/** The impls for `[T]` and `[(A, B)]` belong together, and so do those for `Box<T>` and `Box<int>`. */
function titleOf({ subject, generics }: Ast.ImplDeclaration): string {
  if (subject.kind === "list") return subject.capacity ? "[T, max N]" : "[T]";
  if (subject.kind === "map") return "{K: V}";
  const title = subject.kind === "named" ? subject.path.map(({ text }) => text).join(".") : written(subject);
  return generics.some(({ name }) => name.text === title) ? "impl<T> T" : title;
}

/** The prelude's iterators are one private type, which programs know by the names of two traits. */
const ITERATOR = "Iter";

function isPrivate(module: Module, type: Ast.Type | undefined): boolean {
  if (type?.kind !== "named") return false;
  const symbol = lookupTypePath(module, type.path);
  if (!symbol || symbol.kind === "lost" || symbol.kind === "alias") return false;
  const isIterator = symbol.module.standardName !== undefined && symbol.name.text === ITERATOR;
  return !isIterator && !symbol.module.types.get(symbol.name.text)?.public;
}

/** The prelude's `int__max` is `int.max`. */
const ASSOCIATED = /^(\w+?)__(\w+)$/;

function byPosition(left: { span: Span }, right: { span: Span }): number {
  return left.span.start - right.span.start;
}

export function contentsOf(module: Module): Contents {
  const hides: Hides = (name) => module.standardName !== undefined && name.startsWith("__");
  const sections = new Map<string, Section>();
  const sectionOf = (title: string): Section => {
    const section = sections.get(title) ?? { title, traits: new Map(), members: new Map() };
    sections.set(title, section);
    return section;
  };
  const append = <Value>(groups: Map<string, Value[]>, key: string, values: readonly Value[]): void => {
    if (values.length > 0) groups.set(key, [...(groups.get(key) ?? []), ...values]);
  };
  const addImpl = (impl: Ast.ImplDeclaration): void => {
    if (isPrivate(module, impl.subject) || isPrivate(module, impl.trait) || (impl.kind === "extend" && !impl.public))
      return;
    const section = sectionOf(titleOf(impl));
    const members = membersOf(impl.members, hides, false);
    const conditions = [
      ...impl.generics.filter(({ bounds }) => bounds.length > 0).map(genericOf),
      ...impl.where.map(written),
    ];
    const isGeneral =
      impl.subject.kind !== "named" ||
      impl.subject.args.every((arg) => impl.generics.some(({ name }) => name.text === written(arg)));
    const scope = [...(isGeneral ? [] : [`Self == ${written(impl.subject)}`]), ...conditions].join(", ");
    if (impl.trait) append(section.traits, scope, [written(impl.trait)]);
    append(section.members, implSignature(impl), impl.trait ? members.filter(({ doc }) => !isBlank(doc)) : members);
  };

  const constants: Item[] = [];
  const passedOn = new Map<string, string[]>();
  for (const declaration of module.declarations) {
    if (declaration.kind === "impl" || declaration.kind === "extend") addImpl(declaration);
    else if (declaration.kind === "constant") {
      const item = itemOf(declaration, constantSignature(declaration));
      const [, type, name] = (module.prelude ? undefined : ASSOCIATED.exec(declaration.name.text)) ?? [];
      if (type) append(sectionOf(type).members, "", [{ ...item, signature: `${type}.${name}` }]);
      else if (declaration.public) constants.push(item);
    } else if (!declaration.public) continue;
    else if (declaration.kind === "type") {
      const section = sectionOf(declaration.name.text);
      section.item = typeItem(declaration, hides);
      const derives = findAttribute(declaration, "derive")?.args.map(({ value }) => written(value)) ?? [];
      append(section.traits, "", [...derives, ...declaration.derives.map(written)]);
    } else if (declaration.kind === "trait") {
      const section = sectionOf(declaration.name.text);
      const hasDefault = [...module.defaults].some(
        ([trait, entry]) => trait.declaration === declaration && entry.public,
      );
      section.item = itemOf(
        declaration,
        traitSignature(declaration),
        hasDefault ? ["Importing it binds its default provider."] : [],
      );
      append(section.members, "", membersOf(declaration.members, hides, true));
    } else if (declaration.kind === "capset")
      sectionOf(declaration.name.text).item = itemOf(declaration, capsetSignature(declaration));
    else if (declaration.kind === "use") {
      const names = declaration.names?.map(({ name, alias }) => (alias ?? name).text) ?? [];
      append(passedOn, declaration.from.path, declaration.alias ? [declaration.alias.text] : names);
    }
  }

  const functions = module.functions
    .filter(({ name, clauses, extern }) => (clauses[0].public || extern?.public) && !hides(name.text))
    .sort((left, right) => byPosition(left.name, right.name))
    .map(({ clauses }) => functionItem(clauses, hides));
  return { doc: docAtTop(module.file), constants, functions, sections: [...sections.values()], passedOn };
}

export function itemsIn({ constants, functions, sections }: Contents): Item[] {
  const ofSection = ({ item, members }: Section): Item[] => [...(item ? [item] : []), ...[...members.values()].flat()];
  return [...constants, ...functions, ...sections.flatMap(ofSection)];
}
