/** What is inside a named type, and which types TypeScript is sure to accept for which. */
import {
  allMethodsOf,
  BOOL,
  type Checker,
  directSupertraits,
  type Field,
  type FunctionDef,
  givesNumbers,
  isType,
  suspensionsOf,
  type TraitDef,
  type Type,
  type TypeDef,
  takesSelf,
} from "../../check/index.ts";
import { isFlat } from "../../lower/index.ts";
import {
  applied,
  argumentOf,
  type Callable,
  definitionOf,
  type Generic,
  type Head,
  instantiated,
  is,
  mayWait,
  replaced,
  type Slot,
  STRING,
  type Ts,
  UNKNOWN,
} from "./model.ts";
import { signatureOf } from "./signatures.ts";
import { argumentsOfTrait, parametersOfType, Translator, weaklyMemoised } from "./translate.ts";

/** A type or trait in terms of its own parameters. Each kind has one of the optional parts, and an opaque type none. */
export interface Body {
  readonly generics: readonly Generic[];
  readonly fields?: readonly Slot[];
  readonly variants?: ReadonlyMap<string, readonly Slot[]>;
  readonly inner?: Ts;
  /** The dictionaries that a trait's dictionary also is. */
  readonly parents?: readonly Ts[];
}

/** `none` is for a parameter that no field mentions, and `out` for one that is only read. */
type Variance = "none" | "out" | "both";

const COVARIANT: ReadonlySet<unknown> = new Set([
  "list",
  "tuple",
  "ReadonlyMap",
  "ReadonlySet",
  "Promise",
  "eventual",
  "Iterable",
  "AsyncIterable",
]);
const READ_ONLY: ReadonlyMap<unknown, "list" | "ReadonlyMap" | "ReadonlySet"> = new Map([
  ["array", "list"],
  ["Map", "ReadonlyMap"],
  ["Set", "ReadonlySet"],
]);

export class Structures {
  readonly body = weaklyMemoised(
    (def: TypeDef | TraitDef): Body => ("shape" in def ? this.typeBody(def) : this.traitBody(def)),
  );
  private readonly variances = weaklyMemoised((def: TypeDef) =>
    this.body(def).generics.map((_, at) => this.varianceOf(def, at, new Set())),
  );

  constructor(private readonly checker: Checker) {}

  /** A newtype's inside, however many there are around it. */
  unwrapped(type: Ts): Ts {
    let current = type;
    for (let depth = 0; depth < 64; depth++) {
      const inner = this.innerOf(current);
      if (!inner) break;
      current = inner;
    }
    return current;
  }

  tagsOf(type: Ts): readonly string[] | undefined {
    const def = definitionOf(type);
    return def && this.tags(def);
  }

  /** The fields of a struct, a dictionary or one variant. */
  fieldsOf(type: Ts, tag?: string): readonly Slot[] | undefined {
    if (type.kind === "structure") return type.fields;
    if (type.kind !== "applied" || typeof type.head === "string") return undefined;
    const { generics, fields, variants, parents = [] } = this.body(type.head);
    const own = tag === undefined ? fields : variants?.get(tag);
    const inherited = parents.flatMap((parent) => this.fieldsOf(instantiated(parent, generics, type.args)) ?? []);
    return (
      own && [...own.map((field) => ({ ...field, type: instantiated(field.type, generics, type.args) })), ...inherited]
    );
  }

  /** What `for ... of` gives. */
  elementOf(whole: Ts): Ts | undefined {
    const type = this.unwrapped(whole);
    if (type.kind === "applied" && is(type, "ReadonlyMap", "Map")) return applied("tuple", ...type.args);
    return is(type, "string") ? STRING : argumentOf(type, "list", "array", "ReadonlySet", "Set", "Iterable");
  }

  /** A provider is a dictionary whose methods take no `self`. If one of them suspends, any may. */
  providerOf(trait: TraitDef): Ts {
    const { generics } = this.body(trait);
    const methods = allMethodsOf(trait);
    const suspends = suspensionsOf(this.checker).capabilitySuspends(trait);
    if (isFlat(trait) && !suspends && !methods.some(takesSelf)) return applied(trait, ...generics.map(() => UNKNOWN));
    const fields = methods
      .filter(({ name }, at) => methods.findIndex((other) => other.name === name) === at)
      .map((method) => {
        const type = this.method(withoutSelf(method));
        return { name: method.name, type: replaced(suspends ? mayWait(type) : type, () => UNKNOWN) };
      });
    return { kind: "structure", fields };
  }

  /** A dictionary as that of one of its supertraits, which `wanted` names. */
  asDictionary(type: Ts, wanted: Ts): Ts {
    if (type.kind !== "applied" || typeof type.head === "string" || is(wanted, type.head)) return type;
    const { generics, parents = [] } = this.body(type.head);
    const found = parents.map((parent) => this.asDictionary(instantiated(parent, generics, type.args), wanted));
    return found.find((one) => one.kind === "applied" && is(wanted, one.head)) ?? type;
  }

  /** Whether TypeScript surely takes a `from` where it wants a `to`. It takes more than this says. */
  fits(from: Ts, to: Ts): boolean {
    if (from === to || is(to, "unknown", "trusted") || is(from, "never", "trusted")) return true;
    const settled = argumentOf(to, "eventual");
    if (settled && !is(from, "eventual"))
      return this.fits(from, settled) || this.fits(from, applied("Promise", settled));
    if (from.kind === "generic") return to.kind === "generic" && from.key === to.key;
    if (from.kind === "callable") return to.kind === "callable" && this.callableFits(from, to);
    if (to.kind === "structure") {
      const fields = this.fieldsOf(this.unwrapped(from));
      return (
        fields !== undefined &&
        to.fields.every(({ name, type }) => fields.some((field) => field.name === name && this.fits(field.type, type)))
      );
    }
    if (from.kind !== "applied" || to.kind !== "applied") return false;
    if (from.head === to.head)
      return (
        from.args.length === to.args.length &&
        from.args.every((arg, at) => this.argumentFits(from.head, at, arg, to.args[at]))
      );
    if (to.head === "Int" && is(from, "number", "bigint")) return true;
    const element = to.head === "Iterable" ? this.elementOf(from) : undefined;
    if (element) return this.fits(element, to.args[0]);
    const readOnly = READ_ONLY.get(from.head);
    if (readOnly) return this.fits({ ...from, head: readOnly }, to);
    if (typeof from.head === "string") return false;
    const { generics, parents = [] } = this.body(from.head);
    const inner = this.unwrapped(from);
    return (
      (inner !== from && !this.innerOf(inner) && this.fits(inner, to)) ||
      parents.some((parent) => this.fits(instantiated(parent, generics, from.args), to))
    );
  }

  private readonly tags = weaklyMemoised((def: TypeDef) => {
    const { variants } = this.body(def);
    return variants && [...variants.keys()];
  });

  private innerOf(type: Ts): Ts | undefined {
    const def = definitionOf(type);
    const body = def && this.body(def);
    return body?.inner && type.kind === "applied" ? instantiated(body.inner, body.generics, type.args) : undefined;
  }

  private callableFits(from: Callable, to: Callable): boolean {
    if (from.generics.length !== to.generics.length) return false;
    const part = (type: Ts): Ts => instantiated(type, from.generics, to.generics);
    const takes = from.params.every(({ type, optional }, at) =>
      at < to.params.length
        ? this.fits(to.params[at].type, part(type)) && (optional || !to.params[at].optional)
        : optional,
    );
    return takes && (is(to.result, "void") || this.fits(part(from.result), to.result));
  }

  private argumentFits(head: Head, at: number, from: Ts, to: Ts): boolean {
    const def = typeof head === "object" && "shape" in head ? head : undefined;
    // TypeScript lets the parameters of methods vary both ways, which is what a trait object needs of its dictionary.
    if (!def && typeof head === "object" && is(to, "unknown")) return true;
    const variance = def ? this.variances(def)[at] : COVARIANT.has(head) ? "out" : "both";
    return variance === "none" || (this.fits(from, to) && (variance === "out" || this.fits(to, from)));
  }

  private varianceOf(def: TypeDef, at: number, open: Set<string>): Variance {
    const { generics, fields, variants } = this.body(def);
    if (!fields && !variants) return "both";
    const key = `${def.id} ${at}`;
    if (open.has(key)) return "none";
    open.add(key);
    const found = new Set<Variance>();
    const visit = (type: Ts, variance: Variance): void => {
      if (type.kind === "generic" && type.key === generics[at].key) found.add(variance);
      if (type.kind === "structure") for (const field of type.fields) visit(field.type, variance);
      if (type.kind === "callable") {
        for (const param of type.params) visit(param.type, "both");
        visit(type.result, variance);
      }
      for (const [position, arg] of type.kind === "applied" ? type.args.entries() : []) {
        const owner = definitionOf(type);
        const inside = owner
          ? this.varianceOf(owner, position, open)
          : type.kind === "applied" && COVARIANT.has(type.head)
            ? "out"
            : "both";
        // A type that mentions itself with its parameters in their places says nothing new about them.
        if (inside !== "none") visit(arg, inside === "out" ? variance : "both");
        else if (
          owner &&
          open.has(`${owner.id} ${position}`) &&
          (variance !== "out" || arg.kind !== "generic" || position !== at)
        )
          visit(arg, "both");
      }
    };
    for (const field of fields ?? [...(variants?.values() ?? [])].flat()) visit(field.type, "out");
    open.delete(key);
    return found.has("both") ? "both" : found.has("out") ? "out" : "none";
  }

  private typeBody(def: TypeDef): Body {
    const translator = new Translator(this.checker, [], givesNumbers(this.checker, def.symbol?.module));
    const generics = parametersOfType(def).flatMap((param) =>
      [translator.type(param)].filter((one) => one.kind === "generic"),
    );
    const slots = (fields: readonly Field[]): Slot[] =>
      fields.map(({ name, type }) => ({ name, type: translator.type(type), optional: isHiddenFlag(name, type) }));
    // The compiler leaves out a hidden flag of the standard library's types unless it is set.
    const isHiddenFlag = (name: string, type: Type): boolean =>
      def.symbol?.module.standardName !== undefined && name.startsWith("__") && isType(type, BOOL);
    const shape = def.shape();
    if (shape.kind === "struct") return { generics, fields: slots(shape.fields) };
    if (shape.kind === "newtype") return { generics, inner: translator.type(shape.inner) };
    if (shape.kind !== "sum") return { generics };
    return { generics, variants: new Map(shape.variants.map(({ name, fields }) => [name, slots(fields)])) };
  }

  private traitBody(trait: TraitDef): Body {
    const ref = { trait, args: trait.params };
    const translator = new Translator(this.checker, [], givesNumbers(this.checker, trait.symbol.module));
    const generics = argumentsOfTrait(ref).flatMap((arg) =>
      [translator.type(arg)].filter((one) => one.kind === "generic"),
    );
    const methods = [...trait.methods.values()].map((method) => ({
      name: method.name,
      type: this.method(method, generics),
    }));
    const parents = directSupertraits(ref).map((parent) => translator.dictionary(parent));
    if (isFlat(trait)) return { generics, fields: methods, parents };
    return { generics, fields: [...methods, ...parents.map((type, at) => ({ name: `$${at}`, type }))] };
  }

  /** A trait's method as a dictionary holds it: without the trait's own generics and bounds. */
  private method(def: FunctionDef, outer?: readonly Generic[]): Callable {
    const bound = outer ?? (def.owner?.kind === "trait" ? this.body(def.owner).generics : []);
    return signatureOf(this.checker, def, def.signature().own, givesNumbers(this.checker, def.module), bound);
  }
}

/** A provider keeps its own `self`, so its methods neither take one nor give a changed one back. */
function withoutSelf(method: FunctionDef): FunctionDef {
  const signature = method.signature();
  const params = signature.params.slice(takesSelf(method) ? 1 : 0);
  return { ...method, signature: () => ({ ...signature, params }) };
}
