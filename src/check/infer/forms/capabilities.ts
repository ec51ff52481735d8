/** `uses`, `with ... in`, and calls such as `Http.get(...)`. */

import type { Span } from "../../../diagnostics/index.ts";
import { importHint, lookupTypePath, type Module } from "../../../resolve/index.ts";
import type { Ast } from "../../../syntax/index.ts";
import { capabilityName, isSuspension } from "../../items/capsets.ts";
import { implementedMethod, writesSelf } from "../../items/signatures.ts";
import type { Capability, FunctionDef, ImplDef, TraitDef } from "../../model/definitions.ts";
import { quote } from "../../model/show.ts";
import { childrenOf, type Expr, type Witness } from "../../model/typed.ts";
import {
  allMethodsOf,
  containsType,
  type FunctionType,
  familyOf,
  freshVariable,
  mapPredicate,
  type Predicate,
  resolved,
  resultWithUpdates,
  substitute,
  type Type,
  VOID,
} from "../../model/types.ts";
import type { Cause } from "../../solve/complaints.ts";
import { freshFor } from "../../solve/solver.ts";
import { anticipate, bindArguments, checkArguments, checkStrayArguments } from "../calls/arguments.ts";
import { callPrelude, giveTypeArguments } from "../calls/callees.ts";
import { type CallSite, callableOf } from "../calls/calls.ts";
import { type Context, declare, fail, faulty, nested, newLocal, read, relyOn } from "../context.ts";
import { infer } from "../expressions.ts";
import { enterFrame } from "../lambdas.ts";
import type { TraitMethod } from "../names.ts";
import { sequence } from "../nodes.ts";
import { handlerProvider, omittedArguments } from "./handlers.ts";

function isAvailable(cx: Context, wanted: Capability): boolean {
  const same = (one: Capability): boolean =>
    typeof one === "string" || typeof wanted === "string"
      ? capabilityName(one) === capabilityName(wanted) &&
        (typeof wanted === "string" || !cx.plain?.includes(wanted.name))
      : one === wanted;
  return isAmbient(wanted) || cx.capabilities.some(same);
}

/** These may be declared, and never have to be. */
export function isAmbient(capability: Capability): boolean {
  return ["Print", "FFI"].includes(capabilityName(capability));
}

function defaultIn(cx: Context, module: Module, trait: Capability): ImplDef | undefined {
  const site =
    typeof trait === "string"
      ? undefined
      : (module.defaults.get(trait.symbol) ?? module.prelude?.defaults.get(trait.symbol))?.symbol;
  return site && cx.checker.impls.defaultAt(site);
}

function rely(cx: Context, impl: ImplDef | undefined): void {
  for (const method of impl?.methods.values() ?? []) cx.body.references.add(method);
}

/** Whether all code that a function of this module can lead to takes this default by itself, so that none need be bound. */
function fallsBackOn(cx: Context, start: Module, impl: ImplDef): boolean {
  const { impls } = cx.checker;
  const trait = impl.trait?.trait;
  const knowsTrait = (module: Module): boolean => trait !== undefined && impls.reachOf(module).has(trait.symbol.module);
  const others = [...impls.reachOf(start)].filter((module) => !module.standardName || module === trait?.symbol.module);
  return [start, ...others.filter(knowsTrait)].every((module) => trait && defaultIn(cx, module, trait) === impl);
}

/**
 * A provider's method may use capabilities that its trait's does not. They are found where it is called, so they must be at
 * hand where it is put in force, or be provided within `body`. Gives the defaults of this module that it needs bound.
 */
function checkNeeds(cx: Context, methods: readonly FunctionDef[], span: Span, body?: Expr): ImplDef[] {
  const isProvidedIn = (expr: Expr, trait: Capability): boolean =>
    (expr.kind === "provide" && expr.trait === trait) || childrenOf(expr).some((child) => isProvidedIn(child, trait));
  const defaults = new Set<ImplDef>();
  for (const method of methods) {
    const declared = implementedMethod(method);
    for (const trait of method.module.standardName ? [] : method.header().uses) {
      if (isAvailable(cx, trait) || declared?.header().uses.includes(trait)) continue;
      const own = defaultIn(cx, cx.module, trait);
      if (own && !fallsBackOn(cx, method.module, own)) defaults.add(own);
      if (own || defaultIn(cx, method.module, trait) || (body && isProvidedIn(body, trait))) continue;
      const name = capabilityName(trait);
      cx.checker.report(
        "missingCapability",
        span,
        `missing capability \`${name}\`: the provider's \`${method.name}\` requires it`,
        {
          note: { span: method.clauses[0].name.span, message: `it declares \`uses ${name}\`` },
          tolerated: true,
        },
      );
    }
  }
  return [...defaults];
}

function ownMethodsBehind({ proof }: Witness): FunctionDef[] {
  return proof?.kind === "impl" ? [...proof.impl.methods.values(), ...proof.parents.flatMap(ownMethodsBehind)] : [];
}

function withDefaults(impls: readonly ImplDef[], inner: Expr): Expr {
  return impls.reduce((body, impl): Expr => {
    const trait = impl.trait?.trait;
    return trait
      ? { kind: "provide", trait, provider: { kind: "default", impl }, body, type: body.type, span: body.span }
      : body;
  }, inner);
}

/** Checks that a use of `def` has what it needs, and binds the module's defaults around a call. */
export function requireCapabilities(cx: Context, def: FunctionDef, use: Expr): Expr {
  const { uses } = def.header();
  if (uses.length === 0) return use;
  const defaults: ImplDef[] = [];
  for (const trait of uses) {
    if (isAvailable(cx, trait)) continue;
    const own = defaultIn(cx, cx.module, trait);
    const name = capabilityName(trait);
    const note = def.module.standardName
      ? undefined
      : { span: def.clauses[0].name.span, message: `it declares \`uses ${name}\`` };
    if (!own)
      fail(cx, "missingCapability", use.span, `missing capability \`${name}\`: function \`${def.name}\` requires it`, {
        note,
        help:
          cx.module.types.has(name) || typeof trait === "string"
            ? undefined
            : `import the trait \`${name}\`, to provide it or to bind its default; or declare \`uses ${name}\``,
      });
    else if (!fallsBackOn(cx, def.module, own)) defaults.push(own);
    rely(cx, own);
    if (own && !def.module.standardName) checkNeeds(cx, [...own.methods.values()], use.span);
  }
  const around = (call: Expr): Expr => withDefaults(defaults, call);
  const type = resolved(use.type);
  return defaults.length > 0 && use.kind === "function" && type.kind === "function"
    ? whenCalled(cx, use, type, around)
    : around(use);
}

/** A function value that does something around each call of another. */
function whenCalled(outer: Context, target: Expr, type: FunctionType, around: (call: Expr) => Expr): Expr {
  const { span } = target;
  const cx = enterFrame(outer, type.result);
  const params = type.params.map((param) => newLocal(cx, "value", param, span, "parameter"));
  const args = params.map((local, position) => ({ position, value: read(cx, local, span), consumed: false }));
  const body = around({ kind: "callValue", target, args, type: resultWithUpdates(type), span });
  return { kind: "lambda", params, body, frame: cx.frame, exit: cx.exit, type, span };
}

/** Undefined if `Trait.method(...)` is rather a call on a value or a type, such as `Printable.to_str(x)`. */
export function callCapability(
  cx: Context,
  { trait, reference: { def } }: TraitMethod,
  { args, typeArgs, span, expected }: CallSite,
): Expr | undefined {
  const { hasSelf, params, result, scope } = def.header();
  const fallback = defaultIn(cx, cx.module, trait);
  const available = isAvailable(cx, trait) || fallback !== undefined;
  const slots = params.slice(hasSelf ? 1 : 0);
  const mentionsSelf = [result, ...slots.map((slot) => slot.type)].some((type) =>
    containsType(type, (part) => part === scope.self),
  );
  const lacksReceiver = args.length < params.filter((param) => !param.default && !param.variadic).length;
  const isOnValue = available ? args.length === params.length && !params.at(-1)?.variadic : !lacksReceiver;
  if (mentionsSelf || (hasSelf && isOnValue)) return undefined;
  if (!available)
    fail(
      cx,
      "missingCapability",
      span,
      `missing capability \`${trait.name}\`: \`${cx.body.def.name}\` does not declare it`,
    );
  rely(cx, fallback);
  const fallenBackOn = isAvailable(cx, trait) ? undefined : fallback?.methods.get(def.name);
  const needed = fallenBackOn
    ? checkNeeds({ ...cx, capabilities: [...cx.capabilities, trait] }, [fallenBackOn], span)
    : [];

  const positions = bindArguments(cx, { ...callableOf(def), slots }, args, span);
  if (!positions) return faulty(cx, span);
  const substitution = freshFor(scope.params);
  const home = familyOf(trait).find((ref) => ref.trait === def.owner);
  for (const [at, param] of home?.trait.params.entries() ?? [])
    if (home && at > 0) substitution.set(param, home.args[at]);
  if (typeArgs) giveTypeArguments(cx, def, typeArgs, substitution, span);
  const isOpen = (type: Type): boolean =>
    containsType(substitute(type, substitution), (part) => part.kind === "param" && trait.params.includes(part));
  if ([result, ...slots.map((slot) => slot.type)].some(isOpen)) {
    checkStrayArguments(cx, args);
    return fail(cx, "unsupported", span, `\`uses ${trait.name}\` cannot say what its type parameters are`, {
      help: `use a trait that fixes them, as in \`trait Mine: ${trait.name}<int> {}\`, or put them on the method`,
    });
  }
  const speaksOfImpl = (one: Predicate): boolean => {
    const subject = one.kind === "trait" ? one.ref.args[0] : one.kind === "value" ? one.of : one.condition;
    return isOpen(subject) || containsType(subject, (part) => part === scope.self);
  };
  const { own } = def.signature();
  if (own.predicates.some(speaksOfImpl)) {
    checkStrayArguments(cx, args);
    const message = `\`${def.name}\` depends on its trait's constants or associated types, which a capability does not know`;
    return fail(cx, "unsupported", span, message, { help: "call it on a value, or through a bound" });
  }
  const apply = (type: Type): Type => cx.inference.instantiate(relyOn(cx, type), substitution, { span });
  const witnesses = own.predicates.map((predicate) => cx.inference.require(mapPredicate(predicate, apply), { span }));
  const type = apply(result);
  anticipate(cx, type, expected);
  const types = slots.map((slot) => apply(slot.type));
  const given = checkArguments(cx, slots, types, args, positions, span);
  // A handler's functions have no defaults of their own. A default that reads a parameter is left to the provider.
  const checked = def.module.allowsExtensions
    ? given
    : [...given, ...omittedArguments(slots, types, given, [...substitution.values()], span)];
  const callee = { def, typeArgs: [...substitution.values()], witnesses };
  const made: Expr = { kind: "capabilityCall", trait, callee, args: checked, fallback, type, span };
  return requireCapabilities({ ...cx, capabilities: [...cx.capabilities, trait] }, def, withDefaults(needed, made));
}

export function inferWith(outer: Context, node: Ast.ExpressionOf<"with">, expected?: Type): Expr {
  const bindFrom = (at: number, around: Context): Expr => {
    if (at === node.provisions.length) return infer(around, node.body, expected);
    const { capability, provider } = node.provisions[at];
    const { text, span } = capability[capability.length - 1];
    const symbol = lookupTypePath(around.module, capability);
    if (symbol?.kind === "capset")
      return fail(around, "provider", span, `the capset \`${text}\` cannot be bound`, {
        help: "bind each of its capabilities",
      });
    if (!symbol && (isSuspension(text) || text === "Unsafe"))
      return fail(around, "provider", span, `\`${text}\` is a marker capability, and cannot be bound`, {
        help: text === "Unsafe" ? "write `unsafe { ... }`" : "declare `uses Async`",
      });
    if (provider.kind === "handler") {
      if (symbol?.kind === "lost") return faulty(around, span);
      if (symbol?.kind !== "trait")
        return fail(around, "provider", span, `a handler provides a trait, and \`${text}\` is none`, {
          help: importHint(text),
        });
      const trait = around.checker.traitDef(symbol);
      const statements: Expr[] = [];
      const functions = handlerProvider(around, trait, provider, statements);
      const body = bindFrom(at + 1, { ...around, capabilities: [...around.capabilities, trait] });
      if (!functions) return faulty(around, span);
      return sequence(
        statements,
        { kind: "provide", trait, provider: functions, body, type: body.type, span: node.span },
        node.span,
      );
    }
    const value = infer(around, provider);
    const trait = symbol?.kind === "trait" ? providedTrait(around, around.checker.traitDef(symbol), value) : undefined;
    const cx = {
      ...nested(around),
      capabilities: [...around.capabilities, trait ?? text],
      plain: trait ? around.plain : [...(around.plain ?? []), text],
    };
    // If a method changes `self`, the value lives in a cell, so that whatever comes next sees the change.
    const inCell = trait !== undefined && allMethodsOf(trait).some(writesSelf);
    const kept = inCell ? callPrelude(cx, "new_cell", [value], { span }) : value;
    const local = declare(cx, newLocal(cx, text, kept.type, span));
    const use = (inner: Context, at: Span): Expr =>
      callPrelude(inner, "read_cell", [read(inner, local, at)], { span: at });
    if (inCell) cx.variables.names.set(text, { kind: "generic", use });
    const binding: Expr = { kind: "let", local, value: kept, type: VOID, span };
    if (!trait) return sequence([binding], bindFrom(at + 1, cx), node.span);
    const explain: Cause["explain"] = (_, isNested) =>
      isNested
        ? undefined
        : {
            problem: "provider",
            message: `the provider's type ${quote(value.type)} does not implement \`${trait.name}\``,
          };
    const witness = cx.inference.requireTrait(
      { trait, args: [value.type, ...trait.params.slice(1).map(freshVariable)] },
      { span: value.span, explain, provides: true, dispatchOnly: true },
    );
    const body = bindFrom(at + 1, cx);
    const provided = { kind: "value", value: local, inCell, witness } as const;
    const whole: Expr = { kind: "provide", trait, provider: provided, body, type: body.type, span: node.span };
    // Which impl it is may be known only at the end.
    const cell = { expr: whole as Expr };
    cx.body.finishers.push(() => {
      cell.expr = withDefaults(checkNeeds(cx, ownMethodsBehind(witness), value.span, body), whole);
    });
    return sequence([binding], { kind: "deferred", cell, type: body.type, span: node.span }, node.span);
  };
  return bindFrom(0, outer);
}

/** Only traits that the program declares or imports constrain their providers; other names are plain bindings. */
function providedTrait(cx: Context, trait: TraitDef, value: Expr): TraitDef | undefined {
  const isOwn = trait.symbol.module !== cx.checker.graph.prelude || cx.module.types.has(trait.name);
  return isOwn || cx.inference.solver.mayHold({ trait, args: [value.type] }) ? trait : undefined;
}
