import { type Checker, contentsOf, hasAttribute, named, type TypeDef } from "../check/index.ts";
import type { Module } from "../resolve/index.ts";
import { array, fresh, literal, use } from "./build.ts";
import { lowerConstant, lowerFunction } from "./functions.ts";
import { type Globals, isCopied } from "./globals.ts";
import type { Declaration, Global, Unit, Value } from "./ir.ts";
import type { LowerOptions, UnitScope } from "./scope.ts";

export function lowerModule(checker: Checker, globals: Globals, module: Module, options: LowerOptions): Unit {
  const unit: UnitScope = { checker, globals, module, options, extras: [], dictionaries: new Map(), copies: new Map() };
  const { types, constants, functions, tests } = contentsOf(checker, module);
  const hasCode = functions.filter(
    (def) =>
      !isCopied(def) &&
      !(module.standardName && hasAttribute(def, "js")) &&
      (def.owner?.kind !== "trait" || def.clauses[0].body),
  );
  const declarations: Declaration[] = [
    ...types.flatMap((def) => constructorsOf(unit, def)),
    ...constants.map((def) => lowerConstant(unit, def, globals.of(def, module))),
    ...[...hasCode, ...(options.tests ? tests : [])].map((def) => lowerFunction(unit, def, globals.of(def, module))),
  ].sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  if (options.tests) {
    const value = array(tests.map((def) => ({ kind: "global", global: globals.of(def, module) })));
    unit.extras.push({ kind: "constant", global: { name: "$tests", module, public: true }, value });
  }
  return { module, declarations: [...declarations, ...unit.extras], reexports: reexportsOf(checker, globals, module) };
}

/** Ori code writes variants out as objects. These are for JavaScript, and for the variants with no payload. */
function constructorsOf({ globals, module }: UnitScope, def: TypeDef): Declaration[] {
  const shape = def.shape();
  const span = def.symbol?.name.span;
  const type = named(def, def.params);
  if (shape.kind === "newtype" && globals.of(def, module).public) {
    const variable = fresh("value", shape.inner);
    return [
      {
        kind: "function",
        global: globals.of(def, module),
        origin: def,
        params: [{ variable }],
        body: [{ kind: "return", value: use(variable) }],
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
      ...params.map(({ variable }) => ({ name: variable.name, value: use(variable) })),
    ];
    const value: Value = { kind: "object", fields, type };
    if (params.length === 0) return [{ kind: "constant", global, origin, value, span }];
    return global.public
      ? [{ kind: "function", global, origin, params, body: [{ kind: "return", value }], async: false, span }]
      : [];
  });
}

function reexportsOf(checker: Checker, globals: Globals, module: Module): Unit["reexports"] {
  const found = new Map<string, Global | Module>();
  for (const [name, { symbol, imported, public: isPublic }] of [...module.types, ...module.values]) {
    if (!imported || !isPublic || symbol.kind === "lost") continue;
    if (symbol.kind === "alias") found.set(name, symbol.target);
    if (symbol.kind === "constant") found.set(name, globals.of(checker.constantDef(symbol), symbol.module));
    if (symbol.kind === "function" && !hasAttribute(checker.functionDef(symbol), "js"))
      found.set(name, globals.of(checker.functionDef(symbol), symbol.module));
    if (symbol.kind !== "type" || !symbol.declaration.public) continue;
    const def = checker.typeDef(symbol);
    for (const [origin, global] of globals.declaredIn(symbol.module)) {
      const owner = "owner" in origin ? origin.owner : origin;
      const isMethod = owner && "subject" in owner && owner.subject.kind === "named" && owner.subject.def === def;
      if (global.public && (owner === def || (isMethod && !symbol.module.standardName)))
        found.set(origin === def ? name : global.name, global);
    }
  }
  const own = new Set(
    [...globals.declaredIn(module).values()].flatMap((global) => (global.public ? [global.name] : [])),
  );
  return [...found].flatMap(([name, source]) => (own.has(name) ? [] : [{ name, source }]));
}
