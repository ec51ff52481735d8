/** Every impl in the program, indexed by the head of its subject type. */

import type { Span } from "../../diagnostics/index.ts";
import { type DefaultImplSite, lookupType, type Module, PRELUDE_ALIAS } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { derivedImpls, tupleImpls } from "../derive/derive.ts";
import type { Checker, Head, ImplIndex, MethodEntry } from "../model/checker.ts";
import {
  type FunctionDef,
  type ImplDef,
  nextId,
  resultName,
  type TraitDef,
  type TypeScope,
} from "../model/definitions.ts";
import {
  ERROR,
  pairUp,
  resolved,
  substitute,
  type TraitRef,
  type Type,
  typeParam,
  VOID,
  withSupertraits,
} from "../model/types.ts";
import { isBuiltinTypeName, moduleScope, resolveTraitRef, resolveType, traitNamed } from "./annotations.ts";
import { addBound, addImpliedKeyBounds, declareParams, enterGenerics } from "./generics.ts";
import { aliasesOf, traitMethodNamed } from "./signatures.ts";
import { defineMethods } from "./traits.ts";
import { fieldsOf } from "./type-definitions.ts";

export function headOf(type: Type): Head {
  const top = resolved(type);
  if (top.kind === "named") return top.def;
  if (top.kind === "tuple") return `tuple ${top.items.length}`;
  return top.kind === "param" ? "any" : top.kind;
}

export class ImplTable implements ImplIndex {
  private readonly byHead = new Map<Head, ImplDef[]>();
  private readonly byModule = new Map<Module, ImplDef[]>();
  private readonly byTrait = new Map<TraitDef, Map<Head, ImplDef[]>>();
  private readonly methodTables = new Map<Head, Map<string, MethodEntry[]>>();
  private readonly reach = new Map<Module, ReadonlySet<Module>>();
  private readonly tupleHeads = new Set<Head>();

  constructor(private readonly checker: Checker) {}

  addModule(module: Module): void {
    for (const declaration of module.declarations) {
      if (declaration.kind === "impl" || declaration.kind === "extend")
        this.add(this.define(module, declaration, false));
      if (declaration.kind === "defaultImpl") this.add(this.defineDefault(module, declaration));
      if (declaration.kind !== "type") continue;
      for (const derived of derivedImpls(this.checker, module, declaration))
        this.add(this.define(module, derived, true));
    }
  }

  declaredIn(module: Module): readonly ImplDef[] {
    return this.byModule.get(module) ?? [];
  }

  allOf(trait: TraitDef): readonly ImplDef[] {
    return [...(this.byTrait.get(trait)?.values() ?? [])].flat();
  }

  of(trait: TraitDef, head: Head): readonly ImplDef[] {
    this.addTupleImpls(head);
    return this.byTrait.get(trait)?.get(head) ?? [];
  }

  traitsOf(type: Type, from: Module): TraitRef[] {
    return (this.byHead.get(headOf(type)) ?? []).flatMap((impl) =>
      impl.trait && impl.scope.params.length === 0 && this.isVisible(impl, from) ? [impl.trait] : [],
    );
  }

  defaultAt({ module, declaration }: DefaultImplSite): ImplDef | undefined {
    return this.declaredIn(module).find((impl) => impl.declaration === declaration);
  }

  methodsNamed(head: Head, name: string): readonly MethodEntry[] {
    return this.methodTable(head).get(name) ?? [];
  }

  methodTable(head: Head): ReadonlyMap<string, readonly MethodEntry[]> {
    this.addTupleImpls(head);
    const known = this.methodTables.get(head);
    if (known) return known;
    const table = new Map<string, MethodEntry[]>();
    for (const impl of this.byHead.get(head) ?? []) {
      const declared = impl.trait?.trait.methods;
      for (const [name, method] of new Map([...(declared ?? []), ...impl.methods])) {
        for (const key of new Set([name, ...aliasesOf(declared?.get(name) ?? method)]))
          table.set(key, [...(table.get(key) ?? []), { impl, method }]);
      }
    }
    this.methodTables.set(head, table);
    return table;
  }

  isVisible(impl: ImplDef, from: Module): boolean {
    return impl.module.standardName !== undefined || this.reachOf(from).has(impl.module);
  }

  reachOf(module: Module): ReadonlySet<Module> {
    const reach =
      this.reach.get(module) ?? new Set([module, ...module.imports.flatMap((other) => [...this.reachOf(other)])]);
    this.reach.set(module, reach);
    return reach;
  }

  /** Tuples come in every length, so their impls are written when a length is first met. */
  private addTupleImpls(head: Head): void {
    if (typeof head !== "string" || !head.startsWith("tuple") || head === headOf(VOID) || this.tupleHeads.has(head))
      return;
    this.tupleHeads.add(head);
    const { prelude } = this.checker.graph;
    const cause: Span = { file: prelude.file, start: 0, end: 0 };
    for (const declaration of tupleImpls(Number(head.split(" ")[1]), cause))
      this.add(this.define(prelude, declaration, true));
  }

  add(impl: ImplDef): void {
    const append = <Key>(map: Map<Key, ImplDef[]>, key: Key): void => {
      if (!map.get(key)?.push(impl)) map.set(key, [impl]);
    };
    append(this.byModule, impl.module);
    if (impl.kind === "default" || impl.subject.kind === "error") return;
    const head = headOf(impl.subject);
    append(this.byHead, head);
    this.methodTables.delete(head);
    if (!impl.trait) return;
    const heads = this.byTrait.get(impl.trait.trait) ?? new Map<Head, ImplDef[]>();
    this.byTrait.set(impl.trait.trait, heads);
    append(heads, head);
  }

  private define(module: Module, declaration: Ast.ImplDeclaration, derived: boolean): ImplDef {
    const { checker } = this;
    const outer = moduleScope(module);
    const generics = [...declaration.generics, ...implicitGenerics(declaration, module)];
    const params = declareParams(checker, generics, outer);
    // `extend Iterator { }` adds methods to every type that implements the trait.
    const extended =
      declaration.kind === "extend" &&
      declaration.subject.kind === "named" &&
      traitNamed(checker, declaration.subject.path, module)
        ? declaration.subject
        : undefined;
    const base: TypeScope = { ...outer, params };
    const subject = extended ? typeParam("Self") : resolveType(checker, declaration.subject, base);
    const bounds: TypeScope["predicates"][number][] = [];
    const extendedRef = extended && resolveTraitRef(checker, extended, subject, base);
    if (extendedRef) addBound(bounds, extendedRef);

    const selfParams = subject.kind === "param" && extended ? [subject] : [];
    const entered = enterGenerics(checker, { generics, where: declaration.where }, params, {
      ...outer,
      self: subject,
      params: selfParams,
      predicates: bounds,
    });
    const predicates = [...entered.predicates];
    if (!module.standardName)
      addImpliedKeyBounds(
        checker,
        [subject, ...(params.length > 0 ? fieldsOf(subject) : []).map(({ type }) => type)],
        predicates,
      );
    const trait = declaration.trait && resolveTraitRef(checker, declaration.trait, subject, entered);
    const scope: TypeScope = {
      ...entered,
      predicates,
      associated: trait && associatedTypes(checker, declaration, trait, () => scope),
    };
    const kind = declaration.kind === "extend" ? "extension" : trait ? "traitImpl" : "inherent";
    return this.withMethods({ kind, id: nextId(), module, declaration, scope, subject, trait, derived });
  }

  private defineDefault(module: Module, declaration: Ast.DefaultImplDeclaration): ImplDef {
    const scope: TypeScope = { ...moduleScope(module), self: VOID };
    const trait = resolveTraitRef(this.checker, declaration.trait, VOID, scope);
    return this.withMethods({
      kind: "default",
      id: nextId(),
      module,
      declaration,
      scope,
      subject: VOID,
      trait,
      derived: false,
    });
  }

  withMethods(header: Omit<ImplDef, "methods">): ImplDef {
    const methods = new Map<string, FunctionDef>();
    const impl: ImplDef = { ...header, methods };
    const item = header.trait?.trait === this.checker.preludeTrait("Collect") && header.declaration.trait?.args[0];
    const members = header.declaration.members.map((member) => (item ? withErasedSource(member, item) : member));
    const written = defineMethods(this.checker, impl, members);
    for (const [name, def] of written) {
      const canonical = (header.trait && traitMethodNamed(header.trait.trait, name)?.name) ?? name;
      methods.set(written.has(canonical) ? name : canonical, def);
    }
    return impl;
  }
}

/** Later Ori writes `@from_iter<I: Iterator> (iter: I)`. Every caller passes the prelude's `Iterator<T>`. */
function withErasedSource(member: Ast.Member, item: Ast.Type): Ast.Member {
  if (member.kind !== "function" || member.name.text !== "from_iter" || member.generics.length !== 1) return member;
  const params = member.params.map((param): Ast.Parameter => {
    const { type, span } = param;
    if (type?.kind !== "named" || type.path[0].text !== member.generics[0].name.text) return param;
    const path = [PRELUDE_ALIAS, "Iterator"].map((text) => ({ text, span }));
    return { ...param, type: { kind: "named", span, path, args: [item] } };
  });
  return { ...member, generics: [], where: [], params };
}

/** In `extend [T] { }` the `T` needs no `<T>`. Only a lone capital letter counts, so that a misspelt type is still an error. */
function implicitGenerics({ subject, generics }: Ast.ImplDeclaration, module: Module): Ast.Generic[] {
  let parts: readonly Ast.Type[] = [];
  if (subject.kind === "list") parts = [subject.element];
  if (subject.kind === "map") parts = [subject.key, subject.value];
  if (subject.kind === "named") parts = subject.args;
  return parts.flatMap((part) => {
    const name = part.kind === "named" && part.path.length === 1 ? part.path[0] : undefined;
    if (!name || !/^[A-Z]$/.test(name.text) || isBuiltinTypeName(name.text) || lookupType(module, name.text)) return [];
    return generics.some((generic) => generic.name.text === name.text) ? [] : [{ name, bounds: [] }];
  });
}

/** An impl's associated types: those it defines, the trait's defaults, and its supertraits' as projections. */
export function associatedTypes(
  checker: Checker,
  declaration: Ast.ImplDeclaration,
  ref: TraitRef,
  scope: () => TypeScope,
): (name: string) => Type | undefined {
  const known = new Map<string, Type | undefined>();
  const compute = (name: string): Type | undefined => {
    const member = declaration.members.find((one) => one.kind === "associatedType" && one.name.text === name);
    if (member?.kind === "associatedType" && member.type) return resolveType(checker, member.type, scope());
    const method = [...ref.trait.methods.keys()].find((one) => resultName(one) === name);
    if (method) {
      const impl = checker.impls.of(ref.trait, headOf(ref.args[0])).find((one) => one.scope === scope());
      return impl?.methods.get(method)?.header().result ?? ERROR;
    }
    const declared = ref.trait.associated.get(name)?.();
    const stated = ref.equalities?.find(([bound]) => bound === name)?.[1];
    if (declared)
      return stated ?? (declared.default ? substitute(declared.default, pairUp(ref.trait.params, ref.args)) : ERROR);
    const parent = withSupertraits(ref).find(({ trait }) => trait.associated.has(name));
    return parent && { kind: "projection", of: parent, name };
  };
  return (name) => {
    if (!known.has(name)) {
      known.set(name, undefined);
      known.set(name, compute(name));
    }
    return known.get(name);
  };
}
