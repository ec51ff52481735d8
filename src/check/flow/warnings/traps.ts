/** Methods that do something other than what their names lead a newcomer to expect. */
import { spanContains, textOf } from "../../../diagnostics/index.ts";
import { certainChangesIn, variableUnder } from "../../desugar/changes.ts";
import type { Checker } from "../../model/checker.ts";
import { childrenOf, type Expr, type Local } from "../../model/typed.ts";
import { argumentsOf, isType, LIST, STR } from "../../model/types.ts";
import { everythingIn } from "./purity.ts";

function plain(expr: Expr): Expr {
  if (expr.kind === "deferred" && expr.cell.expr) return plain(expr.cell.expr);
  return expr.kind === "sugar" && expr.sugar.kind === "operand" ? plain(expr.sugar.operand.value) : expr;
}

function isSamePath(left: Expr, right: Expr): boolean {
  const [a, b] = [plain(left), plain(right)];
  if (a.kind === "local") return b.kind === "local" && a.local === b.local;
  if (a.kind === "constant") return b.kind === "constant" && a.def === b.def;
  return a.kind === "field" && b.kind === "field" && a.name === b.name && isSamePath(a.object, b.object);
}

/** The receiver, if this calls a method of the prelude with that name. */
function receiverOf(checker: Checker, outer: Expr, name: string): Expr | undefined {
  const expr = plain(outer);
  const isThat =
    expr.kind === "call" && expr.callee.def.name === name && expr.callee.def.module === checker.graph.prelude;
  return isThat ? expr.args.find(({ position }) => position === 0)?.value : undefined;
}

/** `text.len()` counts bytes, and `text[i]` characters. `all` is every expression of the typed body. */
export function warnOfByteIndexes(checker: Checker, all: readonly Expr[]): void {
  const indexes = all.flatMap((expr) =>
    expr.kind === "sugar" && expr.sugar.kind === "index" && isType(expr.sugar.object.value.type, STR)
      ? [{ expr, text: expr.sugar.object.value, key: expr.sugar.key.value }]
      : [],
  );
  if (indexes.length === 0) return;
  const values = new Map(all.flatMap((expr) => (expr.kind === "let" ? [[expr.local, expr.value] as const] : [])));
  const known = (expr: Expr): Expr => {
    const value = expr.kind === "local" && !expr.local.assigned ? values.get(expr.local) : undefined;
    return plain(value ?? expr);
  };
  /** The length itself, or a sum or a difference that has it, through variables. */
  const measures = (expr: Expr, text: Expr, seen = new Set<Local>()): boolean => {
    const inner = plain(expr);
    const measured = receiverOf(checker, inner, "len");
    if (measured) return isSamePath(measured, text);
    if (inner.kind !== "local")
      return (
        ["add", "subtract"].some((name) => receiverOf(checker, inner, name)) &&
        childrenOf(inner).some((part) => measures(part, text, seen))
      );
    const value = seen.has(inner.local) ? undefined : values.get(inner.local);
    return value !== undefined && measures(value, text, seen.add(inner.local));
  };

  for (const { expr, text, key } of indexes) {
    const literal = known(plain(text));
    if (literal.kind === "literal" && /^\p{ASCII}*$/u.test(String(literal.value))) continue;
    const parts = everythingIn(key).map(plain);
    const isInKey = (counter: Expr): boolean => parts.some((part) => isSamePath(part, counter));
    const bounds = (loop: Expr): boolean => {
      if (loop.kind === "for")
        return (
          loop.source.kind === "range" &&
          parts.some((part) => part.kind === "local" && part.local === loop.item) &&
          childrenOf(loop).some((bound) => bound !== loop.body && measures(bound, text))
        );
      if (loop.kind !== "loop" || !loop.condition) return false;
      const compares = (test: Expr): boolean =>
        test.kind === "compare" &&
        ((isInKey(test.left) && measures(test.right, text)) || (isInKey(test.right) && measures(test.left, text)));
      return everythingIn(loop.condition).some(compares) && everythingIn(loop).includes(expr);
    };
    if (!measures(key, text) && !all.some(bounds)) continue;
    const name = textOf(text.span);
    checker.report("byteIndex", expr.span, "this index counts characters, but runs to a length in bytes", {
      help: `it panics on text that is not ASCII; use \`${name}.char_count()\` for \`${name}.len()\`, or loop with \`for c in ${name}\``,
    });
  }
}

/**
 * `let top = stack.pop()` is a fault where the list serves as a stack, yet nothing makes it shorter. It serves as one
 * if it is a field of `self`, is popped in a loop, or has another method called on it afterwards.
 */
export function warnOfPop(checker: Checker, all: readonly Expr[]): void {
  for (const call of all) {
    const list = call.kind === "call" ? receiverOf(checker, call, "pop") : undefined;
    const variable = list && argumentsOf(list.type, LIST) ? variableUnder(list) : undefined;
    if (!list || !variable || (variable.mode !== "mutable" && variable.name !== "self")) continue;
    const isLaterUse = (expr: Expr): boolean =>
      expr.kind === "call" &&
      expr.span.start >= call.span.end &&
      expr.callee.def.owner !== undefined &&
      expr.args.some(({ position, value }) => position === 0 && isSamePath(value, list));
    const repeats = (expr: Expr): boolean =>
      (expr.kind === "loop" || expr.kind === "for") &&
      spanContains(expr.span, call.span) &&
      !spanContains(expr.span, variable.span);
    const isStack =
      (variable.name === "self" && plain(list).kind === "field") || all.some((one) => isLaterUse(one) || repeats(one));
    if (!isStack || mayShrink(checker, all, variable)) continue;
    const name = textOf(list.span);
    checker.report("lostWrite", call.span, "`pop` gives the last item, and removes nothing", {
      help: `remove it with \`${name} = ${name}.drop_last()\`, or write \`.last()\` if it is to stay`,
    });
  }
}

/** Whether anything but `xs = xs.push(x)` changes the variable, or makes a list to take its place. */
function mayShrink(checker: Checker, all: readonly Expr[], variable: Local): boolean {
  const grown = all.flatMap((expr) =>
    expr.kind === "sugar" && expr.sugar.kind === "assignment" && receiverOf(checker, expr.sugar.value, "push")
      ? expr.sugar.targets.map(({ place }) => place)
      : [],
  );
  const isCut = (expr: Expr): boolean =>
    ["drop_last", "take", "slice", "remove"].some((name) => {
      const list = receiverOf(checker, expr, name);
      return list !== undefined && variableUnder(list) === variable;
    });
  return (
    all.some(isCut) ||
    certainChangesIn([all[0]]).some(({ place }) => variableUnder(place) === variable && !grown.includes(place))
  );
}
