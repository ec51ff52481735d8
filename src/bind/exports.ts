/** A module's exported values as Ori's functions and extern types. */
import ts from "typescript-5";
import { type Context, isOffered } from "./context.ts";
import type { Linker } from "./linking.ts";
import { fillExternTypes, getterOf } from "./members.ts";
import type { Export } from "./model.ts";
import { functionName, isJsName, Names } from "./names.ts";
import { isAnything, nameOfSymbol, opaqueOf } from "./objects.ts";
import { externsOf } from "./signatures.ts";
import { mapType } from "./types.ts";

const { SymbolFlags } = ts;

/** `name` is what JavaScript imports, and `wish` what Ori's name is made from. A type alone has no `path`. */
export type Exported = Readonly<{ name: string; wish: string; symbol: ts.Symbol; path?: string }>;

export function targetOf({ checker }: Context, symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

function isValue(cx: Context, symbol: ts.Symbol): boolean {
  const { flags } = targetOf(cx, symbol);
  return (
    (flags & SymbolFlags.Value) !== 0 &&
    !(flags & SymbolFlags.ConstEnum) &&
    !symbol.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration)
  );
}

/** `own` names a default export that has no name. */
export function exportedBy(cx: Context, module: ts.Symbol, link: Linker, own: string): Exported[] {
  const { checker } = cx;
  const assigned = module.exports?.get(ts.InternalSymbolName.ExportEquals);
  const whole = assigned && targetOf(cx, assigned);
  const type = whole && checker.getTypeOfSymbol(whole);
  const isClass = type !== undefined && type.getConstructSignatures().length > 0;
  const listed = checker.getExportsOfModule(module);
  // A module that is one value may re-export another whole, as `node:path` does `path`.
  const symbols =
    type && !isClass ? [...checker.getPropertiesOfType(type), ...listed.filter((one) => !isValue(cx, one))] : listed;
  const wishOf = (symbol: ts.Symbol): string => {
    const name = nameOfSymbol(targetOf(cx, symbol));
    return name && isJsName(name) && !/^_*(?:default|exports?)$/.test(name) ? name : own;
  };
  const all = symbols
    .filter(
      (symbol) =>
        isJsName(symbol.name) &&
        isOffered(symbol) &&
        symbol.name !== "prototype" &&
        !(isClass && symbol.flags & (SymbolFlags.Method | SymbolFlags.Property)),
    )
    .map((symbol): Exported => {
      const { name } = symbol;
      const path = !isValue(cx, symbol)
        ? undefined
        : whole && link("export=") === "default" && !link(name)
          ? `default.${name}`
          : link(name);
      return { name, wish: name === "default" ? wishOf(symbol) : name, symbol: targetOf(cx, symbol), path };
    });
  const isCallable = type !== undefined && (isClass || type.getCallSignatures().length > 0 || symbols.length === 0);
  const self =
    whole && isCallable ? [{ name: "default", wish: wishOf(whole), symbol: whole, path: link("export=") }] : [];
  // An export that is another under a second name, or the whole module again, adds nothing.
  const values = new Set(all.filter(({ name, path }) => name !== "default" && path).map(({ symbol }) => symbol));
  const repeatsAll = ({ symbol }: Exported): boolean => {
    const inside =
      symbol.flags & SymbolFlags.ValueModule
        ? checker.getExportsOfModule(symbol).filter((one) => isValue(cx, one))
        : [];
    return (
      inside.length > 0 && inside.length >= values.size / 2 && inside.every((one) => values.has(targetOf(cx, one)))
    );
  };
  const isRepeat = (one: Exported): boolean => repeatsAll(one) || (one.name === "default" && values.has(one.symbol));
  return [...self, ...all.filter((one) => !isRepeat(one))];
}

/** The extern type that a value constructs, unless another export is its class. */
function classOf(cx: Context, { symbol, wish, path }: Exported): string | undefined {
  const { checker } = cx;
  const statics = checker.getTypeOfSymbol(symbol);
  const made =
    symbol.flags & SymbolFlags.Class
      ? checker.getDeclaredTypeOfSymbol(symbol)
      : statics.getConstructSignatures()[0]?.getReturnType();
  if (
    !made ||
    !(made.flags & ts.TypeFlags.Object) ||
    (!(symbol.flags & SymbolFlags.Class) && isAnything(cx, made, { scope: new Map() }))
  )
    return undefined;
  const opaque = opaqueOf(cx, made, { hint: wish, isAbroad: false });
  if (!opaque.statics) {
    opaque.statics = statics;
    opaque.declared.foreign = path;
  }
  return opaque.declared.name;
}

export function bindExports(cx: Context, all: readonly Exported[]): Export[] {
  const { checker } = cx;
  // Classes come first, so that each is an extern type under its own name wherever it is mentioned.
  const classes = new Map(all.filter(({ path }) => path).map((one) => [one, classOf(cx, one)]));
  const names = new Names();
  // Of `SemVer` and `semver`, the one that is called keeps the name.
  const isCalled = ({ symbol, path }: Exported): boolean =>
    path !== undefined && checker.getTypeOfSymbol(symbol).getCallSignatures().length > 0;
  const bound = new Map(
    [...all.filter(isCalled), ...all.filter((one) => !isCalled(one))].map((one): [Exported, Export] => {
      const { symbol, wish, path } = one;
      const owner = { scope: new Map(), hint: wish, isAbroad: false, hasSelf: false };
      const shared = { name: one.name, type: classes.get(one) };
      if (!path) {
        const { text } = mapType(cx, [checker.getDeclaredTypeOfSymbol(symbol)], {
          ...owner,
          direction: "both",
          untyped: new Set(),
          depth: 0,
        });
        return [one, { name: one.name, functions: [], type: text }];
      }
      const name = functionName(wish);
      const signatures = checker.getTypeOfSymbol(symbol).getCallSignatures();
      if (signatures.length > 0)
        return [
          one,
          { ...shared, functions: externsOf(cx, signatures, { ...owner, name, foreign: path, symbol }, names, true) },
        ];
      return [one, { ...shared, functions: shared.type ? [] : [getterOf(cx, symbol, names.claim(name), path, owner)] }];
    }),
  );
  fillExternTypes(cx);
  return all.flatMap((one) => bound.get(one) ?? []);
}
