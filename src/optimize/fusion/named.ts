/** An iterator that a variable only carries from one line to the next is written out where it is used. */
import { childrenOf, type Expr, elementOf, isIter, type Local, mapChildren } from "../../check/index.ts";
import type { Builder } from "./builder.ts";
import { boundsOf, isStage } from "./streams.ts";
import { bare, contains, preludeCall } from "./trees.ts";

/** How often each variable is read. One that a closure captures counts as read many times. */
function countReads(expr: Expr, counts: Map<Local, number>): Map<Local, number> {
  if (expr.kind === "local") counts.set(expr.local, (counts.get(expr.local) ?? 0) + 1);
  if (expr.kind === "lambda") for (const local of expr.frame.captures) counts.set(local, Infinity);
  if (expr.kind === "provide" && expr.provider.kind === "value") counts.set(expr.provider.value, Infinity);
  for (const child of childrenOf(expr)) countReads(child, counts);
  return counts;
}

/**
 * The chain with its operands evaluated in `b`'s setup, so that making it has no effect and can be put off.
 * Undefined if it is not a lazy chain over a list or a range.
 */
function deferrable(b: Builder, expr: Expr): Expr | undefined {
  const found = preludeCall(expr);
  if (!found || found.call.args.some(({ position }, at) => position !== at)) return undefined;
  const held = (operand: Expr): Expr => {
    const inner = bare(operand);
    if (inner.kind === "lambda" && ![...inner.frame.captures].some(({ assigned }) => assigned)) return operand;
    if (inner.kind === "literal" || (inner.kind === "local" && !inner.local.assigned)) return operand;
    const local = b.local("operand", operand.type);
    b.setup.push(b.declare(local, operand));
    return b.read(local);
  };
  const [self, ...operands] = found.args;
  let source: Expr | undefined;
  if (found.owner === "Iter" && isStage(found)) source = deferrable(b, self);
  else if (found.name === "iter" && elementOf(self.type)) source = held(self);
  else if (found.name === "iter" && boundsOf(self)) source = mapChildren(bare(self), held);
  return source && b.call(found.call.callee, [source, ...operands.map(held)], expr.type);
}

export function withoutNamedChains(body: Expr, builder: (whole: Expr, local: Local) => Builder): Expr {
  const isCandidate = (expr: Expr): boolean => expr.kind === "let" && !expr.local.assigned && isIter(expr.local.type);
  if (!contains(body, isCandidate)) return body;
  const reads = countReads(body, new Map());
  const chains = new Map<Local, Expr>();
  const visit = (expr: Expr): Expr => {
    if (expr.kind === "local") return chains.get(expr.local) ?? expr;
    const changed = mapChildren(expr, visit);
    if (changed.kind !== "let" || !isCandidate(changed) || reads.get(changed.local) !== 1) return changed;
    const b = builder(changed, changed.local);
    const chain = deferrable(b, changed.value);
    if (!chain) return changed;
    chains.set(changed.local, chain);
    return b.block(b.setup);
  };
  const result = visit(body);
  // `mapChildren` leaves out some parts, such as the index of an assignment.
  return contains(result, (part) => part.kind === "local" && chains.has(part.local)) ? body : result;
}
