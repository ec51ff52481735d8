/** Checks the body of a function or of a constant. */

import type { Span } from "../../diagnostics/index.ts";
import { lookupValue } from "../../resolve/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { moduleScope } from "../items/annotations.ts";
import { scopeOfBody } from "../items/default-methods.ts";
import { isSelfParameter } from "../items/object-safety.ts";
import { shapeOfType } from "../items/type-definitions.ts";
import type { Checker } from "../model/checker.ts";
import type { ConstantDef, FunctionDef, TypeScope } from "../model/definitions.ts";
import { showType } from "../model/show.ts";
import type { CheckedBody, Expr, Local } from "../model/typed.ts";
import {
  containsType,
  ERROR,
  freshVariable,
  isUnsolved,
  mapParts,
  OPEN,
  resolved,
  type Type,
  typeKey,
  VOID,
} from "../model/types.ts";
import { Inference } from "../solve/inference.ts";
import { requireWellFormed } from "../solve/well-formed.ts";
import { checkClauseHeaders } from "./clauses.ts";
import {
  annotation,
  type Context,
  declare,
  fail,
  faulty,
  newLocal,
  read,
  relyOn,
  withdrawDiagnostics,
} from "./context.ts";
import { withContracts } from "./control/contracts.ts";
import { contained } from "./control/exits.ts";
import { matchRows, type Row } from "./control/matches.ts";
import { check } from "./expressions.ts";
import { mismatch } from "./mismatches.ts";
import { inheritedDefault, literal, withType } from "./nodes.ts";
import { isBindingName, wildcard } from "./patterns.ts";

/** A body with its sugar, and the context in which that is to be taken out. */
export type Inferred = Readonly<{ checked: CheckedBody; cx: Context }>;

export function contextFor(
  checker: Checker,
  def: FunctionDef | ConstantDef,
  scope: TypeScope,
  forwardOnly = new Set<Span>(),
): Context {
  const signature = def.kind === "function" ? def.header() : undefined;
  return {
    checker,
    inference: new Inference(checker, scope),
    module: def.module,
    scope,
    body: {
      def,
      references: new Set(),
      finishers: [],
      memoisedAt: undefined,
      instances: 0,
      trials: 0,
      forwardOnly,
      hasGivenUp: false,
    },
    variables: { names: new Map() },
    frame: { captures: new Set() },
    targets: [],
    exit: { kind: "function", type: freshVariable(), left: false },
    capabilities: signature?.uses ?? [],
    indexed: undefined,
    piped: undefined,
    repeats: 0,
    recur: undefined,
  };
}

function finish(cx: Context, params: CheckedBody["params"], body: Expr, hiddenType?: Type): CheckedBody {
  cx.inference.finish();
  for (const finisher of cx.body.finishers) finisher();
  return { params, body, exit: cx.exit, references: cx.body.references, poisoned: cx.inference.poisoned, hiddenType };
}

export function checkConstant(checker: Checker, def: ConstantDef): Inferred {
  const { type: written, value } = def.symbol.declaration;
  const cx = contextFor(checker, def, moduleScope(def.module));
  if (written) cx.inference.unify(cx.exit.type, annotation(cx, written));
  const body = check(cx, value, cx.exit.type);
  if (cx.exit.left) fail(cx, "propagation", value.span, "a constant cannot leave early with `?`");
  const checked = finish(cx, [], body);
  // Other bodies share this type, so none of them may settle what is left open in it.
  const close = (type: Type): Type => (resolved(type).kind === "variable" ? OPEN : mapParts(resolved(type), close));
  cx.inference.unify(cx.exit.type, close(cx.exit.type));
  const { body: made } = checked;
  if (
    made.kind === "lambda" &&
    !checked.poisoned &&
    made.params.some(({ type }) => containsType(type, (part) => part === OPEN))
  ) {
    checker.report("cannotInfer", value.span, `cannot infer the types of the parameters of \`${def.name}\``, {
      help: "annotate them, or declare a generic function with `@`",
    });
    return { checked: { ...checked, exit: { ...cx.exit, type: ERROR }, poisoned: true }, cx };
  }
  return { checked, cx };
}

/** `it = it.skip(1)` shows that `it` has a wider type than its `let` gave it, so the body is checked again. */
export function checkFunction(checker: Checker, def: FunctionDef): Inferred {
  const forwardOnly = new Set<Span>();
  for (;;) {
    const [reported, known] = [checker.diagnostics.length, forwardOnly.size];
    const inferred = checkOnce(contextFor(checker, def, scopeOfBody(def), forwardOnly), def);
    if (forwardOnly.size === known) return inferred;
    withdrawDiagnostics(checker, def, reported);
  }
}

function checkOnce(cx: Context, def: FunctionDef): Inferred {
  const { checker } = cx;
  const signature = def.header();
  const [first] = def.clauses;
  const declared = (type: Type, { span }: { span: Span }): Type => {
    const normal = relyOn(cx, cx.inference.normalise(type, span));
    if (!def.module.standardName) requireWellFormed(checker, cx.inference, normal, span);
    return normal;
  };
  const types = signature.params.map((param) => declared(param.type, param));
  const stated = declared(signature.result, first.result ?? first.name);
  const hidden = shapeOfType(stated);
  const isHidden = hidden?.kind === "hidden" && hidden.owner === def;
  const result = cx.exit.type;
  if (first.result && !isHidden) cx.inference.unify(result, stated);

  // A method that gives a value of its own type may change its copy of `self`, and give that.
  const givesSelf = signature.hasSelf && containsType(stated, (part) => typeKey(part) === typeKey(types[0]));
  const nameOf = ({ pattern }: Ast.Parameter): string | undefined =>
    pattern.kind === "name" && pattern.name.text !== "_" && isBindingName(cx, pattern) ? pattern.name.text : undefined;
  const locals = signature.params.map(({ labels, convention, span }, at) =>
    newLocal(
      cx,
      nameOf(first.params[at]) ?? labels[0] ?? "value",
      types[at],
      span,
      convention || (at === 0 && givesSelf) ? "mutable" : "parameter",
    ),
  );
  const params = locals.map((local, at) => ({ local, default: checkDefault(cx, def, locals, at) }));
  const isCondemned = checker.condemned.has(def);
  cx.inference.poisoned ||= isCondemned;
  // Such a body would only repeat its header's fault: it needs a field's trait, or a bound that it may not have.
  const isEcho = first.generics.length > 0 || (def.owner?.kind === "traitImpl" && def.owner.derived);
  const body =
    checkClauseHeaders(cx, def) && first.body && !(isCondemned && isEcho)
      ? checkClauses(cx, def, locals)
      : literal(undefined, VOID, first.span);

  if (isHidden) {
    const self = (part: Type): Type =>
      resolved(part).kind === "named" && shapeOfType(part) === hidden ? result : part;
    for (const bound of hidden.bounds)
      cx.inference.requireTrait({ ...bound, args: bound.args.map(self) }, { span: first.result?.span ?? first.span });
  }
  const checked = finish(cx, params, body, isHidden ? result : undefined);
  if (!first.result) {
    const inferred = first.body && !isUnsolved(result) && resolved(result).kind !== "error" ? showType(result) : "Type";
    checker.report("missingAnnotation", first.name.span, `\`${def.name}\` needs a return type`, {
      help: `add \`-> ${inferred}\` after its parameters`,
    });
  }
  return { checked, cx };
}

function checkDefault(outer: Context, def: FunctionDef, locals: readonly Local[], at: number): Expr | undefined {
  const fallback = def.header().params[at].default;
  if (!fallback) return undefined;
  if (fallback.declaredBy !== def) {
    const typeArgs = [...((def.owner?.kind !== "trait" && def.owner?.trait?.args) || []), ...def.header().own.params];
    const earlier = Array.from({ length: fallback.position }, (_, other) => locals[other + at - fallback.position]);
    const values = earlier.map((local) => local && read(outer, local, local.span));
    return inheritedDefault(fallback, typeArgs, values, locals[at].type, locals[at].span);
  }
  const cx: Context = { ...outer, variables: { names: new Map() } };
  // In `limit: int = limit` the name can only be the module's, and in `max: int, n: int = max(1, 2)` the function.
  const meansItem = ({ name, type }: Local, isOwn: boolean): boolean => {
    const item = lookupValue(fallback.module, name);
    return item !== undefined && (isOwn || (item.kind !== "constant" && resolved(type).kind !== "function"));
  };
  for (const [other, local] of locals.entries()) {
    if (other < at && (fallback.module.allowsExtensions || fallback.module.standardName)) declare(cx, local);
    else if (!meansItem(local, other === at)) {
      const [problem, help] =
        other < at
          ? (["needsExtensions", undefined] as const)
          : (["parameter", "take an `Option`, and work the value out in the body"] as const);
      const message = `a default value must not reference ${other === at ? "its own" : "another"} parameter, \`${local.name}\``;
      const { name } = local;
      const use = (_: Context, span: Span): Expr => fail(cx, problem, span, message, { help });
      cx.variables.names.set(name, { kind: "generic", use, yieldsToSigil: fallback.module.values.has(name) });
    }
  }
  return contained({ ...cx, exit: { kind: "function", type: locals[at].type, left: false } }, (inner) =>
    check(inner, fallback.value, locals[at].type),
  );
}

function checkClauses(cx: Context, def: FunctionDef, locals: readonly Local[]): Expr {
  const [first] = def.clauses;
  const isPlain = ({ pattern }: Ast.Parameter): boolean => pattern.kind === "name" && isBindingName(cx, pattern);
  if (def.clauses.length === 1 && !first.guard && first.params.every(isPlain)) {
    for (const [at, local] of locals.entries()) {
      const { pattern } = first.params[at];
      if (pattern.kind === "name" && pattern.name.text !== "_") declare(cx, local);
    }
    return checkContracted(cx, first);
  }
  // A `mut` parameter is one variable in every clause, so that its last value can be given back. So is `self`.
  const isSelf = (param: Ast.Parameter, at: number): boolean =>
    def.header().params[at].isSelf && isSelfParameter(param);
  const shared = (at: number): boolean => def.header().params[at].convention !== undefined;
  const rows = def.clauses.map((clause): Row => {
    for (const [at, param] of clause.params.entries()) {
      const written = param.type && clause !== first && !param.variadic ? annotation(cx, param.type) : undefined;
      if (written && !cx.inference.unify(written, locals[at].type)) mismatch(cx, param.span, locals[at].type, written);
      if (shared(at) && !(param.pattern.kind === "name" && [locals[at].name, "_"].includes(param.pattern.name.text))) {
        fail(
          cx,
          "clauses",
          param.span,
          `a \`mut\` or \`sink\` parameter has one name, \`${locals[at].name}\`, in every clause`,
          { help: "test its value in a guard" },
        );
      }
    }
    const patterns = clause.params.map(
      (param, at): Ast.Pattern => (shared(at) || isSelf(param, at) ? wildcard(param.span) : param.pattern),
    );
    return { patterns, guard: clause.guard, span: clause.name.span, body: (inner) => checkContracted(inner, clause) };
  });
  for (const [at, local] of locals.entries()) if (shared(at) || isSelf(first.params[at], at)) declare(cx, local);
  return matchRows(
    cx,
    locals.map((local) => read(cx, local, local.span)),
    rows,
    cx.exit,
    first.name.span,
    "clauses",
  );
}

/** A clause's body, between its `pre` and `post` conditions. */
export function checkContracted(cx: Context, { contracts, body: node, span }: Ast.FunctionDeclaration): Expr {
  if (!node) return faulty(cx, span);
  const checkBody = (inner: Context): Expr => check(inner, node, cx.exit.type);
  return withContracts(cx, contracts, node, (isFollowed) =>
    isFollowed ? withType(contained(cx, checkBody), cx.exit.type) : checkBody(cx),
  );
}
