/** The examples in doc comments, as tests. */
import { lineIndex } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import type { Doc } from "../syntax/index.ts";
import { type Contents, itemsIn } from "./contents.ts";

/** The names of the tests that stand for `>` lines start with this. */
export const EXAMPLE_PREFIX = "example_of_";

const TOKEN = /r"[^"]*"|"(?:\\.|[^"\\])*"|`(?:\\.|[^`\\])*`|'(?:\\.[^']*|[^'\\])'| -> |./gsu;

/** `f(x -> x + 1) -> 2` is split at the last arrow outside brackets and quotes. A line without one is a statement. */
function statementOf(line: string): string {
  let depth = 0;
  let arrow: number | undefined;
  for (const { 0: token, index } of line.matchAll(TOKEN)) {
    if ("([{".includes(token)) depth++;
    else if (")]}".includes(token)) depth--;
    else if (token === " -> " && depth === 0) arrow = index;
  }
  const text = line.trim();
  if (text === "" || text.endsWith(";")) return text;
  if (arrow === undefined || text.startsWith("let ")) return `${text};`;
  return `assert_eq(actual: ${line.slice(0, arrow)}, expected: ${line.slice(arrow + 4)});`;
}

function testOf(name: string, { examples }: Doc): string[] {
  if (examples.length === 0) return [];
  const body = examples.map((line) => `        ${statementOf(line)}\n`).join("");
  return [
    `@${EXAMPLE_PREFIX}${name} tests _ () -> void = {\n    let example = () -> Result<void, Error> = {\n${body}        Ok(())\n    };\n    example().expect("the example failed")\n}\n`,
  ];
}

/** One test for the `>` lines of each comment. They may use `?`, and a later line sees the variables of an earlier one. */
export function exampleTests(module: Module, contents: Contents): string[] {
  return [
    ...testOf("the_module", contents.doc),
    ...itemsIn(contents).flatMap(({ name, doc }) =>
      testOf(`${name.text}_at_line_${lineIndex(module.file, name.span.start) + 1}`, doc),
    ),
  ];
}

/** The fenced `ori` blocks that declare a test. Each is a whole file. */
export function examplePrograms(contents: Contents): string[] {
  const docs = [contents.doc, ...itemsIn(contents).map(({ doc }) => doc)];
  const blocks = docs.flatMap(({ text }) => [...text.join("\n").matchAll(/^```ori\n(.*?)^```/gms)]);
  return blocks.map(([, program]) => program).filter((program) => /^@(?:test_|\w+ tests )/m.test(program));
}

/** A `use` of all that a standard module exports. */
export function importOfAll({ standardName, prelude, values, types }: Module): string {
  const names = new Set([...values, ...types].flatMap(([name, entry]) => (entry.public ? [name] : [])));
  return prelude ? `use ${standardName} { ${[...names].join(", ")} }\n` : "";
}
