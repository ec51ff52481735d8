/** `recurse` and `cache`: the forms that may remember results. */
import { fingerprint, type Span, textOf } from "../../../diagnostics/index.ts";
import { lookupType } from "../../../resolve/index.ts";
import { type Ast, findAll } from "../../../syntax/index.ts";
import { shapeOfType } from "../../items/type-definitions.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import { quote, showType } from "../../model/show.ts";
import type { Expr, Local } from "../../model/typed.ts";
import { BOOL, containsType, DURATION, freshVariable, STR, type Type, tupleOf, VOID } from "../../model/types.ts";
import type { Cause } from "../../solve/complaints.ts";
import { callPrelude } from "../calls/callees.ts";
import { callFunction } from "../calls/calls.ts";
import { type Context, fail, faulty, nested, read } from "../context.ts";
import { contained } from "../control/exits.ts";
import { check, infer } from "../expressions.ts";
import { hold, literal, sequence, unit, variantOf, withType } from "../nodes.ts";
import { successOf } from "../operators.ts";
import { type Form, formArguments } from "./special-forms.ts";

/** The same in every build, and different for two texts. */
/** A store holds values of one type, so two types of one name are told apart by where they are declared. */
function storeName(entry: Type, span: Span): string {
  const origins = [span.file.text];
  containsType(entry, (part) => {
    const shape = shapeOfType(part);
    if (shape?.kind === "hidden") origins.push(shape.owner.module.file.text, shape.owner.name);
    if (part.kind === "object") origins.push(...part.traits.map(({ trait }) => trait.symbol.module.file.text));
    if (part.kind === "named") origins.push(part.def.symbol?.module.file.text ?? "");
    return false;
  });
  return `${showType(entry, Number.NEGATIVE_INFINITY)}#${fingerprint(origins.join())}`;
}

function keyCause(what: string, span: Span): Cause {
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

/** `recall ?? { let value = compute; remember(value); value }` */
function remembering(cx: Context, { recall, remember }: Store, compute: Expr, keepsErrors: boolean): Expr {
  const { span, type } = compute;
  const statements: Expr[] = [];
  const value = hold(cx, "result", compute, statements);
  const save = sequence([remember(value)], undefined, span);
  const mayFail = !keepsErrors && successOf(cx, cx.inference.settle(type))?.success === "Ok";
  statements.push(
    mayFail
      ? { kind: "if", condition: callPrelude(cx, "is_ok", [value], { span }), consequent: save, type: VOID, span }
      : save,
  );
  return {
    kind: "coalesce",
    left: recall,
    right: sequence(statements, value, span),
    success: "Some",
    unwraps: true,
    type,
    span,
  };
}

function builtInStore(cx: Context, store: Expr, key: Expr, ttl: Expr | undefined, cause: Cause): Store {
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

function memoArgument({ callee, args }: Ast.ExpressionOf<"call">): Ast.Expression | undefined {
  const value =
    args.find(({ label }) => label?.text === "memo")?.value ?? (args[3]?.label ? undefined : args[3]?.value);
  const isOff = value?.kind === "bool" && !value.value;
  return callee.kind === "name" && callee.name === "recurse" && !isOff ? value : undefined;
}

/** `self(...)` calls the whole function again, so it is the whole function that looks its arguments up. */
export function withMemo(
  cx: Context,
  def: FunctionDef,
  params: readonly Local[],
  checkBody: (cx: Context) => Expr,
): Expr {
  const asked = def.clauses
    .flatMap(({ body }) => (body && textOf(body.span).includes("recurse") ? findAll(body, "call") : []))
    .flatMap((call) => memoArgument(call) ?? []);
  if (asked.length === 0 || def.module.values.has("recurse")) return checkBody(cx);
  const [{ span }] = asked;
  if (params.some(({ mode }) => mode === "mutable"))
    fail(cx, "parameter", span, "a function that changes its parameters cannot be memoised", {
      help: "remove `memo:`",
    });
  const statements: Expr[] = [];
  const items = params.map((local) => read(cx, local, span));
  const type = tupleOf(params.map((local) => local.type));
  const key =
    items.length > 1 ? hold(cx, "key", { kind: "tuple", items, type, span }, statements) : (items[0] ?? unit(span));
  const name = literal(`${def.name}#${fingerprint(textOf(def.clauses[0].span))}`, STR, span);
  const memo = hold(cx, "memo", callPrelude(cx, "enter_memo", [name], { span }, [key.type, cx.exit.type]), statements);
  const body = withType(contained({ ...cx, memo }, checkBody), cx.exit.type);
  const cause = keyCause("the parameters of a memoised function", span);
  return sequence(statements, remembering(cx, builtInStore(cx, memo, key, undefined, cause), body, true), body.span);
}

export const recurse: Form = (cx, call, expected) => {
  const { span } = call;
  const [condition, base, step, memo, parallel] =
    formArguments(cx, "recurse", ["condition|cond", "base", "step", "memo?", "parallel?"], call) ?? [];
  const { def } = cx.body;
  if (!condition || !base || !step) return faulty(cx, span);
  if (def.kind !== "function")
    return fail(cx, "syntax", span, "`recurse` stands only in a function", { help: "move it into one" });
  const statements: Expr[] = [];
  const remembers = memo && hold(cx, "remembers", check(cx, memo, BOOL), statements);
  // Running the calls one after another gives the same result.
  if (parallel) infer(cx, parallel);
  const known = new Map(def.signature().scope.params.map((param) => [param, param]));
  const recur = (inner: Context, { args, span: at }: Ast.ExpressionOf<"call">): Expr => {
    const again = callFunction(inner, { def, known }, { args, span: at });
    if (!remembers || cx.memo?.kind !== "local" || again.kind !== "call") return again;
    const before: Expr[] = [];
    const held = again.args.map((arg) => ({ ...arg, value: hold(inner, "argument", arg.value, before) }));
    const pass = callPrelude(inner, "pass_memo", [read(inner, cx.memo.local, at)], { span: at });
    const condition = remembers.kind === "local" ? read(inner, remembers.local, at) : remembers;
    const isAlways = condition.kind === "literal" && condition.value === true;
    before.push(isAlways ? pass : { kind: "if", condition, consequent: pass, type: VOID, span: at });
    return sequence(before, { ...again, args: held }, at);
  };
  const choice = infer({ ...cx, recur }, { kind: "if", span, condition, consequent: base, alternate: step }, expected);
  return sequence(statements, choice, span);
};

export const cache: Form = (cx, call, expected) => {
  const { span } = call;
  const [op, keyNode, ttlNode] = formArguments(cx, "cache", ["op|operation", "key?", "ttl?"], call) ?? [];
  if (!op) return faulty(cx, span);
  const statements: Expr[] = [];
  const key = keyNode && hold(cx, "key", infer(cx, keyNode), statements);
  const ttl = ttlNode && hold(cx, "ttl", check(cx, ttlNode, DURATION), statements);
  if (ttl?.kind === "literal" && Number(ttl.value) < 0)
    fail(cx, "literal", ttl.span, "a cache's TTL must be non-negative", { help: "write `0s` to cache nothing" });
  const type = expected ?? freshVariable();
  const compute = withType(check(cx, op, type), type);
  if (!key) return sequence(statements, compute, span);
  const symbol = lookupType(cx.module, "Cache");
  const methods = symbol?.kind === "trait" ? cx.checker.traitDef(symbol).methods : undefined;
  if (methods?.has("get") && methods.has("set")) {
    const extra = methods
      .get("set")
      ?.signature()
      .params.some(({ labels }) => labels.includes("ttl"))
      ? ttl
      : undefined;
    return sequence(statements, remembering(cx, providedStore(cx, key, extra, type, span), compute, false), span);
  }
  const cell: { expr?: Expr } = {};
  cx.body.finishers.push(() => {
    const entry = tupleOf([key.type, type]);
    if (containsType(entry, ({ kind }) => kind === "param"))
      fail(cx, "unsupported", span, "`cache` with keys or values of a generic type is not supported", {
        help: "cache in the callers, where the types are known",
      });
    cell.expr = literal(storeName(entry, span), STR, span);
  });
  const name: Expr = { kind: "deferred", cell, type: STR, span };
  const store = hold(cx, "cache", callPrelude(cx, "cache_named", [name], { span }, [key.type, type]), statements);
  return sequence(
    statements,
    remembering(cx, builtInStore(cx, store, key, ttl, keyCause("a cache's key", key.span)), compute, false),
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
