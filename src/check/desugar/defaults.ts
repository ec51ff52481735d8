/**
 * A trait's default argument is checked once, where it is written. An impl or a capability's call that needs it calls a
 * function that is made of that typed tree, so its names and type parameters are always the trait's.
 */

import { instantiate } from "../infer/calls/callees.ts";
import { fail, faulty } from "../infer/context.ts";
import { scopeOfBody } from "../items/default-methods.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef, Signature } from "../model/definitions.ts";
import { nextId } from "../model/definitions.ts";
import type { Sugar } from "../model/sugar.ts";
import type { CheckedBody, Expr, Local, Target } from "../model/typed.ts";
import { childrenOf } from "../model/typed.ts";
import { pairUp } from "../model/types.ts";
import { desugar } from "./expressions.ts";
import { predicatesUsedBy } from "./implied.ts";
import type { Scope } from "./scope.ts";

/** The function for one default, and the positions of the earlier parameters that it takes. */
type Default = Readonly<{ def: FunctionDef; reads: readonly number[] }>;

const defaults = new WeakMap<Expr, Default>();

function defineDefault(
  checker: Checker,
  method: FunctionDef,
  checked: CheckedBody,
  position: number,
  value: Expr,
): Default {
  const mentioned = new Set<Local>();
  const all = [value];
  for (const expr of all) {
    if (expr.kind === "local") mentioned.add(expr.local);
    for (const child of childrenOf(expr)) all.push(child);
  }
  const reads = checked.params.flatMap(({ local }, at) => (mentioned.has(local) ? [at] : []));
  const header = method.header();
  const used = predicatesUsedBy(checker, method, [value]);
  const predicates = scopeOfBody(method).predicates.filter((predicate) => used.has(predicate));
  const signature: Signature = {
    ...header,
    scope: { ...header.scope, predicates },
    own: { params: header.scope.params, predicates },
    params: reads.map((at) => ({ ...header.params[at], default: undefined, convention: undefined, variadic: false })),
    result: header.params[position].type,
    hasSelf: false,
  };
  const { owner, name, module, clauses } = method;
  const def: FunctionDef = {
    kind: "function",
    id: nextId(),
    name: `${owner?.kind === "trait" ? owner.name : ""}$${name}$${checked.params[position].local.name}`,
    module,
    clauses: [{ ...clauses[0], attributes: [], public: false, body: header.params[position].default?.value }],
    isTest: false,
    defaultOf: { method, position, reads },
    header: () => signature,
    signature: () => signature,
  };
  return { def, reads };
}

/** The body of such a function, out of its method's. */
export function bodyOfDefault(
  { position, reads }: NonNullable<FunctionDef["defaultOf"]>,
  method: CheckedBody,
): CheckedBody | undefined {
  const { local, default: body } = method.params[position];
  const params = reads.map((at) => ({ local: method.params[at].local }));
  const exit: Target = { kind: "function", type: local.type, left: false };
  return body && { ...method, params, body, exit, hiddenType: undefined };
}

/** `10`, `None` or `[]`, which mean the same anywhere. */
function isPlain(value: Expr): boolean {
  const isLeaf = ["literal", "constant", "construct", "list"].includes(value.kind) && childrenOf(value).length === 0;
  return (
    isLeaf ||
    (value.kind === "map" &&
      value.entries.length === 0 &&
      value.keys.proof?.kind === "impl" &&
      value.keys.proof.nested.length === 0)
  );
}

export function desugarDefault(
  cx: Scope,
  { type, span }: Expr,
  { method, position, typeArgs, earlier }: Extract<Sugar, { kind: "default" }>,
): Expr {
  const checked = cx.checker.typedBody(method);
  const value = checked?.params[position].default;
  if (!checked || !value || value.kind === "error") return faulty(cx, span);
  if (value.kind === "constant") cx.body.references.add(value.def);
  if (isPlain(value)) return { ...value, type, span };

  const made = defaults.get(value) ?? defineDefault(cx.checker, method, checked, position, value);
  defaults.set(value, made);
  const given = made.reads.flatMap((at) => earlier[at] ?? []);
  if (given.length < made.reads.length)
    return fail(
      cx,
      "unsupported",
      span,
      `the default of \`${method.name}\` reads a parameter that is not there to read`,
      {
        help: "give this argument, or a default of its own",
      },
    );
  const { callee } = instantiate(
    cx,
    { def: made.def, known: pairUp(method.header().scope.params, typeArgs) },
    { span },
  );
  const args = given.map((argument, at) => ({ position: at, value: desugar(cx, argument), consumed: false }));
  return { kind: "call", callee, args, type, span };
}
