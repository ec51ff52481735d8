/** `#overload`: several functions of one name, told apart by a call's labels and then by its arguments' types. */

import { quoted } from "../../../diagnostics/index.ts";
import { findAttribute, isTestModule, type OverloadsSymbol } from "../../../resolve/index.ts";
import { requireExtensions } from "../../items/annotations.ts";
import { showSignature } from "../../items/signatures.ts";
import type { Checker } from "../../model/checker.ts";
import type { FunctionDef } from "../../model/definitions.ts";
import { showType } from "../../model/show.ts";
import type { Expr } from "../../model/typed.ts";
import {
  argumentsOf,
  BYTE,
  containsType,
  ERASED,
  ERROR,
  elementOf,
  freshVariable,
  functionOf,
  INT,
  isType,
  pairUp,
  resolved,
  substitute,
  substituteRef,
  type Type,
  typeKey,
} from "../../model/types.ts";
import { freshFor, preferring } from "../../solve/solver.ts";
import { isSubtype } from "../../solve/subtypes.ts";
import { annotation, type Context, fail, faulty } from "../context.ts";
import { whenKnown } from "../deferral.ts";
import { infer } from "../expressions.ts";
import { checkStrayArguments, type Given, pairArguments } from "./arguments.ts";
import { type CallSite, callableOf, callFunction } from "./calls.ts";

interface Candidate {
  readonly def: FunctionDef;
  readonly positions: readonly number[];
}

export function checkOverloads(checker: Checker, { functions, module }: OverloadsSymbol): void {
  const defs = functions.map(checker.functionDef);
  for (const [at, def] of defs.entries()) {
    const [clause] = def.clauses;
    requireExtensions(checker, module, findAttribute(clause, "overload")?.span ?? clause.span, "overloading");
    const twin = defs.slice(0, at).find((other) => keyOf(other, def) === keyOf(def, def));
    if (twin)
      checker.report("duplicate", clause.name.span, `two overloads of \`${def.name}\` have the same labels and types`, {
        help: "a later clause of one overload has no `#overload` of its own",
        note: { span: twin.clauses[0].name.span, message: "the other is here" },
      });
  }
}

/** What a call can tell about the parameters, with the generics named as in `like`. */
function keyOf(def: FunctionDef, like: FunctionDef): string {
  const { params, own } = def.header();
  const renamed = pairUp(own.params, like.header().own.params);
  const bounds = own.predicates.map((one) => (one.kind === "trait" ? one.ref.trait.id : one.kind));
  return `${params.map(({ labels, type }) => `${labels[0]}: ${typeKey(substitute(type, renamed))}`)} ${bounds}`;
}

export function callOverload(cx: Context, symbol: OverloadsSymbol, site: CallSite): Expr {
  const all = symbol.functions.map(cx.checker.functionDef);
  const seesPrivate = cx.module === symbol.module || isTestModule(cx.module);
  const defs = preferring(all, (def) => seesPrivate || def.clauses[0].public);
  const candidates = defs.flatMap((def) => {
    const pairing = pairArguments(callableOf(def), site.args, site.span);
    return "positions" in pairing && def.clauses[0].generics.length >= (site.typeArgs?.length ?? 0)
      ? [{ def, ...pairing }]
      : [];
  });
  if (candidates.length === 0) return refuse(cx, "noOverload", defs, site);
  // A literal `int` may be a `byte`, and a lambda needs its parameters' types, so those wait for the choice.
  // So does a collection, where the labels have left one overload to say what its elements are.
  const waiting = ["int", "lambda", "piped", ...(candidates.length === 1 ? ["list", "map", "tuple"] : [])];
  const args = site.args.map((arg) =>
    waiting.includes(arg.value.kind) ? arg : { ...arg, inferred: infer(cx, arg.value) },
  );
  const from = (later: Context, at: number): Expr => {
    if (at === args.length) return choose(later, defs, candidates, { ...site, args });
    const { inferred }: Given = args[at];
    return inferred ? whenKnown(later, inferred.type, site.span, (known) => from(known, at + 1)) : from(later, at + 1);
  };
  return from(cx, 0);
}

function choose(cx: Context, defs: readonly FunctionDef[], candidates: readonly Candidate[], site: CallSite): Expr {
  if (site.args.some(({ inferred }) => inferred && containsType(inferred.type, ({ kind }) => kind === "error")))
    return faulty(cx, site.span);
  const types = site.args.map((arg) => typeOfArgument(cx, arg));
  const fitting = (mayCoerce: boolean) => (one: Candidate) =>
    cx.inference.probe(() => accepts(cx, one, site.args, types, mayCoerce));
  let best = candidates.filter(fitting(true));
  best = preferring(best, ({ def, positions }) => def.header().params.every((_, at) => positions.includes(at)));
  best = preferring(best, fitting(false));
  best = preferring(best, ({ def }) => def.header().own.params.length === 0);
  if (best.length === 1) return callFunction(cx, { def: best[0].def }, site);
  return best.length === 0
    ? refuse(cx, "noOverload", defs, site)
    : refuse(
        cx,
        "ambiguousCall",
        best.map(({ def }) => def),
        site,
      );
}

function typeOfArgument(cx: Context, { value, inferred }: Given): Type {
  if (inferred) return inferred.type;
  if (value.kind === "piped") return cx.piped?.value.type ?? ERROR;
  if (value.kind !== "lambda") return value.kind === "int" ? INT : freshVariable();
  const written = [...value.params.map((param) => param.type), value.result].map((type) =>
    type ? annotation(cx, type) : freshVariable(),
  );
  return functionOf(
    written.slice(0, -1),
    written[written.length - 1],
    value.params.map(({ convention }) => (convention === "out" ? undefined : convention)),
  );
}

function accepts(
  cx: Context,
  { def, positions }: Candidate,
  args: readonly Given[],
  types: readonly Type[],
  mayCoerce: boolean,
): boolean {
  const { inference, checker } = cx;
  const { params, scope } = def.header();
  const substitution = freshFor(scope.params);
  const converts = ({ value }: Given, found: Type, wanted: Type): boolean => {
    if (resolved(found).kind === "never" || isSubtype(checker, inference, found, wanted)) return true;
    if (value.kind === "int" && isType(wanted, BYTE)) return true;
    if (wanted.kind === "object")
      return wanted.traits.every((ref) => inference.solver.mayHold(substituteRef(ref, new Map([[ERASED, found]]))));
    const isIter = argumentsOf(wanted, checker.preludeTypeDef("Iter")) !== undefined;
    return isIter && inference.solver.mayHold({ trait: checker.preludeTrait("Iterator"), args: [found] });
  };
  const fits = args.every((arg, at) => {
    const param = params[positions[at]];
    const declared = param.variadic && !arg.spread && !arg.label ? (elementOf(param.type) ?? ERROR) : param.type;
    const wanted = resolved(substitute(declared, substitution));
    if (containsType(wanted, ({ kind }) => kind === "projection")) return true;
    return inference.unify(types[at], wanted) || (mayCoerce && converts(arg, types[at], wanted));
  });
  const holds = (one: (typeof scope.predicates)[number]): boolean =>
    one.kind !== "trait" ||
    one.ref.args[0].kind === "projection" ||
    inference.solver.mayHold(substituteRef(one.ref, substitution));
  return fits && scope.predicates.every(holds);
}

function refuse(
  cx: Context,
  problem: "noOverload" | "ambiguousCall",
  defs: readonly FunctionDef[],
  { args, span }: CallSite,
): Expr {
  const given = args.map((arg) => `${arg.label ? `${arg.label.text}: ` : ""}${showType(typeOfArgument(cx, arg))}`);
  checkStrayArguments(cx, args);
  const [name, call] = [`\`${defs[0].name}\``, `\`(${given.join(", ")})\``];
  const title =
    problem === "noOverload"
      ? `no overload of ${name} matches ${call}`
      : `ambiguous call: several overloads of ${name} match ${call}`;
  return fail(cx, problem, span, `${title}; the candidates are ${quoted(defs.map(showSignature))}`);
}
