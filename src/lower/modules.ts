import { type Checker, contentsOf, hasAttribute, named, type TypeDef, taskUseOf } from "../check/index.ts";
import type { Module } from "../resolve/index.ts";
import { borderOf, entering } from "./boundary.ts";
import { array, fresh, literal, use } from "./build.ts";
import { lowerEntrance, needsEntrance } from "./entrances.ts";
import { lowerConstant, lowerFunction } from "./functions.ts";
import { type Globals, isCopied, isInternalFunction } from "./globals.ts";
import type { Declaration, Global, Unit, Value } from "./ir.ts";
import { type LowerOptions, newUnit, type UnitScope } from "./scope.ts";
import { withCheckpoints, withContexts } from "./suspension.ts";

export function lowerModule(checker: Checker, globals: Globals, module: Module, options: LowerOptions): Unit {
  const unit = newUnit(checker, globals, module, options);
  const { types, constants, functions, tests } = contentsOf(checker, module);
  const hasCode = functions.filter(
    (def) =>
      !isCopied(def) &&
      !(module.standardName && hasAttribute(def, "js")) &&
      (def.owner?.kind !== "trait" || def.clauses[0].body),
  );
  const declarations: Declaration[] = [
    ...types.flatMap((def) => constructorsOf(unit, def)),
    ...[...constants, ...hasCode, ...(options.tests ? tests : [])].flatMap((def) => {
      const global = globals.of(def, module);
      const inner = def.kind === "constant" ? lowerConstant(unit, def, global) : lowerFunction(unit, def, global);
      const entrance = globals.entranceOf(def);
      return entrance ? [inner, lowerEntrance(unit, def, entrance)] : [inner];
    }),
  ].sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  if (options.tests) {
    const value = array(tests.map((def) => ({ kind: "global", global: globals.of(def, module) })));
    unit.extras.push({ kind: "constant", global: { name: "$tests", module, public: true }, value });
  }
  const reexports = reexportsOf(unit);
  return { module, declarations: [...declarations, ...unit.extras], borrows: unit.borrows, reexports };
}

/** What tasks need of a declaration. It comes after the passes that make loops and move an `await`. */
export function withSuspensions(checker: Checker, declaration: Declaration): Declaration {
  return withContexts(taskUseOf(checker).cancels ? withCheckpoints(declaration) : declaration);
}

/** Ori code writes variants out as objects. These are for JavaScript, and for the variants with no payload. */
function constructorsOf(unit: UnitScope, def: TypeDef): Declaration[] {
  const { globals, module } = unit;
  const shape = def.shape();
  const span = def.symbol?.name.span;
  const type = named(def, def.params);
  const border = { ...borderOf(unit.checker, module), isParametric: true, isDataOnly: true };
  if (shape.kind === "newtype" && globals.of(def, module).public) {
    const variable = fresh("value", shape.inner);
    return [
      {
        kind: "function",
        global: globals.of(def, module),
        origin: def,
        params: [{ variable }],
        body: [{ kind: "return", value: entering(unit, use(variable), shape.inner, def.name, border) }],
        async: false,
        span,
      },
    ];
  }
  return (shape.kind === "sum" ? shape.variants : []).flatMap((origin): Declaration[] => {
    const global = globals.of(origin, module);
    const params = origin.fields.map((field) => ({ variable: fresh(field.name, field.type) }));
    const fields = [
      { name: "$tag", value: literal(origin.name) },
      ...params.map(({ variable }, at) => ({
        name: variable.name,
        value: global.public
          ? entering(unit, use(variable), origin.fields[at].type, `${origin.name}: ${variable.name}`, border)
          : use(variable),
      })),
    ];
    const value: Value = { kind: "object", fields, type };
    if (params.length === 0) return [{ kind: "constant", global, origin, value, span }];
    return global.public
      ? [{ kind: "function", global, origin, params, body: [{ kind: "return", value }], async: false, span }]
      : [];
  });
}

function reexportsOf(unit: UnitScope): Unit["reexports"] {
  const { checker, globals, module } = unit;
  const found = new Map<string, Global | Module>();
  for (const [name, { symbol, imported, public: isPublic }] of [...module.types, ...module.values]) {
    if (!imported || !isPublic || symbol.kind === "lost") continue;
    if (symbol.kind === "alias") found.set(name, symbol.target);
    if (symbol.kind === "constant") {
      const def = checker.constantDef(symbol);
      found.set(name, globals.entranceOf(def) ?? globals.of(def, symbol.module));
    }
    for (const one of symbol.kind === "overloads" ? symbol.functions : symbol.kind === "function" ? [symbol] : []) {
      const def = checker.functionDef(one);
      const global = globals.entranceOf(def) ?? globals.of(def, one.module);
      const exported = global.name.replace(def.name, name);
      if (hasAttribute(def, "js")) continue;
      // The standard library has no entrances of its own, since only Ori calls it. Nor has a private function.
      if (isInternalFunction(def) || (one.module.standardName && !module.standardName && needsEntrance(checker, def)))
        unit.extras.push(lowerEntrance(unit, def, { name: exported, module, public: true, origin: def }));
      else found.set(exported, global);
    }
    if ((symbol.kind !== "type" && symbol.kind !== "trait") || !symbol.declaration.public) continue;
    if (symbol.kind === "trait" && symbol.module.standardName) continue;
    const def = symbol.kind === "type" ? checker.typeDef(symbol) : checker.traitDef(symbol);
    for (const [origin, global] of globals.interfaceOf(symbol.module)) {
      const owner = "owner" in origin ? origin.owner : origin;
      const isMethod = owner && "subject" in owner && owner.subject.kind === "named" && owner.subject.def === def;
      const hasCode = !("clauses" in origin) || origin.clauses[0].body !== undefined;
      if (global.public && hasCode && (owner === def || (isMethod && !symbol.module.standardName)))
        found.set(origin === def ? name : global.name, global);
    }
  }
  const own = new Set(
    [...globals.interfaceOf(module).values()].flatMap((global) => (global.public ? [global.name] : [])),
  );
  return [...found].flatMap(([name, source]) => (own.has(name) ? [] : [{ name, source }]));
}
