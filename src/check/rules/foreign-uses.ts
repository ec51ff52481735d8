/** The rules for code that uses what `extern` blocks declare. */
import { quoted } from "../../diagnostics/index.ts";
import type { Module } from "../../resolve/index.ts";
import type { Contents } from "../items/contents.ts";
import type { Checker } from "../model/checker.ts";
import { quote } from "../model/show.ts";
import { childrenOf, type Expr, type ExprOf, type Local } from "../model/typed.ts";
import { pairUp, resolved, substitute } from "../model/types.ts";
import { checkConvertAttributes, converts, isHostType, isOpenToConversion } from "./conversions.ts";
import { isForeignPath } from "./foreign-names.ts";

/** A `T` that is an `Option` in one call and unknown in the next would cross in two forms. */
function checkConversionIsKnown({ report }: Checker, { callee, span }: ExprOf<"call" | "function">): void {
  const { params, result, scope } = callee.def.header();
  const substitution = pairUp(scope.params, callee.typeArgs);
  const types = [...params.map(({ type }) => type), result].map((type) => substitute(type, substitution));
  const open = types.find(isOpenToConversion);
  if (open)
    report("unsupported", span, `${quoted([callee.def.name])} cannot convert ${quote(open)}, which is not known here`, {
      help: "call it where the types are known, or take a `JsValue`, which `to_js` in std.js makes of any value",
    });
}

/** `element.title = "x"` makes a changed copy, as it does of any struct, and JavaScript's object stays as it was. */
function warnOfLostWrite(checker: Checker, { local, steps, span }: ExprOf<"assign">, isRead: boolean): void {
  const type = resolved(local.type);
  const shape = type.kind === "named" && isHostType(checker, type.def) ? type.def.shape() : undefined;
  const [step] = steps;
  if (shape?.kind !== "struct" || step?.kind !== "field") return;
  if (isRead && !shape.fields.some((field) => resolved(field.type).kind === "function")) return;
  checker.report("foreignValue", span, `this changes a copy of \`${local.name}\`, and not the object in JavaScript`, {
    help: `declare the type in the \`extern\` block, with a method \`as "set ${step.name}"\``,
  });
}

function checkBody(checker: Checker, root: Expr): void {
  const writes: ExprOf<"assign">[] = [];
  const read = new Set<Local>();
  const pending = [root];
  for (const expr of pending) {
    if (expr.kind === "local") read.add(expr.local);
    if (expr.kind === "assign") writes.push(expr);
    if ((expr.kind === "call" || expr.kind === "function") && converts(expr.callee.def))
      checkConversionIsKnown(checker, expr);
    for (const child of childrenOf(expr)) pending.push(child);
  }
  for (const write of writes) warnOfLostWrite(checker, write, read.has(write.local));
}

export function checkForeignUses(
  checker: Checker,
  module: Module,
  { types, constants, functions, tests }: Contents,
): void {
  for (const { symbol } of types) {
    if (!symbol) continue;
    checkConvertAttributes(checker, symbol.declaration);
    const { foreignName, name } = symbol.declaration;
    if (foreignName !== undefined && !isForeignPath(foreignName))
      checker.report("syntax", name.span, "`as` takes the name of a JavaScript class, or names joined by dots", {
        help: 'write `as "Intl.Collator"`, or `as "default"`',
      });
  }
  const hasExterns = ({ declarations }: Module): boolean => declarations.some(({ kind }) => kind === "extern");
  if (module.standardName || ![module, ...checker.impls.reachOf(module)].some(hasExterns)) return;
  for (const def of [...constants, ...functions, ...tests]) {
    const checked = checker.body(def);
    for (const root of checked ? [...checked.params.flatMap((param) => param.default ?? []), checked.body] : [])
      checkBody(checker, root);
  }
}
