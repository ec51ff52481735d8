/** What is shared while one module is bound. */
import ts from "typescript-5";
import type { Declared, ExternType, Generic, Mapped } from "./model.ts";
import { isGenericName, type Names, pascal, typeNames } from "./names.ts";

/** `in` is what Ori hands to JavaScript, and `out` what it gets. A struct's field may go either way. */
export type Direction = "in" | "out" | "both";

/** Where a type is written. */
export interface Place {
  readonly direction: Direction;
  /** The type parameters that Ori has too. Any other stands for its constraint. */
  readonly scope: ReadonlyMap<ts.Type, string>;
  readonly untyped: Set<string>;
  /** What to call a type that has no name of its own. */
  readonly hint: string;
  /** Set in a signature, where a type parameter of the function can stand for `any`. */
  readonly generalise?: (generic: Omit<Generic, "name">) => string;
  /** Set inside a type of another package, beyond which types get no members. */
  readonly isAbroad: boolean;
  /** Set for a parameter that cannot be left out, at its top. */
  readonly isRequired?: boolean;
  readonly depth: number;
  /** The unions that this place is inside of. One that holds itself would be written out for ever. */
  readonly within?: readonly ts.Type[];
}

/** An extern type, and what it was made from. */
export interface Opaque {
  readonly declared: ExternType;
  readonly type: ts.Type;
  readonly scope: ReadonlyMap<ts.Type, string>;
  readonly isOwn: boolean;
  /** Whether it is to have members. */
  isWanted: boolean;
  /** The value that has its constructors and static members. */
  statics?: ts.Type;
}

export class Context {
  readonly checker: ts.TypeChecker;
  readonly declared = new Map<string, Declared>();
  readonly opaques = new Map<ts.Type, Opaque>();
  /** The name of each struct, by its type, and of each sum type and trait, by its contents. */
  readonly made = new Map<ts.Type | string, string>();
  private readonly names: Names = typeNames();

  /** `prefix` goes before a name that is taken. `isOwnFile` tells the package's declarations from those that it uses. */
  constructor(
    readonly program: ts.Program,
    private readonly prefix: string,
    private readonly isOwnFile: (file: ts.SourceFile) => boolean,
  ) {
    this.checker = program.getTypeChecker();
  }

  claim(wish: string, isOwn = true): string {
    const name = pascal(wish);
    const prefixed = `${isOwn ? this.prefix : "Js"}${name}`;
    const isPlain = !isGenericName(name) && !(this.names.has(name) && !this.declared.has(name));
    return isPlain ? this.names.claim(name) : this.names.claim(prefixed);
  }

  add<One extends Declared>(declared: One): One {
    this.declared.set(declared.name, declared);
    return declared;
  }

  isOwn(symbol: ts.Symbol | undefined): boolean {
    return symbol?.declarations?.some((node) => this.isOwnFile(node.getSourceFile())) ?? true;
  }

  /** The name of a type of JavaScript's own library. */
  libraryName({ symbol }: ts.Type): string | undefined {
    const isLibrary = symbol?.declarations?.some((node) =>
      this.program.isSourceFileDefaultLibrary(node.getSourceFile()),
    );
    return isLibrary ? symbol.name : undefined;
  }

  /** Gives up on a type, and notes that for the comment. */
  untyped(types: readonly ts.Type[], place: Place): Mapped {
    const text = types.map((type) => this.checker.typeToString(type)).join(" | ");
    place.untyped.add(text.length > 70 ? `${text.slice(0, 69)}…` : text);
    return { text: "JsValue", look: "other" };
  }
}

export function has(type: ts.Type, flags: ts.TypeFlags): boolean {
  return (type.flags & flags) !== 0;
}

export function objectFlags(type: ts.Type): ts.ObjectFlags {
  return has(type, ts.TypeFlags.Object) ? (type as ts.ObjectType).objectFlags : ts.ObjectFlags.None;
}

export function isNullish(type: ts.Type): boolean {
  return has(type, ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void);
}

export function membersOf(types: readonly ts.Type[]): ts.Type[] {
  return [...new Set(types.flatMap((type) => (type.isUnion() ? type.types : [type])))];
}

/** What the package means its users to touch. */
export function isOffered(symbol: ts.Symbol): boolean {
  const hidden = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;
  return (
    !/^(?:[_#~]|$)/.test(symbol.name) &&
    !symbol.declarations?.some((node) => ts.getCombinedModifierFlags(node) & hidden) &&
    !symbol.getJsDocTags().some(({ name }) => name === "internal")
  );
}
