/** Types calls. A generic function is always given its type arguments, since TypeScript infers less than Ori does. */
import { BYTE, isType } from "../../check/index.ts";
import { isUndefined, type Value, type ValueOf } from "../../lower/index.ts";
import { findAttribute } from "../../resolve/index.ts";
import { inferMember } from "./members.ts";
import {
  type Applied,
  applied,
  type Bindings,
  BOOLEAN,
  type Callable,
  callable,
  definitionOf,
  freeIn,
  INT,
  is,
  learn,
  NEVER,
  NUMBER,
  specialised,
  TRUSTED,
  type Ts,
  UNKNOWN,
} from "./model.ts";
import type { Notes, Typed } from "./notes.ts";
import { check, guessed, infer, isScalar, numeric } from "./values.ts";

import { wrapperCall } from "./wrappers.ts";

type Call = ValueOf<"call" | "new">;

function withBindings(notes: Notes, value: Value, type: Callable, bindings: Bindings): Typed & { type: Callable } {
  const args = type.generics.map(({ key }) => bindings.get(key) ?? UNKNOWN);
  return { value: args.length > 0 ? notes.withTypeArgs(value, args) : value, type: specialised(type, args) };
}

/** A generic function that is used as a value. */
export function instantiate(notes: Notes, value: Value, type: Callable, wanted: Callable | undefined): Typed {
  const bindings: Bindings = new Map();
  for (const [at, param] of wanted?.params.entries() ?? [])
    if (at < type.params.length) learn(type.params[at].type, param.type, bindings);
  if (wanted) learn(type.result, wanted.result, bindings);
  if (!wanted?.generics.length) return withBindings(notes, value, type, bindings);
  // A generic method stays generic. Its parameters have no names out here, so no type argument can be written.
  const isSame = type.generics.length === wanted.generics.length;
  return { value, type: isSame ? type : UNKNOWN, narrow: true };
}

/** With `mayCast` false, the result is the call itself even if its type is unknown. */
export function inferCall(notes: Notes, call: Call, mayCast = true): Typed {
  const wrapped = wrapperCall(notes, call);
  if (wrapped) return wrapped;
  const stated = notes.stated(call) ?? guessed(notes, call);
  const assumed = (): Callable =>
    callable(
      call.args.map((arg) => guessed(notes, arg) ?? UNKNOWN),
      stated ?? UNKNOWN,
    );
  const { callee: target } = call;
  const found: Typed =
    target.kind === "global"
      ? { value: target, type: notes.signatures.of(target.global) }
      : target.kind === "member"
        ? inferMember(notes, target, assumed)
        : infer(notes, target);
  // The modules behind the standard library have types of their own for what is not a scalar.
  const isLibrary = target.kind === "runtime" && !["core", "tasks", "interop"].includes(target.module);
  const isForeign = (): boolean =>
    [stated, ...call.args.map((arg) => guessed(notes, arg))].some(
      (type) => isBrandOnly(type) || (isLibrary && type && !isScalar(notes, type)),
    );
  if (is(found.type, "trusted") && target.kind !== "variable" && !isForeign())
    return trustedCall(notes, call, found.value, stated);
  const own = notes.structures.unwrapped(found.type);
  const takesThese =
    own.kind === "callable" &&
    call.args.length <= own.params.length &&
    own.params.slice(call.args.length).every(({ optional }) => optional);
  const generic = takesThese ? own : assumed();

  // A dictionary says the most: an argument may be a newtype's inside, and the result may leave a parameter open.
  const bindings: Bindings = new Map();
  const learnFrom = (isDictionary: boolean): void => {
    for (const [at, arg] of call.args.entries()) {
      const { type } = generic.params[at];
      const takesDictionary = type.kind === "applied" && typeof type.head === "object" && !definitionOf(type);
      const actual =
        takesDictionary === isDictionary && !(isUndefined(arg) && !arg.type) ? guessed(notes, arg) : undefined;
      if (actual) learn(type, isDictionary ? notes.structures.asDictionary(actual, type) : actual, bindings);
    }
  };
  if (generic.generics.length > 0) {
    learnFrom(true);
    if (stated)
      learn(
        generic.result,
        is(generic.result, "Promise") && !is(stated, "Promise") ? applied("Promise", stated) : stated,
        bindings,
      );
    learnFrom(false);
  }
  const callee = withBindings(
    notes,
    takesThese
      ? found.value
      : notes.cast(is(found.type, "trusted") ? notes.cast(found, UNKNOWN) : found, generic).value,
    generic,
    bindings,
  );
  const { params, result } = callee.type;
  const args = call.args.map((arg, at) =>
    params[at].optional && isUndefined(arg) ? arg : check(notes, arg, params[at].type).value,
  );
  const typed = { value: { ...call, callee: callee.value, args }, type: result };
  if (!mayCast || !is(result, "unknown")) return typed;
  const isPoint = target.kind === "member" && target.name === "codePointAt";
  return isPoint || (stated && !is(stated, "unknown")) ? notes.cast(typed, stated ?? NUMBER) : typed;
}

/** An opaque type that names no type of the runtime, whose functions therefore know it as something else. */
function isBrandOnly(type: Ts | undefined): boolean {
  const def = type && definitionOf(type);
  return def?.symbol !== undefined && def.shape().kind === "builtin" && !findAttribute(def.symbol.declaration, "js");
}

/** These give `undefined` too, which the IR tests for without a type that says so. */
const FINDS: ReadonlySet<string> = new Set(["listFind", "mapFind"]);

function rootOf(callee: Value): Value {
  return callee.kind === "member" ? rootOf(callee.object) : callee;
}

/** A call of the runtime, or of JavaScript's own library. Here tsc does the checking, against their declarations. */
function trustedCall(notes: Notes, call: Call, callee: Value, stated: Ts | undefined): Typed {
  const [first] = call.args;
  if (
    stated?.kind === "applied" &&
    stated.head === "ReadonlyMap" &&
    (call.kind === "new" || (first?.kind === "array" && !first.type))
  ) {
    const entries = applied("Iterable", applied("tuple", ...stated.args));
    const args = call.args.map((arg, at) =>
      at === 0 ? check(notes, arg, entries).value : belonging(notes, infer(notes, arg), stated, at),
    );
    return { value: { ...call, callee: notes.withTypeArgs(callee, stated.args), args }, type: stated };
  }
  const root = rootOf(call.callee);
  const host = root.kind === "host" ? root.name : undefined;
  const takesNumbers = call.callee.kind === "member" && root.kind !== "runtime" && host !== "Number";
  const inferred = call.args.map((arg): Typed => {
    if (takesNumbers && isInt(notes, arg)) return { value: numeric(notes, arg), type: NUMBER };
    const typed = infer(notes, arg);
    return host === "Math" && is(typed.type, "unknown") ? notes.cast(typed, NUMBER) : typed;
  });
  const isCore = root.kind === "runtime" && root.module === "core";
  const owner = isCore && inferred.length > 0 ? notes.structures.unwrapped(inferred[0].type) : UNKNOWN;
  const collection =
    owner.kind === "applied" && is(owner, "list", "array", "ReadonlyMap", "ReadonlySet") ? owner : undefined;
  const args = inferred.map((arg, at) => (collection && at > 0 ? belonging(notes, arg, collection, at) : arg.value));
  const typed: Typed = { value: { ...call, callee, args }, type: TRUSTED };
  if (host === "Math" || (host === "Number" && call.callee === root)) return { ...typed, type: NUMBER };
  if (!stated) return typed;
  // Inlined and merged functions leave arguments whose type is unknown, or is another function's parameter.
  const known = freeIn(collection ?? UNKNOWN);
  const isLost =
    !isScalar(notes, stated) &&
    (inferred.some(({ type }) => is(type, "unknown")) ||
      (collection && [...freeIn(stated).keys()].some((key) => !known.has(key))));
  if (isLost) return notes.cast(notes.cast(typed, UNKNOWN), stated);
  const isWider =
    call.provider || isType(call.type, BYTE) || (call.callee.kind === "runtime" && FINDS.has(call.callee.name));
  return isWider ? notes.cast(typed, stated) : { ...typed, type: stated };
}

/**
 * A later argument of a function on a collection: an index, a key, an element, a closure or the keys' dictionary.
 * It may have lost the element's type, as a newtype does when lowering drops its constructor.
 */
function belonging(notes: Notes, arg: Typed, collection: Applied, at: number): Value {
  const { structures } = notes;
  const { type } = arg;
  const elements = at > 1 ? collection.args.toReversed() : collection.args;
  const element = elements.find((one) => definitionOf(one) && structures.fits(type, structures.unwrapped(one)));
  if (element) return notes.coerce(arg, element).value;
  const isDictionary = type.kind === "applied" && typeof type.head === "object" && !definitionOf(type);
  const [key] = collection.args;
  const keys = isDictionary
    ? [key, ...(key.kind === "applied" && key.head === "tuple" ? key.args.slice(0, 1) : [])]
    : [];
  const fits = isDictionary
    ? keys.some((one) => structures.fits(one, type.args[0] ?? UNKNOWN))
    : type.kind === "callable" ||
      [...elements, collection, applied("list", key), INT, BOOLEAN].some((one) => structures.fits(type, one));
  return fits ? arg.value : notes.cast(arg, NEVER).value;
}

function isInt(notes: Notes, value: Value): boolean {
  const type = guessed(notes, value);
  return type !== undefined && !is(type, "trusted", "never") && notes.structures.fits(type, INT);
}
