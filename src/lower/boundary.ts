/** The code that takes a value over the border between Ori and JavaScript. Calls from Ori to Ori never pass it. */
import {
  argumentsOf,
  type Callee,
  type Checker,
  converts,
  type FunctionDef,
  givesNumbers,
  holdsClosures,
  INT,
  isOpenToConversion,
  pairUp,
  substitute,
  type TraitDef,
  type Type,
  typeKey,
} from "../check/index.ts";
import type { Module } from "../resolve/index.ts";
import { call, callRuntime, literal, runtime, UNDEFINED } from "./build.ts";
import { nameOfType } from "./globals.ts";
import { hoisted } from "./hoisted.ts";
import type { Value } from "./ir.ts";
import type { UnitScope } from "./scope.ts";
import { type Border, shapeOf, shapeOfProvided } from "./shapes.ts";

/** The border that a module's exports lie on. */
export function borderOf(checker: Checker, module: Module): Border {
  return { checker, asNumbers: givesNumbers(checker, module) };
}

export function borderOfExtern(checker: Checker, def: FunctionDef): Border {
  return { checker, isExtern: true, converts: converts(def) };
}

/** The types of an extern's parameters, and then that of what JavaScript gives back. Under `#convert` that is never a `Result`. */
export function crossingTypes(checker: Checker, def: FunctionDef): Type[] {
  const { params, result } = def.signature();
  const success = converts(def) ? argumentsOf(result, checker.preludeTypeDef("Result"))?.[0] : undefined;
  return [...params.map(({ type }) => type), success ?? result];
}

const TYPEOF: Readonly<Record<string, string>> = { str: "string", float: "number", bool: "boolean" };

/** A longer shape is a constant of the module. */
const LONGEST_INLINE = 32;

export function shapeValue(unit: UnitScope, shape: string, name: string): Value {
  return shape.length > LONGEST_INLINE
    ? hoisted(unit, `shape ${shape}`, `${name.slice(0, 40)}$shape`, () => literal(shape))
    : literal(shape);
}

export function interop(name: string, args: readonly Value[], type?: Type): Value {
  return call(runtime(name, "interop"), args, undefined, type);
}

/** A value that comes from JavaScript. `what` names it in a message. */
export function entering(unit: UnitScope, value: Value, type: Type, what: string, border: Border): Value {
  const shape = unit.module.standardName && !border.isExtern ? undefined : shapeOf(border, type, true);
  if (shape === undefined || shape === "js") return value;
  if (Object.hasOwn(TYPEOF, shape)) return interop("scalar", [value, literal(TYPEOF[shape]), literal(what)], type);
  if (shape === "object") return interop("present", [value, literal(what)], type);
  if (shape === "any") return interop("receive", [value], type);
  if (shape === "int" || shape === "number(int)")
    return interop(shape === "int" ? "int" : "safe", [value, literal(what)], INT);
  if (shape === "option(_)" && !border.converts) return interop("toOption", [value], type);
  return interop(
    border.converts ? "decode" : "admit",
    [value, shapeValue(unit, shape, nameOfType(type, true)), literal(what)],
    type,
  );
}

/** A value that goes to JavaScript. */
export function leaving(unit: UnitScope, value: Value, type: Type, what: string, border: Border): Value {
  const shape = shapeOf(border, type, false);
  // Under `#convert` a scalar has a shape both ways, and work only coming in.
  if (shape === undefined || (border.converts && /^(?!error|any)\w+$/.test(shape))) return value;
  // `return await …` needs no restoring of the task's context, as a conversion after the wait would.
  if (value.kind === "unary" && value.operator === "await") {
    const promised = shapeValue(unit, `promise(${shape})`, nameOfType(type, true));
    return { ...value, operand: interop("give", [value.operand, promised, literal(what)], type) };
  }
  if (!border.converts && ["[_]", "map(_,_)", "set(_)"].includes(shape))
    return callRuntime("native", [value], undefined, type);
  if (shape === "number(int)") return interop("safe", [value, literal(what)], type);
  // Data cannot be at fault on its way out, and so needs no name.
  const name = /\b(?:fn|callback|iter|ends|number|channel)\(/.test(shape) ? [literal(what)] : [];
  return interop(
    border.converts ? "encode" : "give",
    [value, shapeValue(unit, shape, nameOfType(type, true)), ...name],
    type,
  );
}

/** What converts one method of a provider that JavaScript supplies, as it can for a public capability. */
export function providerShape(unit: UnitScope, trait: TraitDef, method: FunctionDef): Value | undefined {
  const shape = trait.symbol.declaration.public ? shapeOfProvided({ checker: unit.checker }, trait, method) : undefined;
  return shape
    ? hoisted(unit, `shape ${shape}`, `${trait.name}$${method.name}$shape`, () => literal(shape))
    : undefined;
}

/**
 * The arguments of a generic extern, whose caller alone knows the types. Under `#convert` their shapes follow. Otherwise
 * the extern finds the collections in a `T` by their look, but cannot tell a closure of Ori's from a function of
 * JavaScript's, so those are seen to here.
 */
export function withClosuresLeaving(
  unit: UnitScope,
  { def, typeArgs }: Callee,
  args: readonly Value[],
): readonly Value[] {
  if (!def.extern || typeArgs.length === 0) return args;
  const { params, scope } = def.signature();
  const substitution = pairUp(scope.params, typeArgs);
  const border = borderOfExtern(unit.checker, def);
  if (border.converts) {
    const shapes = crossingTypes(unit.checker, def).flatMap((declared, at) => {
      const type = substitute(declared, substitution);
      if (!isOpenToConversion(declared)) return [];
      return shapeValue(unit, shapeOf(border, type, at === params.length) ?? "_", nameOfType(type, true));
    });
    return shapes.length === 0 ? args : [...params.map((_, at) => args[at] ?? UNDEFINED), ...shapes];
  }
  return args.map((value, at) => {
    const type = substitute(params[at].type, substitution);
    const isLeftOut = value.kind === "literal";
    return isLeftOut || typeKey(type) === typeKey(params[at].type) || !holdsClosures(type)
      ? value
      : leaving(unit, value, type, `an argument of ${def.name}`, { checker: unit.checker });
  });
}
