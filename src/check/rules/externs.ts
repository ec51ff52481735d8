import { count } from "../../diagnostics/index.ts";
import type { Ast } from "../../syntax/index.ts";
import { contentsOfType } from "../items/type-definitions.ts";
import type { Checker } from "../model/checker.ts";
import type { FunctionDef } from "../model/definitions.ts";
import { argumentsOf, isType, isVoid, partsOf, resolved, type Type } from "../model/types.ts";
import { converts, isExternType } from "./conversions.ts";
import { foreignUseOf } from "./foreign-names.ts";

/** What each action takes beside `self`. */
const ARGUMENTS: Readonly<Record<string, number | undefined>> = { get: 0, set: 1, pass: 1 };

function checkUse({ report }: Checker, def: FunctionDef): void {
  const { name, foreignName } = def.clauses[0];
  const use = foreignUseOf(def);
  if (!use) {
    report("syntax", name.span, "`as` takes a JavaScript name, or names joined by dots", {
      help: 'write `as "Math.max"` or `as "default"`; `new`, `get` or `set` may come first, as in `as "get process.pid"`',
    });
    return;
  }
  const { params, result } = def.header();
  const own = ARGUMENTS[use.action];
  const wanted =
    own === undefined ? undefined : own + Number(use.isIndexed) + Number(use.onSelf && use.action !== "pass");
  const refuse = (message: string, help: string): void =>
    report("parameter", name.span, `\`as "${foreignName}"\` ${message}`, { help });
  if (wanted !== undefined && (params.length !== wanted || params.some(({ variadic }) => variadic)))
    refuse(
      `takes ${count(wanted, "parameter")}${use.onSelf ? ", counting `self`" : ""}, and \`${def.name}\` has ${params.length}`,
      "`get` takes nothing but `self`, and `set` takes the new value too",
    );
  else if (use.action === "set" && !use.onSelf && use.path.length === 1 && def.extern?.from)
    refuse(
      "would assign to an import, which JavaScript forbids",
      'set a property of it, as in `as "set default.name"`',
    );
  else if (use.action === "set" && !isVoid(partsOf(resolved(result))[0] ?? result))
    refuse("gives no value", "declare the result as `void`");
}

/** Whether `test` holds for any type that crosses with a value of this one. An `Error` and an extern type cross whole. */
function holds(checker: Checker, type: Type, test: (part: Type) => boolean): boolean {
  const pending = new Set([resolved(type)]);
  for (const part of pending) {
    if (test(part)) return true;
    if (isExternType(part) || isType(part, checker.preludeType("Error"))) continue;
    for (const inner of [...partsOf(part), ...(part.kind === "named" ? contentsOfType(part.def) : [])])
      pending.add(resolved(inner));
  }
  return false;
}

function checkOptions(checker: Checker, def: FunctionDef, from: string | undefined): void {
  const option = checker.preludeTypeDef("Option");
  const { params, result } = def.header();
  if (converts(def)) {
    const isNested = (type: Type): boolean => argumentsOf(argumentsOf(type, option)?.[0], option) !== undefined;
    if ([result, ...params.map(({ type }) => type)].some((type) => holds(checker, type, isNested)))
      checker.report("unsupported", def.clauses[0].name.span, "`#convert` cannot tell `Some(None)` from `None`", {
        help: "both are `undefined` in JavaScript; use one `Option`, or a sum type of your own",
      });
    return;
  }
  // A file of the program's own may well have been written for Ori's values. A package or the host was not.
  if (from?.startsWith(".")) return;
  const isOption = (type: Type): boolean => argumentsOf(type, option) !== undefined;
  const given = params.find(({ type }) => resolved(type).kind !== "function" && holds(checker, type, isOption));
  if (given)
    checker.report(
      "foreignValue",
      given.span,
      'JavaScript gets an `Option` here as an object, such as `{ $tag: "None" }`',
      {
        help: "put `#convert` above the block, to pass the value or `undefined`",
      },
    );
}

export function checkExtern(checker: Checker, def: FunctionDef, { language, from }: Ast.ExternDeclaration): void {
  const { report } = checker;
  const [{ body, params }] = def.clauses;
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
  checkUse(checker, def);
  checkOptions(checker, def, from);
  for (const { convention, span } of params) {
    if (convention === "mut")
      report("unsupported", span, "an `extern` function cannot take a `mut` parameter", {
        help: "return the new value",
      });
  }
}
