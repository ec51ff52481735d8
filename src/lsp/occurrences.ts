/** Every name in a file, with what it stands for. */
import {
  contentsOf,
  type FunctionDef,
  named,
  PRIMITIVES,
  type Referent,
  type TraitDef,
  variantNamed,
} from "../check/index.ts";
import { type Span, spanContains } from "../diagnostics/index.ts";
import { lookupTypePath, lookupValue, type Module } from "../resolve/index.ts";
import { type Ast, walk } from "../syntax/index.ts";
import {
  associatedTypeEntity,
  constantEntity,
  type Entity,
  fieldEntity,
  functionEntity,
  nameOfParameter,
  parameterEntity,
  typeEntity,
  typeParameterEntity,
  valueEntity,
  variableEntity,
  variantEntity,
} from "./entities.ts";
import { touches } from "./positions.ts";
import type { Program } from "./program.ts";

export interface Occurrence extends Span {
  /** The entity's name, or an alias of it. */
  readonly text: string;
  readonly entity: Entity;
  /** In `Box { width }` and `f(factor:)` one word is both a label and a use. */
  readonly role: "declaration" | "use" | "label";
}

const indexes = new WeakMap<Module, readonly Occurrence[]>();

/** In reading order, with a label before the use that shares its word. */
export function occurrencesIn(program: Program, module: Module): readonly Occurrence[] {
  const found = indexes.get(module) ?? new Indexer(program, module).index();
  indexes.set(module, found);
  return found;
}

export function occurrencesAt(program: Program, module: Module, offset: number): Occurrence[] {
  // The cursor may stand on the sigil before a name.
  const at = /[@$]/.test(module.file.text.charAt(offset)) ? offset + 1 : offset;
  return occurrencesIn(program, module).filter((one) => touches(one, at));
}

/** What may come before a name in the span that the checker gives for it. */
const LEAD_IN = /[\s(]*(?:(?:mut|sink|out) +(?=[\w$]))?\$?/y;

/** Undefined for a name that the compiler made up, which is not written where its span says. */
function locate({ text, span }: Ast.Name): Span | undefined {
  const { file } = span;
  const isAt = (at: number): boolean =>
    file.text.startsWith(text, at) && !/\w/.test(file.text.charAt(at + text.length));
  LEAD_IN.lastIndex = span.start;
  const start = isAt(span.start) ? span.start : span.start + (LEAD_IN.exec(file.text)?.[0].length ?? 0);
  return text && isAt(start) ? { file, start, end: start + text.length } : undefined;
}

/** `int` is a function too. */
const BUILT_IN = new Set([...PRIMITIVES.map(({ def }) => def.name), "void", "Self"]);

type Node = Ast.Expression | Ast.Pattern | Ast.Type | Ast.Constraint | Ast.Declaration;

class Indexer {
  private readonly words = new Map<number, Occurrence[]>();

  constructor(
    private readonly program: Program,
    private readonly module: Module,
  ) {}

  index(): Occurrence[] {
    const { program, module } = this;
    program.checkAlone(module);
    this.addDeclarations();
    for (const declaration of module.declarations) {
      this.addImports(declaration);
      // The variable that `with Http = mock` binds is named after the trait, and is one thing with it.
      walk(declaration, (node) => {
        if ("capability" in node) this.addPath(node.capability as Ast.Path);
      });
    }
    this.addRecords();
    for (const declaration of module.declarations)
      walk(declaration, (node) => this.addUnrecorded(node as Node, declaration));
    const rank = ({ role }: Occurrence): number => (role === "label" ? 0 : 1);
    return [...this.words.values()].flat().sort((a, b) => a.start - b.start || rank(a) - rank(b));
  }

  /** What the checker made up around a word, such as the `.iter()` of a list, comes later than the word, and is dropped. */
  private add(name: Ast.Name, entity: Entity | undefined, role: Occurrence["role"] = "use", isSeveral = false): void {
    const span = entity && name.span.file === this.module.file ? locate(name) : undefined;
    if (!span || !entity) return;
    const known = this.words.get(span.start) ?? [];
    const rivals = known.filter((other) => (other.role === "label") === (role === "label"));
    const isRival = ({ entity: other }: Occurrence): boolean =>
      other.family === entity.family || (!isSeveral && other.kind !== entity.kind);
    if (!rivals.some(isRival)) this.words.set(span.start, [...known, { ...span, text: name.text, entity, role }]);
  }

  private entityAt(name: Ast.Name): Entity | undefined {
    const span = name.span.file === this.module.file ? locate(name) : undefined;
    return span && this.words.get(span.start)?.findLast(({ role }) => role !== "label")?.entity;
  }

  private isKnown(name: Ast.Name): boolean {
    return this.words.has(locate(name)?.start ?? -1);
  }

  private addDeclarations(): void {
    const { program, module } = this;
    const { checker } = program;
    const declare = (name: Ast.Name | undefined, entity: Entity | undefined): void =>
      name && this.add(name, entity, "declaration");
    for (const [name] of program.table.of(module.file).typeParameters) declare(name, typeParameterEntity(name));
    for (const def of program.definitionsIn(module)) {
      if (def.kind === "constant") declare(def.symbol.name, constantEntity(checker, def));
      else
        for (const { name, params } of def.clauses) {
          declare(name, functionEntity(def));
          for (const param of params.map(nameOfParameter)) declare(param, param && parameterEntity(def, param.text));
        }
    }
    for (const { symbol, imported } of module.types.values())
      if (!imported && symbol.kind !== "lost") declare(symbol.name, typeEntity(symbol));
    const { types, traits } = contentsOf(checker, module);
    for (const def of types) {
      const [body, type] = [def.symbol?.declaration.body, named(def, def.params)];
      for (const { name } of body?.kind === "struct" ? body.fields : [])
        declare(name, name && fieldEntity(type, undefined, name.text));
      for (const { name, fields } of body?.kind === "sum" ? body.variants : []) {
        const variant = variantNamed(def, name.text);
        declare(name, variant && variantEntity(variant));
        for (const field of fields) declare(field.name, field.name && fieldEntity(type, variant, field.name.text));
      }
    }
    for (const trait of traits) this.addAssociatedTypes(trait, trait.symbol.declaration);
    for (const { trait, declaration, derived } of checker.impls.declaredIn(module))
      if (trait && !derived) this.addAssociatedTypes(trait.trait, declaration);
  }

  private addAssociatedTypes(trait: TraitDef, { members }: Readonly<{ members: readonly Ast.Member[] }>): void {
    for (const { kind, name } of members)
      if (kind === "associatedType") this.add(name, associatedTypeEntity(trait, name.text), "declaration");
    walk(members, (node) => {
      const [head, name] = node.kind === "named" ? (node as Ast.NamedType).path : [];
      if (name && head.text === "Self") this.add(name, associatedTypeEntity(trait, name.text));
    });
  }

  private addImports(declaration: Ast.Declaration): void {
    const { module, program } = this;
    const { checker } = program;
    if (declaration.kind === "extensionUse") {
      const methods = program.graph.modules
        .flatMap((other) => checker.impls.declaredIn(other))
        .flatMap((impl) => (impl.kind === "extension" ? [...impl.methods.values()] : []))
        .filter(({ clauses }) => module.extensions.has(clauses[0]));
      for (const name of declaration.methods)
        for (const def of methods) if (def.name === name.text) this.add(name, functionEntity(def));
    }
    if (declaration.kind !== "use") return;
    if (declaration.alias)
      this.add(declaration.alias, typeEntity(module.types.get(declaration.alias.text)?.symbol), "declaration");
    const source = program.sourceOf(module, declaration.from);
    for (const { name, alias } of (source && declaration.names) || []) {
      const variants = (source?.variants.get(name.text) ?? []).flatMap(
        ({ symbol }) => variantNamed(checker.typeDef(symbol), name.text) ?? [],
      );
      const entities = [
        typeEntity(source?.types.get(name.text)?.symbol),
        valueEntity(checker, source?.values.get(name.text)?.symbol),
        ...variants.map(variantEntity),
      ];
      for (const entity of entities)
        for (const word of alias ? [name, alias] : [name]) this.add(word, entity, "use", true);
    }
  }

  private addRecords(): void {
    const { names, calls } = this.program.table.of(this.module.file);
    for (const { span, target, args } of calls) {
      if (target.kind === "value") continue;
      // Which overload a name means is known only once the arguments are.
      if (
        target.kind === "function" &&
        this.module.values.get(target.def.name)?.symbol.kind === "overloads" &&
        !target.def.owner
      )
        this.add({ text: target.def.name, span }, functionEntity(target.def));
      for (const { label } of args) {
        if (!label) continue;
        const entity =
          target.kind === "function"
            ? parameterEntity(target.def, label.text)
            : fieldEntity(target.type, target.variant, label.text);
        this.add(label, entity, "label");
      }
    }
    for (const [name, referent] of names) {
      const entity = this.entityOf(name.text, referent);
      const isBinding = referent.kind === "variable" && entity?.span.start === locate(name)?.start;
      this.add(name, entity, isBinding ? "declaration" : referent.kind === "field" ? "label" : "use");
    }
  }

  private entityOf(text: string, referent: Referent): Entity | undefined {
    const { checker, table } = this.program;
    switch (referent.kind) {
      case "variable": {
        const { local } = referent;
        const declaration = { text: local.name, span: local.span };
        const span = locate(declaration);
        return this.entityAt(declaration) ?? (span && variableEntity(local, span));
      }
      case "function":
        return functionEntity(referent.def);
      case "constant":
        return constantEntity(checker, referent.def);
      case "constructor":
        return referent.variant ? variantEntity(referent.variant) : typeEntity(referent.type.def.symbol);
      case "field":
        return fieldEntity(referent.owner, referent.variant, text);
      case "typeParameter": {
        const declaration = table.declarations.get(referent.param);
        return declaration && typeParameterEntity(declaration);
      }
      case "associatedType":
        return associatedTypeEntity(referent.trait, text);
    }
  }

  /** The names that the resolver answers for: of types, traits and modules, and of the constants inside a type. */
  private addUnrecorded(node: Node, declaration: Ast.Declaration): void {
    switch (node.kind) {
      case "named":
        this.addPath(node.path);
        if (node.path.length === 1) this.addConstant(node.path[0], declaration);
        break;
      case "equality":
        this.addPath(node.path.slice(0, -1));
        this.addProjection(node, declaration);
        break;
      case "struct":
      case "variant":
        if ("path" in node && node.path) this.addPath(node.path);
        break;
      case "function":
        if (!("uses" in node)) break;
        for (const path of node.uses) this.addPath(path);
        for (const path of node.targets) this.addTestTarget(path);
        break;
      case "capset":
        for (const path of node.members) this.addPath(path);
        break;
      case "type":
        for (const { value } of node.attributes.flatMap(({ name, args }) => (name === "derive" ? args : [])))
          this.addPath(pathOf(value));
        break;
      case "member":
        this.addPath(pathOf(node.object));
        break;
      case "list":
      case "const":
      case "condition":
        walk("capacity" in node ? node.capacity : node.kind === "list" ? undefined : node, (part) => {
          if (part.kind === "name")
            for (const name of pathOf(part as Ast.Expression)) this.addConstant(name, declaration);
        });
        break;
    }
  }

  private addPath(path: Ast.Path): void {
    for (const [at, name] of path.entries()) {
      if (this.isKnown(name)) {
        if (this.entityAt(name)?.kind !== "module") return;
      } else this.add(name, typeEntity(lookupTypePath(this.module, path.slice(0, at + 1))));
    }
  }

  private addConstant(name: Ast.Name, { span }: Ast.Declaration): void {
    if (this.isKnown(name) || BUILT_IN.has(name.text)) return;
    const symbol = lookupValue(this.module, name.text);
    const nearest = [...this.words.values()]
      .flat()
      .filter((one) => one.role === "declaration" && one.text === name.text && spanContains(span, one))
      .findLast(
        ({ start, entity }) => start < name.span.start && (entity.isReadonly || entity.kind === "typeParameter"),
      );
    this.add(name, nearest?.entity ?? valueEntity(this.program.checker, symbol));
  }

  /** In `where Item == T` the type belongs to one of the declaration's bounds. */
  private addProjection({ path }: Ast.Equality, declaration: Ast.Declaration): void {
    const name = path[path.length - 1];
    walk(declaration, (node) => {
      const symbol = node.kind === "named" ? lookupTypePath(this.module, (node as Ast.NamedType).path) : undefined;
      if (symbol?.kind === "trait" && !this.isKnown(name))
        this.add(name, associatedTypeEntity(this.program.checker.traitDef(symbol), name.text));
    });
    this.addConstant(name, declaration);
  }

  /** A test may name a function, a method or a type. */
  private addTestTarget(path: Ast.Path): void {
    const { program, module } = this;
    const name = path[path.length - 1];
    this.addPath(path.slice(0, -1));
    const owner = lookupTypePath(module, path.length > 1 ? path.slice(0, -1) : path);
    const isTarget = (def: FunctionDef): boolean =>
      def.name === name.text && (path.length === 1 || ownerSymbol(def) === owner);
    const home = path.length > 1 && owner && owner.kind !== "lost" ? owner.module : module;
    const method = contentsOf(program.checker, home).functions.find(isTarget);
    const values = owner?.kind === "alias" ? owner.target.values.get(name.text)?.symbol : undefined;
    const value = valueEntity(program.checker, path.length === 1 ? lookupValue(module, name.text) : values);
    const isOwnMethod = method && (!value || !module.values.has(name.text));
    this.add(
      name,
      isOwnMethod ? functionEntity(method) : (value ?? (path.length === 1 ? typeEntity(owner) : undefined)),
    );
  }
}

function ownerSymbol({ owner }: FunctionDef): unknown {
  return owner?.kind === "trait" ? owner.symbol : owner?.subject.kind === "named" && owner.subject.def.symbol;
}

/** Empty unless the expression is `a`, `a.b` or `a<T>`. */
function pathOf(node: Ast.Expression): Ast.Path {
  if (node.kind === "instantiate") return pathOf(node.target);
  if (node.kind === "name") return [{ text: node.name, span: node.span }];
  return node.kind === "member" && node.object.kind === "name" ? [...pathOf(node.object), node.name] : [];
}
