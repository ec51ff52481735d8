/** Statements whose value is the whole point of them, and changes that are made to a temporary. */
import { textOf } from "../../../diagnostics/index.ts";
import { hasAttribute, writesSelf } from "../../items/signatures.ts";
import type { Checker } from "../../model/checker.ts";
import { childrenOf, type Expr, type ExprOf } from "../../model/typed.ts";
import { argumentsOf, isType, isVoid, LIST, MAP, named, resolved, SET, STR, typeKey } from "../../model/types.ts";
import type { Definition } from "../reach.ts";
import { isPureCall } from "./purity.ts";

const UPDATED = [named(LIST), named(MAP), named(SET), STR];

/** The parts whose value becomes that of the whole. */
function resultsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "block":
      return expr.result ? [expr.result] : [];
    case "if":
      return expr.alternate ? [expr.consequent, expr.alternate] : [];
    case "match":
      return expr.arms.map(({ body }) => body);
    case "provide":
    case "deferred":
      return childrenOf(expr);
    case "sugar":
      return expr.sugar.kind === "share" ? [expr.sugar.body] : [];
    default:
      return [];
  }
}

function statementsOf(expr: Expr): readonly Expr[] {
  if (expr.kind === "block") return expr.discards ? [] : expr.statements;
  return expr.kind === "for" || expr.kind === "loop" ? [expr.body] : [];
}

/** `body` is as it was typed, before desugaring. */
export function warnOfDroppedResults(checker: Checker, def: Definition, body: Expr): void {
  const dropped = new Set<Expr>();
  // Where a panic is expected, `10 / n;` may be there for it.
  const expectsPanic = def.kind === "function" && hasAttribute(def, "fail");
  const watched = new Set<Expr>(expectsPanic ? [body] : []);
  const all = [body];
  for (const expr of all) {
    for (const part of statementsOf(expr)) if (!isVoid(part.type)) dropped.add(part);
    if (dropped.has(expr)) for (const part of resultsOf(expr)) dropped.add(part);
    const watches = watched.has(expr) || expr.kind === "catch" || (expr.kind === "lambda" && expr.params.length === 0);
    for (const child of childrenOf(expr)) {
      all.push(child);
      if (watches) watched.add(child);
    }
    if (expr.kind === "call" && changesTemporary(checker, expr, dropped.has(expr))) continue;
    if (dropped.has(expr)) warnIfWorthKeeping(checker, expr, watched.has(expr));
  }
}

/** `m["a"].unwrap().bump()`. With a result that is used, as in `parser().parse()`, the change may be only a means. */
function changesTemporary(checker: Checker, call: ExprOf<"call">, isDropped: boolean): boolean {
  const { def } = call.callee;
  const receiver = call.args.find(({ passing }) => passing?.isSelf && passing.isReceiver && !passing.isPath);
  if (!receiver || !(isDropped || isVoid(call.type)) || !writesSelf(def)) return false;
  if (call.args.some((arg) => arg !== receiver && arg.passing?.convention === "mut") || !isPureCall(checker, call))
    return false;
  checker.report("lostWrite", call.span, `\`${def.name}\` changes a temporary value, so the change is lost`, {
    help: `name the value with \`let\`, call \`${def.name}\` on that, and store it back`,
  });
  return true;
}

function warnIfWorthKeeping(checker: Checker, expr: Expr, mayBeForPanic: boolean): void {
  const isResult = argumentsOf(expr.type, checker.preludeTypeDef("Result")) !== undefined;
  const isFromPrelude = expr.kind === "call" && expr.callee.def.module === checker.graph.prelude;
  if (isResult && expr.kind === "construct" && expr.variant?.name === "Err") {
    checker.report("unusedValue", expr.span, "this `Err` is not used, so the function goes on", {
      help: "to leave the function with it, write `Err(...)?`; Ori has no `return`",
    });
  } else if (isResult && "args" in expr && !isFromPrelude) {
    checker.report("unusedValue", expr.span, "this `Result` is not used, so an error would go unnoticed", {
      help: "pass the error on with `?`, or drop it on purpose with `let _ = ...`",
    });
  } else if (expr.kind === "call") warnIfPure(checker, expr, mayBeForPanic);
}

function warnIfPure(checker: Checker, call: ExprOf<"call">, mayBeForPanic: boolean): void {
  const { def } = call.callee;
  if (isVoid(call.type) || resolved(call.type).kind === "never") return;
  if (def.signature().params.some(({ convention }) => convention !== undefined)) return;
  const first = call.args.find(({ position }) => position === 0);
  const isUpdate = first?.passing?.isReceiver && typeKey(call.type) === typeKey(first.value.type);
  const isLibraryUpdate = isUpdate && def.module.standardName && isType(call.type, ...UPDATED);
  if (!isLibraryUpdate && (mayBeForPanic || !isPureCall(checker, call))) return;
  if (!isUpdate) {
    const isComparison = def === checker.preludeTrait("Eq").methods.get("equals");
    checker.report("unusedValue", call.span, "this has no effect, and its value is not used", {
      help: isComparison ? "`==` compares; to assign, write `=`" : undefined,
    });
    return;
  }
  const place = first.passing?.isPath ? textOf(first.value.span) : "value";
  checker.report("unusedValue", call.span, `\`${def.name}\` changes nothing: it gives a new value, which is not used`, {
    help: `write \`${place} = ${place}.${def.name}(...)\``,
  });
}
