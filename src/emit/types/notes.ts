/** The annotations and casts of one declaration, kept beside its IR, and the rules for when a cast is needed. */
import type * as t from "@babel/types";
import type { Global, Routine, Value, Variable } from "../../lower/index.ts";
import type { Annotations } from "../code.ts";
import { type Callable, freeIn, type Generic, INT, is, replaced, type Slot, type Ts, UNKNOWN } from "./model.ts";
import { type Fact, type Facts, NO_FACTS, type Path } from "./narrowing.ts";
import { annotation, type TypeWriter } from "./nodes.ts";
import type { Signatures } from "./signatures.ts";
import type { Structures } from "./structure.ts";
import type { Translator } from "./translate.ts";

/** A value, with the type that TypeScript gives it. */
export interface Typed {
  readonly value: Value;
  readonly type: Ts;
  /** Set if TypeScript narrows it by tests. */
  readonly path?: Path;
  /** TypeScript may see less than `type` here: a literal, or only some of the variants. */
  readonly narrow?: boolean;
}

type Note = Readonly<{ typeArgs?: readonly Ts[]; casts: readonly Ts[] }>;
export type Local = Readonly<{ variable: Variable; type: Ts; path: Path }>;

export class Notes implements Annotations {
  readonly structures: Structures;
  facts: Facts = NO_FACTS;
  /** The keys of the type parameters in scope. */
  readonly generics = new Set<string>();
  private readonly values = new Map<Value, Note>();
  private readonly locals = new Map<Variable, Local>();
  private readonly bindings = new Map<Variable, () => ReturnType<Annotations["binding"]>>();
  private readonly headers = new Map<Routine, Callable>();
  private readonly constants = new Map<Global, Path>();
  private count = 0;

  constructor(
    readonly signatures: Signatures,
    readonly translator: Translator,
    private readonly writer: TypeWriter,
  ) {
    this.structures = signatures.structures;
  }

  value(value: Value, node: t.Expression): t.Expression {
    const note = this.values.get(value);
    const typeParameters = note?.typeArgs && this.writer.arguments(note.typeArgs);
    let expression: t.Expression = typeParameters
      ? { type: "TSInstantiationExpression", expression: node, typeParameters }
      : node;
    for (const type of note?.casts ?? [])
      expression = { type: "TSAsExpression", expression, typeAnnotation: this.writer.type(type) };
    return expression;
  }

  binding(variable: Variable): ReturnType<Annotations["binding"]> {
    return this.bindings.get(variable)?.();
  }

  header(routine: Routine): ReturnType<Annotations["header"]> {
    const type = this.headers.get(routine);
    return (
      type && {
        typeParameters: this.writer.parameters(type.generics),
        returnType: annotation(this.writer.type(type.result)),
      }
    );
  }

  /** A type as it can be written here. */
  inScope(type: Ts): Ts {
    return replaced(type, (generic: Generic) => (this.generics.has(generic.key) ? generic : UNKNOWN));
  }

  /** The type that the IR gives a value or a variable, if it gives one. */
  stated(subject: Value | Variable): Ts | undefined {
    const type =
      "kind" in subject
        ? this.signatures.stated(subject, this.translator)
        : subject.type && this.translator.type(subject.type);
    return type && this.inScope(type);
  }

  /** An inlined function's variables keep that function's type parameters, which mean nothing here. */
  isForeign({ type }: Value | Variable): boolean {
    return type !== undefined && [...freeIn(this.translator.type(type)).keys()].some((key) => !this.generics.has(key));
  }

  /** Lowering may declare one variable in two places, so each declaration gets a copy, to carry its own type. */
  declare(original: Variable, type: Ts, isWritten = true): Variable {
    const variable = { ...original };
    this.locals.set(original, { variable, type, path: { root: original, key: `${this.count++}` } });
    if (isWritten && !is(type, "trusted"))
      this.bindings.set(variable, () => ({ typeAnnotation: annotation(this.writer.type(type)) }));
    return variable;
  }

  /** JavaScript's own default says that the argument may be left out, or be `undefined`. */
  declareParameter(original: Variable, params: readonly Slot[], at: number, hasDefault: boolean): Variable {
    const variable = this.declare(original, params[at].type);
    if (!hasDefault) this.bindings.set(variable, () => this.writer.parameter(params, at));
    return variable;
  }

  /** For a value that ends in a cast to the variable's type. */
  unannotate(variable: Variable): void {
    this.bindings.delete(variable);
  }

  pathOf(root: Global): Path {
    const path = this.constants.get(root) ?? { root, key: `${this.count++}` };
    this.constants.set(root, path);
    return path;
  }

  local(original: Variable): Local {
    const local = this.locals.get(original);
    if (!local) throw new Error(`${original.name} is used before it is declared`);
    return local;
  }

  sign<Owner extends Routine>(routine: Owner, type: Callable): Owner {
    this.headers.set(routine, type);
    return routine;
  }

  factAbout({ path }: Typed): Fact | undefined {
    return path && this.facts?.get(path.key);
  }

  isNarrow(typed: Typed): boolean {
    return typed.narrow === true || this.factAbout(typed) !== undefined || is(typed.type, "never");
  }

  endsInCast(value: Value, type: Ts): boolean {
    return this.values.get(value)?.casts.at(-1) === type;
  }

  withTypeArgs(original: Value, typeArgs: readonly Ts[]): Value {
    const value = { ...original };
    this.values.set(value, { typeArgs, casts: [] });
    return value;
  }

  /** Casts whether or not the value fits. TypeScript takes a cast between unrelated types only by way of `unknown`. */
  cast(typed: Typed, type: Ts): Typed {
    const isEmpty =
      typed.type.kind === "structure" &&
      typed.value.kind === "object" &&
      typed.value.fields.length === 0 &&
      this.structures.fieldsOf(type) !== undefined;
    const isRelated =
      isEmpty ||
      this.fits(typed, type) ||
      (!is(typed.type, "void") && !typed.narrow && this.structures.fits(type, typed.type)) ||
      (typed.value.kind === "literal" &&
        !is(typed.type, "void") &&
        this.structures.fits(type, this.baseOf(typed.type)));
    const note = this.values.get(typed.value);
    const value = { ...typed.value };
    const header = typed.value.kind === "lambda" ? this.headers.get(typed.value) : undefined;
    if (header && value.kind === "lambda") this.headers.set(value, header);
    this.values.set(value, { ...note, casts: [...(note?.casts ?? []), ...(isRelated ? [] : [UNKNOWN]), type] });
    return { value, type };
  }

  /** Casts only if the value may not fit. */
  coerce(typed: Typed, type: Ts): Typed {
    const isCore =
      typed.value.kind === "call" && typed.value.callee.kind === "runtime" && typed.value.callee.module === "core";
    const isUnsure =
      is(typed.type, "trusted") && !isCore && !is(type, "trusted", "unknown", "Int", "string", "boolean", "void");
    if (isUnsure || !this.fits(typed, type)) return this.cast(typed, type);
    const isSame = typed.type === type || this.structures.fits(type, typed.type);
    return isSame ? typed : { ...typed, narrow: true };
  }

  /** Makes TypeScript see the whole of the type. */
  widen(typed: Typed, type: Ts): Typed {
    return this.isNarrow(typed) ? this.cast(typed, type) : typed;
  }

  private baseOf(type: Ts): Ts {
    return is(type, "number") ? INT : type;
  }

  /** An `Err` of one kind of `Result` is an `Err` of another too. */
  private fits(typed: Typed, to: Ts): boolean {
    const { structures } = this;
    const { type: from } = typed;
    if (structures.fits(from, to)) return true;
    const tags = from.kind === "applied" && is(to, from.head) ? this.factAbout(typed)?.atMost : undefined;
    const variantFits = (tag: string): boolean => {
      const wanted = structures.fieldsOf(to, tag);
      return (
        structures.fieldsOf(from, tag)?.every(({ type }, at) => wanted && structures.fits(type, wanted[at].type)) ===
        true
      );
    };
    return tags?.every(variantFits) === true;
  }
}
