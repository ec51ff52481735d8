/** The rules for a function's parameter list, and for what its later clauses may say. */
import { count, type Span } from "../../diagnostics/index.ts";
import { findAttribute } from "../../resolve/index.ts";
import { capabilityName, isSuspension, resolveCapabilities } from "../items/capsets.ts";
import { reportRepeats } from "../items/type-definitions.ts";
import type { FunctionDef } from "../model/definitions.ts";
import { quote } from "../model/show.ts";
import { annotation, type Context, fail } from "./context.ts";

/** False if the clauses cannot be matched against each other at all. */
export function checkClauseHeaders(cx: Context, def: FunctionDef): boolean {
  const [first, ...later] = def.clauses;
  const note = { span: first.name.span, message: "the first clause is here" };
  const complain = (span: Span, message: string): void => void fail(cx, "clauses", span, message, { note });
  const capabilities = (clause: typeof first): string => {
    const names = resolveCapabilities(cx.checker, clause.uses, def.module).map((one) =>
      isSuspension(one) ? "Async" : capabilityName(one),
    );
    return names.sort().join(", ");
  };

  if (later.length === 0)
    reportRepeats(
      cx.checker,
      first.params.flatMap(({ pattern }) =>
        pattern.kind === "name" && /^[a-z]/.test(pattern.name.text) ? [pattern.name] : [],
      ),
      "parameter",
    );
  for (const param of first.params.slice(0, -1))
    if (param.variadic) fail(cx, "parameter", param.span, "only the last parameter can be variadic");
  for (const param of first.params)
    if (param.variadic && param.default)
      fail(cx, "parameter", param.default.span, "a variadic parameter has no default", {
        help: "it is empty when no argument is given",
      });
  const needsBody = !def.extern && def.owner?.kind !== "trait" && !findAttribute(first, "js");
  for (const clause of def.clauses) {
    if (!clause.body && (needsBody || later.length > 0))
      fail(cx, "syntax", clause.name.span, `\`${def.name}\` has no body`, {
        help: "add `= expression` after its signature",
      });
  }
  for (const clause of later) {
    const { span } = clause.name;
    if (clause.params.length !== first.params.length)
      complain(
        span,
        `this clause of \`${def.name}\` has ${count(clause.params.length, "parameter")}, but the first has ${first.params.length}`,
      );
    if (clause.public) complain(span, "`pub` goes on the first clause only");
    if (clause.generics.length > 0 || clause.where.length > 0)
      complain(span, "type parameters are declared on the first clause only");
    if (clause.params.some((param) => param.default)) complain(span, "default values go on the first clause only");
    if (capabilities(clause) !== capabilities(first))
      complain(span, `every clause of \`${def.name}\` declares the same capabilities`);
    if (!clause.result)
      fail(cx, "missingAnnotation", span, "this clause needs a return type", {
        help: "repeat the first clause's",
        note,
      });
    const result = clause.result && first.result?.kind !== "impl" && annotation(cx, clause.result);
    if (clause.result && result && !cx.inference.unify(result, cx.exit.type)) {
      complain(
        clause.result.span,
        `type mismatch: this clause returns ${quote(result)}, but the first returns ${quote(cx.exit.type)}`,
      );
    }
  }
  return later.every((clause) => clause.params.length === first.params.length);
}
