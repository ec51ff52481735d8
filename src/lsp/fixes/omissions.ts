/** Fixes that add what is missing: arms, clauses, capabilities and the members of an impl. */
import { type FunctionDef, type ImplDef, withSupertraits } from "../../check/index.ts";
import { showType } from "../../check/queries.ts";
import { PROBLEMS, type Span, spanContains, textOf } from "../../diagnostics/index.ts";
import { type Ast, walk } from "../../syntax/index.ts";
import { type Edit, indentAt, insertion } from "../positions.ts";
import { showPath } from "../signatures.ts";
import { type Fault, type Proposal, quotedIn } from "./proposal.ts";

const INDENT = "    ";

function functionAround({ program, module, diagnostic }: Fault): FunctionDef | undefined {
  return program
    .definitionsIn(module)
    .filter((def) => def.kind === "function")
    .find(({ clauses }) => clauses.some(({ span }) => spanContains(span, diagnostic.span)));
}

export function addArms(fault: Fault): Proposal[] {
  const { module, diagnostic } = fault;
  const { code, message, span } = diagnostic;
  if (code !== PROBLEMS.nonExhaustive[0] || !message.startsWith("non-exhaustive")) return [];
  // A number or a string is only an example of what is missing.
  const widened = quotedIn(message).map((text) =>
    text.replace(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?<!\w)-?\d[\w.]*/g, "_"),
  );
  const patterns = [...new Set(widened)];
  let match: Ast.ExpressionOf<"match"> | undefined;
  walk(module.declarations, (visited) => {
    const node = visited as Ast.Expression;
    if (node.kind === "match" && node.span.start === span.start && node.span.end >= span.end) match = node;
  });
  if (match)
    return [
      {
        title: "Add the missing arms",
        edits: [
          armsEdit(
            match,
            patterns.map((one) => `${one} -> todo()`),
          ),
        ],
      },
    ];

  const def = functionAround(fault);
  const last = def?.clauses.at(-1);
  if (!def || !last?.result) return [];
  const uses = last.uses.length > 0 ? ` uses ${last.uses.map(showPath).join(", ")}` : "";
  const start = `\n${indentAt(span.file, last.name.span.start)}@${def.name}`;
  const clauses = patterns.map((one) => `${start} ${one} -> ${textOf(last.result?.span ?? span)}${uses} = todo()`);
  return [
    {
      title: "Add the missing clauses",
      edits: [insertion(lineEnd(last.span, /^;? *(?:\/\/.*)?$/) ?? last.span.end, clauses.join(""))],
    },
  ];
}

/** The end of the line on which a span ends, if only such text lies between. */
function lineEnd({ file, end }: Span, between: RegExp): number | undefined {
  const at = `${file.text}\n`.indexOf("\n", end);
  return between.test(file.text.slice(end, at)) ? at : undefined;
}

function armsEdit({ span, arms }: Ast.ExpressionOf<"match">, added: readonly string[]): Edit {
  const { file } = span;
  const last = arms.at(-1);
  const outer = indentAt(file, span.start);
  const indent = last ? indentAt(file, last.pattern.span.start) : outer + INDENT;
  const lines = added.map((arm) => `\n${indent}${arm},`).join("");
  if (!last) {
    const start = span.start + textOf(span).slice(0, -1).trimEnd().length;
    return { start, end: span.end - 1, text: `${lines}\n${outer}` };
  }
  if (!textOf({ ...span, end: last.pattern.span.start }).includes("\n"))
    return insertion(last.body.span.end, `, ${added.join(", ")}`);
  const afterComma = lineEnd(last.body.span, /^ *, *(?:\/\/.*)?$/);
  return afterComma === undefined
    ? insertion(last.body.span.end, `,${lines.slice(0, -1)}`)
    : insertion(afterComma, lines);
}

export function addUses(fault: Fault): Proposal[] {
  const { code, message } = fault.diagnostic;
  const isSuspension = code === PROBLEMS.suspension[0] || code === PROBLEMS.inferredAsync[0];
  const name = isSuspension ? "Async" : code === PROBLEMS.missingCapability[0] ? quotedIn(message)[0] : undefined;
  const def = name === undefined ? undefined : functionAround(fault);
  if (!def || def.clauses.some(({ result, uses }) => !result || uses.some((path) => showPath(path) === name)))
    return [];
  const edits = def.clauses.map(({ uses, result, span }) => {
    const last = uses.at(-1)?.at(-1);
    return last ? insertion(last.span.end, `, ${name}`) : insertion((result?.span ?? span).end, ` uses ${name}`);
  });
  return [{ title: `Add \`uses ${name}\` to \`${def.name}\``, edits }];
}

export function addMembers({ program, module, diagnostic }: Fault): Proposal[] {
  const { code, span } = diagnostic;
  if (code !== PROBLEMS.implMismatch[0] && code !== PROBLEMS.missingAssociatedType[0]) return [];
  const impl = program.checker.impls
    .declaredIn(module)
    .find(({ declaration, derived }) => !derived && spanContains(declaration.span, span));
  const members = impl ? missingMembers(impl) : [];
  if (!impl || members.length === 0) return [];
  const whole = impl.declaration.span;
  const closing = whole.start + textOf(whole).lastIndexOf("}");
  const start = whole.start + textOf({ ...whole, end: closing }).trimEnd().length;
  const outer = indentAt(whole.file, whole.start);
  const text = `${members.map((member) => `\n${outer}${INDENT}${member}`).join("")}\n${outer}`;
  return [{ title: "Add the missing methods", edits: [{ start, end: closing, text }] }];
}

function missingMembers({ trait: ref, kind, methods, declaration }: ImplDef): string[] {
  const isDefault = kind === "default";
  return (ref ? withSupertraits(ref).slice(0, isDefault ? undefined : 1) : []).flatMap(({ trait, args }) => {
    const given = new Map(trait.params.slice(1).map(({ name }, at) => [name, showType(args[at + 1])]));
    return trait.symbol.declaration.members.flatMap((member) => {
      const { text, span } = member.name;
      if (member.kind === "associatedType") {
        const isGiven = isDefault || member.type || declaration.members.some(({ name }) => name.text === text);
        return isGiven ? [] : [`type ${text} = int`];
      }
      if (member.kind !== "function" || methods.has(text) || (member.body && !isDefault)) return [];
      const header = textOf({ ...span, end: member.body?.span.start ?? member.span.end })
        .replace(/[\s=;,]*$/, "")
        .replace(/(?<![\w.])\w+/g, (word) => given.get(word) ?? word);
      return [`@${isDefault ? header.replace(/\(self,? */, "(") : header} = todo()`];
    });
  });
}
