/** `recurse` and `cache`: the forms that may remember results. */

import { fingerprint, type Span } from "../../../diagnostics/index.ts";
import { lookupType } from "../../../resolve/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { shapeOfType } from "../../items/type-definitions.ts";
import { qualifiedName } from "../../model/checker.ts";
import { quote, showType } from "../../model/show.ts";
import type { Expr } from "../../model/typed.ts";
import { BOOL, containsType, DURATION, freshVariable, STR, type Type, tupleOf } from "../../model/types.ts";
import type { Cause } from "../../solve/complaints.ts";
import { callPrelude } from "../calls/callees.ts";
import { callFunction } from "../calls/calls.ts";
import { type Context, fail, faulty, nested } from "../context.ts";
import { check, infer } from "../expressions.ts";
import { literal, refer, sharing, sugared, variantOf, withType } from "../nodes.ts";
import { asWritten, type Form, formArguments } from "./special-forms.ts";

/** A store holds values of one type, so two types of one name are told apart by where they are declared. */
function storeName({ checker, module }: Context, entry: Type): string {
  const origins = [checker.moduleId(module)];
  containsType(entry, (part) => {
    const shape = shapeOfType(part);
    if (shape?.kind === "hidden") origins.push(qualifiedName(checker, shape.owner.module, shape.owner.name));
    if (part.kind === "object") origins.push(...part.traits.map(({ trait }) => checker.moduleId(trait.symbol.module)));
    if (part.kind === "named" && part.def.symbol) origins.push(checker.moduleId(part.def.symbol.module));
    return false;
  });
  return `${showType(entry, Number.NEGATIVE_INFINITY)}#${fingerprint(origins.join())}`;
}

export function keyCause(what: string, span: Span): Cause {
  const explain: Cause["explain"] = ({ args }) => ({
    problem: "mapKey",
    message: `${what} must be \`Hashable\`, and ${quote(args[0])} is not`,
  });
  return { span, explain };
}

/** Where results are kept. */
interface Store {
  readonly recall: Expr;
  remember(value: Expr): Expr;
}

export function builtInStore(cx: Context, store: Expr, key: Expr, ttl: Expr | undefined, cause: Cause): Store {
  const limit = variantOf(
    cx.checker.preludeType("Option", DURATION),
    ttl ? "Some" : "None",
    ttl ? [ttl] : [],
    cause.span,
  );
  return {
    recall: callPrelude(cx, "recall", [store, key], cause),
    remember: (value) => callPrelude(cx, "remember", [store, key, value, limit], cause),
  };
}

export const recurse: Form = (cx, call, expected) => {
  const { span } = call;
  const [condition, base, step, memo, parallel] =
    formArguments(cx, "recurse", ["condition|cond", "base", "step", "memo?", "parallel?"], call) ?? [];
  const { def } = cx.body;
  if (!condition || !base || !step) return faulty(cx, span);
  if (def.kind !== "function")
    return fail(cx, "syntax", span, "`recurse` stands only in a function", { help: "move it into one" });
  const remembers = memo && { name: "remembers", value: check(cx, memo, BOOL) };
  const isMemoised = remembers !== undefined && !(remembers.value.kind === "literal" && !remembers.value.value);
  if (isMemoised) cx.body.memoisedAt ??= remembers.value.span;
  // Running the calls one after another gives the same result.
  const spreads = parallel && { name: "parallel", value: infer(cx, parallel) };
  const known = new Map(def.header().scope.params.map((param) => [param, param]));
  const recur = (inner: Context, { args, span: at }: Ast.ExpressionOf<"call">): Expr => {
    const again = callFunction(inner, { def, known }, { args, span: at });
    return isMemoised
      ? sugared({ kind: "recursion", call: again, remembers: refer(remembers) }, again.type, at)
      : again;
  };
  const choice = infer({ ...cx, recur }, { kind: "if", span, condition, consequent: base, alternate: step }, expected);
  return sharing(
    asWritten(call, [
      [memo, remembers],
      [parallel, spreads],
    ]),
    choice,
    span,
  );
};

export const cache: Form = (cx, call, expected) => {
  const { span } = call;
  const [op, keyNode, ttlNode] = formArguments(cx, "cache", ["op|operation", "key?", "ttl?"], call) ?? [];
  if (!op) return faulty(cx, span);
  const keyed = keyNode && { name: "key", value: infer(cx, keyNode) };
  const timed = ttlNode && { name: "ttl", value: check(cx, ttlNode, DURATION) };
  if (timed?.value.kind === "literal" && Number(timed.value.value) < 0)
    fail(cx, "literal", timed.value.span, "a cache's TTL must be non-negative", {
      help: "write `0s` to cache nothing",
    });
  const operands = asWritten(call, [
    [keyNode, keyed],
    [ttlNode, timed],
  ]);
  const type = expected ?? freshVariable();
  const result = { name: "result", value: withType(check(cx, op, type), type) };
  if (!keyed) return sharing(operands, result.value, span);
  const [key, ttl] = [refer(keyed), timed && refer(timed)];
  const keptIn = ({ recall, remember }: Store): Expr =>
    sugared({ kind: "cached", recall, result, remember: remember(refer(result)) }, type, span);
  const symbol = lookupType(cx.module, "Cache");
  const methods = symbol?.kind === "trait" ? cx.checker.traitDef(symbol).methods : undefined;
  if (methods?.has("get") && methods.has("set")) {
    const extra = methods
      .get("set")
      ?.header()
      .params.some(({ labels }) => labels.includes("ttl"))
      ? ttl
      : undefined;
    return sharing(operands, keptIn(providedStore(cx, key, extra, type, span)), span);
  }
  const cell: { expr?: Expr } = {};
  cx.body.finishers.push(() => {
    const entry = tupleOf([key.type, type]);
    if (containsType(entry, ({ kind }) => kind === "param"))
      fail(cx, "unsupported", span, "`cache` with keys or values of a generic type is not supported", {
        help: "cache in the callers, where the types are known",
      });
    cell.expr = literal(storeName(cx, entry), STR, span);
  });
  const name: Expr = { kind: "deferred", cell, type: STR, span };
  const store = { name: "cache", value: callPrelude(cx, "cache_named", [name], { span }, [key.type, type]) };
  return sharing(
    [...operands, store],
    keptIn(builtInStore(cx, refer(store), key, ttl, keyCause("a cache's key", key.span))),
    span,
  );
};

/** A program that has a trait `Cache` keeps its entries with whatever provides that. */
function providedStore(outer: Context, key: Expr, ttl: Expr | undefined, type: Type, span: Span): Store {
  const cx = nested(outer);
  const send = (method: string, values: readonly Expr[], result: Type): Expr => {
    const args = values.map((value, at) => {
      cx.variables.names.set(`$${at}`, { kind: "generic", use: () => value });
      return { value: { kind: "name", span, name: `$${at}` } as const, spread: false };
    });
    const callee: Ast.Expression = {
      kind: "member",
      span,
      object: { kind: "name", span, name: "Cache" },
      name: { text: method, span },
    };
    return check(cx, { kind: "call", span, callee, args }, result);
  };
  return {
    recall: send("get", [key], cx.checker.preludeType("Option", type)),
    remember: (value) => send("set", ttl ? [key, value, ttl] : [key, value], freshVariable()),
  };
}
