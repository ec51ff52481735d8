/**
 * What JavaScript gets of a public function or constant. If its values need converting there are two declarations:
 * `name$` for Ori, and the entrance `name`, which converts.
 */

import {
  type Checker,
  type ConstantDef,
  childrenOf,
  DURATION,
  type Expr,
  type FunctionDef,
  INT,
  isExportedAsNumbers,
  isType,
  outcomeOf,
  PRIMITIVES,
  SIZE,
  suspensionsOf,
  type Type,
  VOID,
} from "../check/index.ts";
import { entering, interop, leaving, shapeValue } from "./boundary.ts";
import { binary, call, fresh, literal, UNDEFINED, use } from "./build.ts";
import { defaultDictionary, hasDefault } from "./default-dictionaries.ts";
import { globalOf } from "./functions.ts";
import { givensOf } from "./givens.ts";
import { methodName } from "./globals.ts";
import type { Declaration, Global, Parameter, Value } from "./ir.ts";
import type { UnitScope } from "./scope.ts";
import { type Border, makesValues, shapeOf, shapeOfDictionary } from "./shapes.ts";
import { awaited } from "./suspension.ts";

type Def = FunctionDef | ConstantDef;

function borderAt(checker: Checker, def: Def): Border {
  const predicates = def.kind === "function" ? def.signature().scope.predicates : [];
  return {
    checker,
    asNumbers: isExportedAsNumbers(checker, def),
    isParametric: !predicates.some((one) => one.kind === "trait" && makesValues(one.ref.trait)),
    mayLeak: suspensionsOf(checker).makesSuspending(def),
  };
}

function resultOf(checker: Checker, def: Def): Type {
  return def.kind === "function" ? outcomeOf(def) : (checker.body(def)?.body.type ?? VOID);
}

/** A derived method only reads its arguments, as any code that JavaScript had written for them would. */
function takesAsGiven({ owner }: FunctionDef): boolean {
  return owner !== undefined && owner.kind !== "trait" && owner.derived;
}

/** What is written out in full is native already, as `[(1, "one")]` is. */
function isWrittenOut(expr: Expr, asNumbers: boolean): boolean {
  const isData =
    expr.kind === "list"
      ? expr.items.every(({ spread }) => !spread)
      : ["literal", "tuple", "construct", "retype"].includes(expr.kind);
  if (isData) return childrenOf(expr).every((child) => isWrittenOut(child, asNumbers));
  return isType(expr.type, ...PRIMITIVES) && !(asNumbers && isType(expr.type, INT, DURATION, SIZE));
}

export function needsEntrance(checker: Checker, def: Def): boolean {
  const constant = def.kind === "constant" ? checker.body(def) : undefined;
  if (constant && isWrittenOut(constant.body, isExportedAsNumbers(checker, def))) return false;
  if (def.kind === "function" && !def.clauses[0].body && !def.extern) return false;
  const border = borderAt(checker, def);
  if (shapeOf(border, resultOf(checker, def), false) !== undefined) return true;
  if (def.kind === "constant" || takesAsGiven(def)) return false;
  return (
    def.signature().params.some(({ type }) => shapeOf(border, type, true) !== undefined) ||
    givensOf(def).some(
      ({ predicate }) =>
        hasDefault(predicate) || (predicate.kind === "trait" && shapeOfDictionary(border, predicate.ref)),
    )
  );
}

export function lowerEntrance(unit: UnitScope, def: Def, global: Global): Declaration {
  const { checker, globals } = unit;
  const border = borderAt(checker, def);
  const type = resultOf(checker, def);
  const inner = def.kind === "function" ? globalOf(unit, def) : globals.of(def, def.module);
  if (def.kind === "constant") {
    const value = leaving(unit, { kind: "global", global: inner, type }, type, def.name, border);
    return { kind: "constant", global, origin: def, value, span: def.symbol.name.span };
  }
  const name = methodName(def).replace("$", ".");
  const declared = def.signature().params.map(({ labels, type, default: fallback }): [Parameter, Value] => {
    const variable = fresh(labels[0] ?? "value", type);
    const given = use(variable);
    const admitted = takesAsGiven(def) ? given : entering(unit, given, type, `${name}: ${variable.name}`, border);
    const test = binary("!==", given, UNDEFINED);
    return [
      { variable },
      fallback && admitted !== given
        ? { kind: "conditional", test, consequent: admitted, alternate: UNDEFINED, type }
        : admitted,
    ];
  });
  const dictionaries = givensOf(def).map(({ variable, predicate }): [Parameter, Value] => {
    const fallback = defaultDictionary(unit, predicate);
    const param = { variable, predicate, default: fallback };
    const shape = predicate.kind === "trait" ? shapeOfDictionary(border, predicate.ref) : undefined;
    // `names.map(show)` passes an index where the dictionary goes.
    if (!shape || predicate.kind !== "trait")
      return [param, fallback ? interop("dictionaryOr", [use(variable), fallback]) : use(variable)];
    const trait = predicate.ref.trait.name;
    const rest = [shapeValue(unit, shape, trait), literal(`${name}: ${trait}`)];
    return [
      param,
      fallback
        ? interop("admitDictionary", [use(variable), fallback, ...rest])
        : interop("admit", [use(variable), ...rest]),
    ];
  });
  const all = [...declared, ...dictionaries];
  const span = def.module === unit.module ? def.clauses[0].name.span : undefined;
  const async = suspensionsOf(checker).isAsync(def);
  const args = all.map(([, value]) => value);
  const result = call({ kind: "global", global: inner }, args, span, type);
  const value = leaving(unit, async ? awaited(result) : result, type, `the result of ${name}`, border);
  const params = all.map(([param]) => param);
  return { kind: "function", global, origin: def, params, body: [{ kind: "return", value, span }], async, span };
}
