/** Checks the body of a function or of a constant. */

import { type Span, textOf } from "../../diagnostics/index.ts";
import { lookupValue } from "../../resolve/index.ts";
import { type Ast, findAll, rootName } from "../../syntax/index.ts";
import { moduleScope } from "../items/annotations.ts";
import { dropsResult } from "../items/signatures.ts";
import { shapeOfType } from "../items/type-definitions.ts";
import type { Checker } from "../model/checker.ts";
import { type ConstantDef, type FunctionDef, lazy, type TypeScope } from "../model/definitions.ts";
import { showType } from "../model/show.ts";
import type { CheckedBody, Expr, Local } from "../model/typed.ts";
import {
  containsType,
  ERROR,
  freshVariable,
  functionOf,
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
import { annotation, type Context, declare, fail, faulty, newLocal, read, relyOn } from "./context.ts";
import { withContracts } from "./control/contracts.ts";
import { contained, returningUpdates } from "./control/exits.ts";
import { matchRows, type Row } from "./control/matches.ts";
import { check, infer } from "./expressions.ts";
import { withMemo } from "./forms/memos.ts";
import { mismatch } from "./mismatches.ts";
import { literal, withType } from "./nodes.ts";
import { isBindingName } from "./patterns.ts";

function contextFor(
  checker: Checker,
  def: FunctionDef | ConstantDef,
  scope: TypeScope,
  roots: readonly Ast.Expression[],
): Context {
  const assignedNames = lazy(
    () => new Set(roots.flatMap((root) => findAll(root, "assign")).map(({ target }) => rootName(target))),
  );
  const signature = def.kind === "function" ? def.signature() : undefined;
  return {
    checker,
    inference: new Inference(checker, scope),
    module: def.module,
    scope,
    body: { def, references: new Set(), finishers: [], assignedNames, writeBacks: [], instances: 0, hasGivenUp: false },
    variables: { names: new Map() },
    frame: { captures: new Set() },
    targets: [],
    exit: { kind: "function", type: freshVariable(), left: false },
    capabilities: signature?.uses ?? [],
    indexed: undefined,
    piped: undefined,
    repeats: 0,
    recur: undefined,
    memo: undefined,
    sibling: undefined,
  };
}

function finish(cx: Context, params: CheckedBody["params"], body: Expr, hiddenType?: Type): CheckedBody {
  cx.inference.finish();
  for (const finisher of cx.body.finishers) finisher();
  return { params, body, exit: cx.exit, references: cx.body.references, poisoned: cx.inference.poisoned, hiddenType };
}

export function checkConstant(checker: Checker, def: ConstantDef): CheckedBody {
  const { type: written, value } = def.symbol.declaration;
  const cx = contextFor(checker, def, moduleScope(def.module), [value]);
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
    return { ...checked, exit: { ...cx.exit, type: ERROR }, poisoned: true };
  }
  return checked;
}

export function checkFunction(checker: Checker, def: FunctionDef): CheckedBody {
  const signature = def.signature();
  const [first] = def.clauses;
  const cx = contextFor(
    checker,
    def,
    signature.scope,
    def.clauses.flatMap((clause) => clause.body ?? []),
  );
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
  const locals = signature.params.map(({ labels, convention, span }, at) =>
    newLocal(
      cx,
      labels[0] ?? "value",
      types[at],
      span,
      convention || (at === 0 && givesSelf) ? "mutable" : "parameter",
    ),
  );
  const params = locals.map((local, at) => ({ local, default: checkDefault(cx, def, locals, at) }));
  const type = functionOf(
    types,
    result,
    signature.params.map((param) => param.convention),
  );
  const isCondemned = checker.condemned.has(def);
  cx.inference.poisoned ||= isCondemned;
  // Such a body would only repeat its header's fault: it needs a field's trait, or a bound that it may not have.
  const isEcho = first.generics.length > 0 || (def.owner?.kind === "traitImpl" && def.owner.derived);
  const body =
    checkClauseHeaders(cx, def) && first.body && !(isCondemned && isEcho)
      ? returningUpdates(
          cx,
          type,
          locals,
          (inner) => withMemo(inner, def, locals, (last) => checkClauses(last, def, locals)),
          dropsResult(def),
        )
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
  return checked;
}

function checkDefault(outer: Context, def: FunctionDef, locals: readonly Local[], at: number): Expr | undefined {
  const fallback = def.signature().params[at].default;
  if (!fallback) return undefined;
  const cx: Context = {
    ...outer,
    module: fallback.module,
    scope: { ...outer.scope, module: fallback.module },
    variables: { names: new Map() },
  };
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
      cx.variables.names.set(name, {
        kind: "generic",
        use: (inner, span) =>
          textOf(span).startsWith("$") && fallback.module.values.has(name)
            ? infer({ ...inner, variables: { names: new Map() } }, { kind: "name", span, name })
            : fail(cx, problem, span, message, { help }),
      });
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
  // A `mut` parameter is one variable in every clause, so that its last value can be given back.
  const shared = (at: number): boolean => def.signature().params[at].convention !== undefined;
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
      ({ pattern, span }, at): Ast.Pattern =>
        shared(at) ? { kind: "name", span, name: { text: "_", span }, sigil: false } : pattern,
    );
    return { patterns, guard: clause.guard, span: clause.name.span, body: (inner) => checkContracted(inner, clause) };
  });
  for (const [at, local] of locals.entries()) if (shared(at)) declare(cx, local);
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
