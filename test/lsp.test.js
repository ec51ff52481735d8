// The language server, over its protocol: diagnostics, and the requests that only read.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as assert from "uvu/assert";
import { CancellationTokenSource } from "vscode-languageserver";
import { serverSuite } from "./support/lsp-projects.js";
import { analyseText } from "./support/programs.js";

const { test, project } = serverSuite("language server");

const SHAPES = `// A rectangle.
// * width: From left to right.
pub type Box = { width: int, height: int }

pub type Shape = Circle(radius: float) | Square(side: float) | Dot

pub trait Sized {
    // The room that it takes.
    @area (self) -> int
}

impl Box: Sized {
    @area (self) -> int = self.width * self.height
}

impl Box {
    @unit () -> Box = Box { width: 1, height: 1 }
    @grow (self, by: int) -> Box = Box { ...self, width: self.width + by }
}

// Makes a box larger.
// * factor: How many times.
pub @scale (box: Box, factor: int = 2) -> Box = Box { width: box.width * factor, height: box.height * factor }

@hidden () -> int = 0
`;

const IMPORTS = 'use "./shapes" { Box, Shape, Sized, scale }\n';
const inBody = (body) => ({
  "main.ori": `${IMPORTS}@main () -> void = {\n    let big = Box { width: 3, height: 4 };\n    ${body}\n}\n\n@after () -> int = 1\n`,
  "shapes.ori": SHAPES,
});
const isEmpty = (found) => found.length === 0;
const errors = (found) => found.filter(({ severity }) => severity === 1);
const has = (text) => (found) => found.some(({ message }) => message.includes(text));

test("diagnostics follow unsaved text, in UTF-16 units", async () => {
  const { client, uri } = project('@main () -> void = print(msg: "😀😀" + "a")\r\n');
  assert.equal(await client.diagnostics(uri), []);
  client.replace(uri, '"a"', "nope");
  const [{ range, code, severity }] = await client.diagnostics(uri);
  assert.equal(range, { start: { line: 0, character: 39 }, end: { line: 0, character: 43 } });
  assert.equal([code, severity], ["E2003", 1]);
  client.close(uri);
  await client.diagnostics(uri, isEmpty);
});

test("an importer that is not open hears of an edit", async () => {
  const { client, uri, uriOf } = project({
    "shapes.ori": SHAPES,
    "main.ori": inBody("print(msg: str(scale(box: big).width))")["main.ori"],
  });
  await client.diagnostics(uri);
  client.replace(uri, "scale (box", "stretch (box");
  await client.diagnostics(uriOf("main.ori"), has("has no public `scale`"));
  client.replace(uri, "stretch", "scale");
  await client.diagnostics(uriOf("main.ori"), (found) => isEmpty(errors(found)));
});

test("changes on disk are seen without the editor's help", async () => {
  const { client, uri, folder } = project('use "./lib/one" { one }\n@main () -> int = one()\n');
  await client.diagnostics(uri, has("cannot find module"));
  mkdirSync(join(folder, "lib"));
  writeFileSync(join(folder, "lib/one.ori"), "pub @one () -> int = 1\n");
  await client.diagnostics(uri, isEmpty);
  writeFileSync(join(folder, "lib/one.ori"), 'pub @one () -> str = "1"\n');
  await client.diagnostics(uri, has("type mismatch"));
  rmSync(join(folder, "lib"), { recursive: true });
  await client.diagnostics(uri, has("cannot find module"));
});

test("a file that was never saved can be imported, and a buffer with no file is checked", async () => {
  const { client, uri, uriOf } = project('use "./new" { one }\n@main () -> int = one()\n');
  await client.diagnostics(uri, has("cannot find module"));
  client.open(uriOf("new.ori"), "pub @one () -> int = 1\n");
  await client.diagnostics(uri, isEmpty);
  client.open("untitled:Untitled-1", "@f () -> int = true\n");
  await client.diagnostics("untitled:Untitled-1", has("type mismatch"));
});

test("one broken method spares the rest of its impl", async () => {
  const { client, uri } = project(`type P = { x: int }
impl P {
    @a (self) -> int = self.
    @b (self) -> int = self.x
    @c (self) -> str = self.b()
}
`);
  const found = await client.diagnostics(uri);
  assert.equal(
    found.map(({ code, range }) => [code, range.start.line]),
    [
      ["E1001", 2],
      ["E2001", 4],
    ],
  );
});

test("in a large program, each edit to a body gives what a whole check gives", async () => {
  const padding = `// ${"-".repeat(100)}\n`.repeat(500);
  const { client, uri } = project(`${padding}
pub type P = { x: int }
impl P {
    @get (self) -> int = self.x
    @bump (self) -> void = ()
}
pub @pick (0: int) -> int = 1
@pick (n) -> int = n + 2
pub @size (p: Option<P>) -> int = match p { Some(q) -> q.get(), None -> 0 }
@waits () -> int uses Async = 1
pub @calm () -> int = 3
pub @wrong () -> int = "always"
`);
  const brief = (found) =>
    found.map(({ code, range: { start } }) => `${code} ${client.documents.get(uri).offsetAt(start)}`);
  const exact = () =>
    analyseText(client.documents.get(uri).getText()).diagnostics.map(({ code, span }) => `${code} ${span.start}`);
  await client.diagnostics(uri);
  for (const [before, after] of [
    ["self.x", "self.y"],
    ["self.y", "self."],
    ["self.\n", "self.x +\n\n 1\n"],
    ["n + 2", "n + true"],
    ["n + true", "n"],
    [", None -> 0", ""],
    ["q.get()", "q.get(), _ -> 1"],
    ["void = ()", "void = { self.x = 1 }"],
  ]) {
    client.replace(uri, before, after);
    assert.equal(brief(await client.diagnostics(uri)), exact(), `after ${after}`);
  }
  client.replace(uri, "= 3", "= waits()");
  assert.equal(brief(await client.diagnostics(uri, has("Async"))), exact());
});

const hoverOf = async (sources) => (await project(sources).ask("hover"))?.contents.value;

test("hover gives the type and the doc comment", async () => {
  assert.is(
    await hoverOf(inBody("sc‸ale(box: big);")),
    "```ori\n@scale (box: Box, factor: int = 2) -> Box\n```\n\nMakes a box larger.\n\n- `factor`: How many times.",
  );
  assert.is(await hoverOf(inBody("big.wi‸dth;")), "```ori\nwidth: int\n```\n\nFrom left to right.");
  assert.is(await hoverOf(inBody("scale(box: big, fac‸tor: 3);")), "```ori\nfactor: int = 2\n```\n\nHow many times.");
  assert.is(
    await hoverOf(inBody("big.ar‸ea();")),
    "```ori\nimpl Box: Sized\n@area (self) -> int\n```\n\nThe room that it takes.",
  );
  assert.is(await hoverOf(inBody("[big].map(‸one -> one.width);")), "```ori\none: Box\n```");
  assert.is(await hoverOf(inBody("let $xs = [1.5]; `{x‸s.len()}`;")), "```ori\nlet $xs: [float]\n```");
  assert.is(await hoverOf(inBody("Cir‸cle(radius: 1.0);")), "```ori\nShape.Circle(radius: float)\n```");
  assert.match(
    await hoverOf(inBody("let b: B‸ox = big;")),
    "type Box = { width: int, height: int }\n```\n\nA rectangle.",
  );
  assert.is(await hoverOf(inBody("1 ‸< 2;")), "```ori\nbool\n```");
  assert.is(await hoverOf(inBody("‸ ();")), undefined);
});

test("definition", async () => {
  const definitionOf = async (sources) => {
    const { ask, show } = project(sources);
    return (await ask("definition")).map(show).join();
  };
  assert.is(await definitionOf(inBody("‸big;")), "main.ori:3 big");
  assert.is(await definitionOf(inBody("big.‸area();")), "shapes.ori:13 area");
  assert.is(await definitionOf(inBody("Box.‸unit();")), "shapes.ori:17 unit");
  assert.is(await definitionOf(inBody("match Dot { Square(‸side: s) -> (), _ -> () }")), "shapes.ori:5 side");
  assert.is(await definitionOf('use "./sh‸apes" { Box }\n'), "");
  assert.is(await definitionOf({ "main.ori": 'use "./sh‸apes" { Box }\n', "shapes.ori": SHAPES }), "shapes.ori:1");
  assert.is(await definitionOf("@id<T> (x: T) -> ‸T = x\n"), "main.ori:1 T");
  assert.is(
    await definitionOf(
      '#!extensions\n#overload\n@f (x: int) -> int = 1\n#overload\n@f (x: str) -> int = 2\n@g () -> int = ‸f(x: "")\n',
    ),
    "main.ori:5 f",
  );
  assert.is(
    await definitionOf({
      "main.ori": 'use "geometry" { origin }\n@main () -> int = ori‸gin()\n',
      "node_modules/geometry/package.json": '{ "name": "geometry", "ori": { "entry": "lib.ori" } }',
      "node_modules/geometry/lib.ori": "\npub @origin () -> int = 0\n",
    }),
    "node_modules/geometry/lib.ori:2 origin",
  );
});

test("definition leads into the standard library, where the server still answers", async () => {
  const { ask, show, client } = project("use std.math { sqrt }\n@f () -> float = sq‸rt(2.0)\n");
  const [location] = await ask("definition");
  assert.match(show(location), /^std\/std\.math\.ori:\d+ sqrt$/);
  client.open(location.uri, readFileSync(fileURLToPath(location.uri), "utf8"));
  const { contents } = await ask("hover", { textDocument: location, position: location.range.start });
  assert.match(contents.value, "@sqrt (");
});

test("references", async () => {
  const { ask, show } = project(inBody("big.wi‸dth;"));
  const found = async (includeDeclaration) =>
    (await ask("references", { context: { includeDeclaration } })).map(show).sort();
  const uses = ["main.ori:3", "main.ori:4", ...[13, 17, 18, 18, 23, 23].map((line) => `shapes.ori:${line}`)].map(
    (place) => `${place} width`,
  );
  assert.equal(await found(false), uses);
  assert.equal(await found(true), [...uses, "shapes.ori:3 width"]);
  assert.is((await ask("documentHighlight")).length, 2);
});

async function completions(sources) {
  const items = await project(sources).ask("completion");
  return items.sort((a, b) => ((a.sortText ?? a.label) < (b.sortText ?? b.label) ? -1 : 1)).map(({ label }) => label);
}

test("completion of members, in code that is broken", async () => {
  for (const body of [
    "big.‸",
    'big.‸\n    print(msg: "next");',
    "big.‸\n    let other = 1;",
    "big.wi‸;",
    "[big].map(one -> one.‸",
    "[big].map(one -> {\n        let w = one.‸\n    let rest = 1;",
    "print(msg: `{big.‸}`);",
    "if big.‸",
    "while big.‸",
    "match (1, big.‸",
    "print(msg: `wide: {big.‸",
    "scale(box: big.grow(by: 1).‸, factor: 2);",
    "big.‸ = 3;",
  ])
    assert.equal((await completions(inBody(body))).slice(0, 4), ["height", "width", "area", "grow"], body);
  const inImpl = await completions(
    "type P = { x: int }\nimpl P {\n    @a (self) -> int = self.‸\n    @b (self) -> int = 1\n}\n",
  );
  assert.equal(inImpl.slice(0, 3), ["x", "a", "b"]);
  const ofList = await completions(inBody("[1].‸"));
  assert.ok(
    ["map", "len", "push"].every((name) => ofList.includes(name)) && !ofList.some((name) => name.includes("__")),
  );
  assert.equal((await completions(inBody("(1, 2).‸"))).slice(0, 2), ["0", "1"]);
  assert.ok((await completions("trait T { @go (self) -> int }\n@f<A: T> (a: A) -> int = a.‸\n")).includes("go"));
});

test("completion of labels, fields, variants, names and types", async () => {
  const first = async (sources, count) => (await completions(sources)).slice(0, count);
  assert.equal(await first(inBody("scale(‸"), 3), ["box:", "factor:", "big"]);
  assert.equal(await first(inBody("scale(box: big, ‸)"), 2), ["factor:", "big"]);
  assert.equal(await first(inBody("big.grow(‸)"), 2), ["by:", "big"]);
  assert.equal(await completions(inBody("Box { width: 1, ‸ };")), ["height"]);
  assert.equal(await completions(inBody("let { width, ‸ } = big;")), ["height"]);
  assert.equal(await first(inBody("Shape.‸"), 3), ["Circle", "Dot", "Square"]);
  assert.equal(await first(inBody("Box.‸"), 1), ["unit"]);
  assert.equal(await completions(inBody("match Dot {\n        Dot -> (),\n        ‸\n    }")), [
    "Circle",
    "Dot",
    "Square",
  ]);
  const names = await completions(inBody("let a = do‸;\n    let later = 1;"));
  assert.ok(["big", "scale", "after", "print", "match"].every((name) => names.includes(name)));
  assert.ok(!names.includes("later") && !names.includes("hidden") && !names.includes("a"));
  assert.equal(await first("type P = int\n@f<T> (x: ‸) -> int = 1\n", 3), ["T", "P", "Duration"]);
  assert.equal(await first("type P = int\n@f<T> (x: ‸", 2), ["T", "P"]);
  assert.equal(await first("type P = int\nimpl ‸", 1), ["P"]);
  for (const body of ["// big.‸", '"big.‸";', "`big.‸`;", "let ‸ = 1;"])
    assert.equal(await completions(inBody(body)), [], body);
});

test("completion of imports", async () => {
  const beside = (text) => completions({ "app/main.ori": text, "shapes.ori": SHAPES });
  assert.equal(await beside('use "../shapes" { Box, ‸'), ["Circle", "Dot", "Shape", "Sized", "Square", "scale"]);
  assert.equal(await beside('use "‸"'), ["../shapes"]);
  assert.ok((await beside("use std.‸")).includes("std.math"));
  assert.ok((await beside("use std.math { ‸ }")).includes("sqrt"));
  assert.ok((await beside("use std.math\n@f () -> float = math.‸")).includes("sqrt"));
});

test("signature help", async () => {
  const active = async (body) => {
    const help = await project(inBody(body)).ask("signatureHelp");
    const { label, parameters } = help?.signatures[0] ?? {};
    return label?.slice(...parameters[help.activeParameter].label);
  };
  assert.is(await active("scale(‸"), "box: Box");
  assert.is(await active("scale(big, ‸)"), "factor: int = 2");
  assert.is(await active("scale(factor: 1, ‸)"), "box: Box");
  assert.is(await active("scale(factor: 1‸2, box: big)"), "factor: int = 2");
  assert.is(await active("scale(box: big.grow(‸), factor: 1)"), "by: int");
  assert.is(await active("scale(box: big.grow(by: 1)‸, factor: 1)"), "box: Box");
  assert.is(await active("Circle(‸)"), "radius: float");
  assert.is(await active("scale(box: big)‸;"), undefined);
});

test("symbols", async () => {
  const { ask, client } = project(
    `${SHAPES}@f (0: int) -> int = 0\n@f (n) -> int = n\n@checks tests @f () -> void = ()\n`,
  );
  const show = ({ name, detail, children }) =>
    `${name}${detail ? "!" : ""}${children?.length ? `(${children.map(show)})` : ""}`;
  assert.is(
    (await ask("documentSymbol")).map(show).join(" "),
    "Box(width,height) Shape(Circle(radius),Square(side),Dot) Sized(area) impl Box: Sized(area) impl Box(unit,grow) scale hidden f checks!",
  );
  assert.equal(
    (await client.request("workspace/symbol", { query: "sid" })).map(({ name }) => name),
    ["side", "Sized"],
  );
});

test("inlay hints and semantic tokens", async () => {
  const { ask, client, uri } = project(
    '@f (xs: [int]) -> int = {\n  let (a, $b) = (1, ""); let c: int = 1;\n  for x in xs.map(y -> y > 0) do ();\n  a\n}\n',
  );
  const hints = await ask("inlayHint", { range: { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } } });
  assert.equal(
    hints.map(({ position, label }) => `${position.line}:${position.character}${label}`),
    ["1:8: int", "1:12: str", "2:7: bool", "2:19: int"],
  );

  const { data } = await ask("semanticTokens/full");
  const { tokenTypes } = client.initialized.capabilities.semanticTokensProvider.legend;
  const lines = client.documents.get(uri).getText().split("\n");
  const tokens = [];
  for (let [at, line, column] = [0, 0, 0]; at < data.length; at += 5) {
    [line, column] = [line + data[at], (data[at] > 0 ? 0 : column) + data[at + 1]];
    tokens.push(`${lines[line].slice(column, column + data[at + 2])}:${tokenTypes[data[at + 3]]}`);
  }
  assert.is(
    tokens.join(" "),
    "f:function xs:parameter a:variable b:variable c:variable x:variable xs:parameter map:method y:parameter y:parameter a:variable",
  );
});

test("a request can be cancelled", async () => {
  const users = Array.from({ length: 60 }, (_, at) => [`user${at}.ori`, inBody("scale(box: big);")["main.ori"]]);
  const { client, uri, cursor, ask } = project({
    "shapes.ori": SHAPES.replace("@scale", "@‸scale"),
    ...Object.fromEntries(users),
  });
  const source = new CancellationTokenSource();
  const params = { textDocument: { uri }, position: cursor, newName: "stretch" };
  const answer = client.request("textDocument/rename", params, source.token);
  source.cancel();
  assert.is(await answer.catch(({ code }) => code), -32800);
  assert.ok(await ask("hover"));
});

test.run();
