import type { Ast } from "../../syntax/index.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef } from "../model/definitions.ts";

const PATH = /^[A-Za-z_$][\w$]*(?:\.[A-Za-z_$][\w$]*)*$/;

export function checkExtern(checker: Checker, def: FunctionDef, { language, from }: Ast.ExternDeclaration): void {
  const { report } = checker;
  const [{ name, body, foreignName, params }] = def.clauses;
  if (language.text !== "js") {
    report("unsupported", language.span, `\`extern "${language.text}"\` is not supported`, {
      help: 'ori2js calls JavaScript: write `extern "js"`',
    });
    return;
  }
  if (from === "")
    report("missingModule", language.span, "`from` names no module", {
      help: "give a relative path, a package or a `node:` module",
    });
  if (body)
    report("syntax", body.span, "an `extern` function has no body", {
      help: "JavaScript supplies it; remove the `= ...`",
    });
  if (foreignName !== undefined && !PATH.test(foreignName)) {
    report("syntax", name.span, "`as` takes a JavaScript name, or names joined by dots", {
      help: 'write `as "Math.max"`, or `as "default"`',
    });
  }
  for (const { convention, span } of params) {
    if (convention === "mut")
      report("unsupported", span, "an `extern` function cannot take a `mut` parameter", {
        help: "return the new value",
      });
  }
}
