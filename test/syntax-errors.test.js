// A syntax error marks the place of the fault, names its cause, and brings no other errors with it.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { locate, textOf } from "../dist/internals.js";
import { analyseText } from "./support/programs.js";

/** `[source, the marked text, a part of the message or its help]` */
const DECLARATIONS = [
  ["fn f(x: int) -> int { x }", "fn", "declared with `@`"],
  ["pub fn f(x: int) -> int { x }", "fn", "declared with `@`"],
  ["def f(x):\n  return x", "def", "declared with `@`"],
  ["f (x: int) -> int = x", "f", "starts with `@`"],
  ["@f (x: int) -> int { x }", "{", "follows `=`"],
  ["@f (x: int): int = x", ":", "follows `->`"],
  ["const X = 1", "const", "`let $`"],
  ["export const x = 1", "export", "`pub`"],
  ["struct P { x: int }", "struct", "`type`"],
  ['import { a } from "./a"', "import", "`use`"],
  ["use std::math", "::", "joined by `.`"],
  ["# a comment", "#", "`//`"],
  ["-- a comment", "--", "`//`"],
  ["/** a comment */", "/*", "no `/* */` comments"],
  ['print(msg: "hi")', "print", "`@main"],
  ["<<<<<<< HEAD", "<<<<<<<", "merge conflict"],
  ["```ori", "```", "Markdown"],
  ["type P = { x: int; y: int }", ";", "`}`"],
];

const BODIES = [
  ["return x", "return", "no `return`"],
  ["{ return x; }", "return", "no `return`"],
  ["{ if x > 1 then return 1; 2 }", "return", "no `return`"],
  ["if x > 1 { 1 } else { 2 }", "{", "expected `then`"],
  ["if x == x {\n  1\n} else { 2 }", "{", "expected `then`"],
  ["{ for n in ns { f(n) }; 1 }", "{", "expected `do`"],
  ["{ while x > 0 { x }; 1 }", "while", "no `do`"],
  ["x > 1 ? 1 : 2", "?", "no `? :`"],
  ["x === 1", "===", "`==`"],
  ["if x > 1 and x < 3 then 1 else 2", "and", "`&&`"],
  ["if not x then 1 else 2", "not", "`!`"],
  ["if x > 1 then 1 elif x > 2 then 2 else 3", "elif", "`else if`"],
  ["{ let y = x; y++; y }", "++", "`n += 1`"],
  ["{ let y = x; y--; y }", "--", "`n -= 1`"],
  ["{ var y = 1; y }", "var", "`let`"],
  ["{ y := 1; y }", ":=", "`let`"],
  ["match x { 1 => 2, _ => 3 }", "=>", "`->`"],
  ["[1].map(|y| y)[0]", "|y|", "no bars"],
  ["Point::new()", "::", "joined by `.`"],
  ["new Point()", "new", "no `new`"],
  ["await f(x)", "await", "`uses Async`"],
  ['println!("a")', "!", "no macros"],
  ["'text'.len()", "'text'", "double quotes"],
  ["1 /* one */ + 2", "/*", "no `/* */` comments"],
  ["\u201ca\u201d.len()", "\u201c", "curly quotes"],
  ["x\u00a0+ 1", "\u00a0", "no-break space"],
  ["x\u200b + 1", "\u200b", "invisible"],
  ["x \u2212 1", "\u2212", "`-`"],
  ["{ let café = 1; 1 }", "é", "ASCII"],
  ['"a.len()', '"a.len()', "not closed"],
  ["`abc", "c", "backtick"],
  ["{\n  let y = 1\n  y\n}", "1", "expected `;`"],
  ["{\n  let y = [1, 2];\n  f(y[0] + );\n  1\n}", ")", "expected an expression"],
  ["{ let y: = 1; y }", "=", "expected a type"],
  ["f(#x: 1)", "x", "`x`"],
  ["loop { break\n  ) }", ")", "expected"],
  ["f(1 2)", "2", "expected `,` or `)`"],
  ["[1, 2", "2", "expected `,` or `]` after this"],
  ["if let Some(y) = Some(x) then y else 0", "if let", "`match value {"],
  ["if x > 1 then 1 else if let Some(y) = Some(x) then y else 0", "if let", "`match value {"],
  ["if let Some(y) = Some(x) { y } else { 0 }", "if let", "`match value {"],
  ["{ while let Some(y) = [x].first() do { f(y); }; 1 }", "while let", "`loop match value {"],
  ["{ while let Some(y) = [x].first() { f(y); }; 1 }", "while", "`loop match value {"],
  ["[0; 10].len()", ";", "`[0].repeat(count: 10)`"],
  ["[[f(1)]; x].len()", ";", "`[0].repeat(count: 10)`"],
  ["{ let y: [int; 3] = []; 1 }", ";", "`[int, max 10]`"],
  ["`a = { b = {x}, c = 2 }`.len()", ",", "`{{`"],
  ["`{}`.len()", "}", "`{{`"],
  ["`a }`.len()", "}", "`{{`"],
  ["`\\{`.len()", "\\{", "`{{`"],
  ["`\\{ a \\}`.len()", "\\{ a \\}", "`{{`"],
  ['"\\d".len()', '"\\d"', "raw string"],
  ["{\n  let y = x.\n  let z = 1;\n  z\n}", ".", "a name after `.`"],
  ["f(1.)", ".", "`1.0`"],
  ["9223372036854775808", "9223372036854775808", "out of the range"],
];

for (const [source, marked, words] of [
  ...DECLARATIONS,
  ...BODIES.map(([body, ...rest]) => [`@f (x: int) -> int = ${body}`, ...rest]),
]) {
  test(JSON.stringify(source), () => {
    const { diagnostics } = analyseText(`${source}\n\n@next () -> int = 1\n`);
    assert.equal(
      diagnostics.map(({ span }) => textOf(span)),
      [marked],
    );
    const [{ message, help }] = diagnostics;
    assert.ok(`${message} ${help}`.includes(words), `${message} ${help}`);
  });
}

test("parsing resumes at the next declaration, and a lost name is not reported again", () => {
  const { diagnostics } = analyseText(
    '@a () -> int = (1\n@b () -> int = a()\n@c () -> int = "text"\n@d () -> int = 1 +\n',
  );
  assert.equal(
    diagnostics.map(locate).map(({ line, code }) => `${line} ${code}`),
    ["1 E1001", "3 E2001", "4 E1001"],
  );
});

test("columns count characters, whatever their size", () => {
  const [found] = analyseText('@f () -> str = "é😀名" + oops').diagnostics.map(locate);
  assert.equal([found.column, found.endColumn], [24, 28]);
});

test.run();
