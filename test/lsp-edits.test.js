// The requests of the language server that change code: rename, quick fixes and formatting.
import * as assert from "uvu/assert";
import { format, isError } from "../dist/internals.js";
import { serverSuite } from "./support/lsp-projects.js";
import { analyseText, renderAll } from "./support/programs.js";

const { test, project } = serverSuite("language server's edits");

const byPath = (sources) => (typeof sources === "string" ? { "main.ori": sources } : sources);
const mapTexts = (sources, change) =>
  Object.fromEntries(Object.entries(byPath(sources)).map(([path, text]) => [path, change(text)]));

/** `«old»` is to become the new name, and `«old|text»` that text. The rest must stay. */
async function renames(newName, sources) {
  const before = mapTexts(sources, (text) => text.replace(/«([^»|]*)[^»]*»/g, "$1"));
  const after = mapTexts(sources, (text) => text.replace(/«[^»|]*(?:\|([^»]*))?»/g, (_, given) => given ?? newName));
  const { ask, apply } = project(before);
  assert.equal({ ...before, ...apply(await ask("rename", { newName })) }, after);
}

async function refuses(newName, sources, reason) {
  const outcome = await project(sources)
    .ask("rename", { newName })
    .then(JSON.stringify, ({ code, message }) => `${code} ${message}`);
  assert.match(outcome, /^-32803 /);
  assert.match(outcome, reason);
}

test("a field: in literals, patterns, puns, assignments and templates, across files", () =>
  renames("span", {
    "main.ori": `use "./box" { Box }
type Other = { width: int }
@f (width: int) -> str = {
    let b = Box { «width|span: width» };
    b.«width» += Other { width }.width;
    let { «$width|span: $width» } = b;
    match b { Box { «width»: 0 } -> "width", _ -> \`{b.«width»} {width} width\` } // width
}
`,
    "box.ori": "pub type Box = { «wi‸dth»: int }\n",
  }));

test("a variable, where it is also a field or a label", () =>
  renames(
    "w",
    `type Box = { width: int }
@g (width: int) -> int = width
@f (b: Box) -> int = {
    let { «width|width: w» } = b;
    «‸width» = «width» + g(«width:|width: w») + Box { «width|width: w» }.width;
    let width = [«width»].map(width -> width);
    width.len()
}
`,
  ));

test("a parameter, with its labels in every clause and every impl", async () => {
  await renames("times", {
    "main.ori": `use "./lib" { scale }\n@f (factor: int) -> int = scale(«factor:|times: factor») + scale(«factor»: factor)\n`,
    "lib.ori":
      "pub @scale («factor»: int) -> int if «factor» < 0 = scale(«factor:|times:»)\n@scale («fac‸tor») -> int = «factor»\n",
  });
  await renames(
    "n",
    `trait Grow { @grow (self, «by»: int) -> int }
impl int: Grow { @grow (self, «‸by»: int) -> int = «by» }
impl str: Grow { @grow (self, other: int) -> int = other }
@f<T: Grow> (x: T) -> int = x.grow(«by»: 1) + "".grow(«by»: 2) + "".grow(other: 3)
`,
  );
});

test("a function: its clauses, imports, tests and uses as a value", () =>
  renames("twice", {
    "main.ori": `use "./lib" { «double», «double» as again }
use "./lib" as lib
@f () -> [int] = [«dou‸ble»(1), again(2), lib.«double»(3), 4 |> «double»].map(«double»)
@checks tests @«double» () -> void = ()
`,
    "lib.ori": "pub @«double» (0: int) -> int = 0\n@«double» (n) -> int = n * 2\n",
  }));

test("an alias, a type, a variant, a type parameter, a constant, a trait and its members", async () => {
  await renames("root", "use std.math { sqrt as «r» }\n@f () -> float = «‸r»(2.0)\n");
  await renames("m", "use std.math as «maths»\n@f () -> float = «‸maths».sqrt(2.0)\n");
  await renames(
    "Form",
    `#derive(Eq)
type «Shape» = Dot | Pair(«Shape», «Shape»)
impl «Shape» { @dot () -> Self = «Shape».Dot }
@f (s: [«Sh‸ape»]) -> bool = match s[0] { «Shape».Dot -> true, _ -> «Shape».dot() == Dot }
`,
  );
  await renames(
    "Round",
    `type Shape = «Circle»(radius: int) | Dot
@f («Circle»(r): Shape) -> Shape = Shape.«Cir‸cle»(radius: r)
@f (_) -> Shape = «Circle» { radius: 1 }
`,
  );
  await renames(
    "r",
    `type Shape = Circle(«ra‸dius»: int)
@f (s: Shape) -> Shape = match s { Circle(«radius:|r: radius») -> Circle(«radius»: radius) }
`,
  );
  await renames("Item", "@f<«T»: Default> (x: «‸T») -> [«T»] = [x, «T».default()]\n@g<T> (x: T) -> T = x\n");
  await renames(
    "most",
    "let $«limit» = 3\n@f (xs: [int, max $«limit»]) -> int = match xs.len() { $«limit» -> «li‸mit», _ -> $«limit» }\n",
  );
  await renames(
    "Source",
    `trait «Fe‸ed» { @next () -> int }
type One = {}
impl One: «Feed» { @next () -> int = 1 }
capset All = «Feed»
@f () -> int uses «Feed» = «Feed».next()
@g () -> int = with «Feed» = One {} in f() + «Feed».next()
`,
  );
  await renames(
    "pull",
    `trait Feed { @«next» () -> int }
def impl Feed { @«next» () -> int = 1 }
@g () -> int = with Feed = handler(state: 0) { «next»: n -> (n, n) } in Feed.«ne‸xt»()
`,
  );
  await renames(
    "Part",
    `trait Has { type «Item»
  @get (self) -> Self.«Item» }
impl str: Has { type «Item» = int
  @get (self) -> Self.«Item» = 1 }
@f<T: Has> (x: T) -> T.«It‸em» where T.«Item» == int = x.get()
`,
  );
});

test("code that #cfg leaves out", async () => {
  const twins = (cursor) => `#cfg(debug)
@«log» (text: str) -> void = print(msg: text)
#cfg(release)
@«${cursor}log» (text: str) -> void = ()
#target(os: "plan9")
#cfg(feature: "loud")
@shout () -> void = «log»(text: "!")
@main () -> void = «${cursor ? "" : "‸"}log»(text: "a")
`;
  await renames("note", twins(""));
  await renames("note", twins("‸"));
  await renames(
    "g",
    '@«‸f» () -> int = 1\n@h () -> int = if $release then «f»() else if $target_os == "plan9" then «f»() else 0\n',
  );
  await refuses(
    "taken",
    "@‸f () -> int = 1\n#cfg(release)\n@taken () -> int = 2\n#cfg(release)\n@g () -> int = f()\n",
    "Cannot rename",
  );
});

test("an extern function keeps its name in JavaScript", () =>
  renames("parse", 'extern "js" {\n    @«parse‸Float» (text: str) -> float«| as "parseFloat"»\n}\n'));

test("a rename that would change the meaning is refused", async () => {
  await refuses("b", "@f (a: int) -> int = { let b = 1; ‸a + b }\n", "clash");
  await refuses("limit", "let $limit = 1\n@f () -> int = { let ‸a = 2; a + limit }\n", "clash");
  await refuses("g", "@‸f (0: int) -> int = 1\n@f (n) -> int = 1\n@g (n: int) -> int = 2\n", "Cannot rename");
  await refuses("abs", "@‸f (n: int) -> int = 1\n@g () -> int = abs(-1)\n", "Cannot rename");
  await refuses("y", "type P = { ‸x: int, y: int }\n", "declared twice");
  await refuses("None", "@f (o: Option<int>) -> int = match o { ‸other -> 1 }\n", "Cannot rename");
  await refuses(
    "own",
    {
      "main.ori": 'use "./lib" { one }\n@own () -> int = 2\n@f () -> int = one()\n',
      "lib.ori": "pub @‸one () -> int = 1\n",
    },
    "Cannot rename",
  );
  await refuses("y", "type P = { ‸x: int }\n@f () -> int = missing().x\n", "Cannot tell");
  await refuses("helper", "@‸test_it () -> void = ()\n", "test");
  await refuses("match", "@f (‸a: int) -> int = a\n", "keyword");
  await refuses("2x", "@f (‸a: int) -> int = a\n", "not a name");
  await refuses("say", '@f () -> void = pr‸int(msg: "")\n', "standard library");
  await refuses("text", '@f () -> void = print(m‸sg: "")\n', "standard library");
  await refuses("show", 'type P = {}\nimpl P: Printable { @to_‸str (self) -> str = "" }\n', "standard library");
  await refuses("start", "@ma‸in () -> void = ()\n", "starts");
  await refuses("g", "@‸f () -> int = 1\n@h (: int) -> int = f()\n", "syntax error");
});

/** Applies the fix of that title at the cursor, and gives the first file's text, which must then compile. */
async function fixed(title, sources) {
  const { ask, apply, cursor } = project(sources);
  const actions = await ask("codeAction", { range: { start: cursor, end: cursor }, context: { diagnostics: [] } });
  const action = actions.find((one) => one.title === title);
  assert.ok(action, `offered: ${actions.map((one) => one.title)}`);
  const texts = { ...mapTexts(sources, (text) => text.replace("‸", "")), ...apply(action.edit) };
  assert.is(renderAll(analyseText(texts).diagnostics.filter(isError)), "");
  return Object.values(texts)[0];
}

test("add the missing arms", async () => {
  const arms = (text) => fixed("Add the missing arms", text);
  assert.match(
    await arms("type S = A | B(int) | C\n@f (s: S) -> int = ‸match s {\n    A -> 1, // one\n}\n"),
    "    A -> 1, // one\n    B(_) -> todo(),\n    C -> todo(),\n}",
  );
  assert.match(
    await arms("@f (s: Option<int>) -> int = ‸match(s, Some(1) -> 1)\n"),
    /Some\(1\) -> 1, .*None -> todo\(\)/,
  );
  assert.match(await arms("@f (n: int) -> int = ‸match n {\r\n    0 -> 1\r\n}\r\n"), "0 -> 1,\r\n    _ -> todo()\r\n}");
  assert.match(
    await arms("type S = A | B | C | D | E | F | G\n@f (s: S) -> int = ‸match s { A -> 1 }\n"),
    /B -> todo[^}]*G -> todo/,
  );
  assert.match(
    await fixed("Add the missing clauses", "@‸f (true: bool) -> int = 1\n"),
    "= 1\n@f (false) -> int = todo()\n",
  );
});

test("add the import", async () => {
  assert.is(
    await fixed("Import `sqrt` from std.math", "// About.\n\n// Root.\n@f () -> float = ‸sqrt(2.0)\n"),
    "// About.\n\nuse std.math { sqrt }\n\n// Root.\n@f () -> float = sqrt(2.0)\n",
  );
  const lib = "pub type Box = { width: int }\npub @one () -> int = 1\n";
  assert.match(
    await fixed('Import `Box` from "./lib"', {
      "main.ori": 'use "./lib" { one }\n@f (b: ‸Box) -> int = one()\n',
      "lib.ori": lib,
    }),
    'use "./lib" { one, Box }\n',
  );
});

test("add the capability, in the callers too", async () => {
  const text = await fixed("Add `uses Feed` to `f`", {
    "main.ori": 'use "./lib" { f, Feed }\n@g () -> int = f()\n@h () -> int uses Async = g()\n',
    "lib.ori": "pub trait Feed { @next () -> int }\npub @f () -> int = Feed.ne‸xt()\n",
  });
  assert.match(text, "@g () -> int uses Feed = f()\n@h () -> int uses Async, Feed = g()");
  assert.match(
    await fixed("Add `uses Async` to `f`", "@w () -> int uses Async = 1\n@f () -> int = ‸w()\n"),
    "@f () -> int uses Async = w()",
  );
});

test("add the missing methods", async () => {
  const text = await fixed("Add the missing methods", {
    "main.ori": 'use "./lib" { Store }\ntype P = {}\nimpl ‸P: Store<str> {}\n',
    "lib.ori":
      "pub type Row = {}\npub trait Store<K> {\n    @get<V> (self, key: K) -> Option<V>;\n    @all (self) -> [Row]\n    @size (self) -> int = 0\n}\n",
  });
  assert.is(
    text,
    'use "./lib" { Store, Row }\ntype P = {}\nimpl P: Store<str> {\n    @get<V> (self, key: str) -> Option<V> = todo()\n    @all (self) -> [Row] = todo()\n}\n',
  );
  assert.match(
    await fixed("Add the missing methods", "type P = {}\nimpl ‸P: Printable {}\n"),
    "@to_str (self) -> str = todo()",
  );
});

test("a near spelling, but only one that compiles", async () => {
  assert.match(await fixed("Change to `total`", "@f (total: int) -> int = ‸totl\n"), "= total\n");
  assert.match(
    await fixed("Change to `width`", "type B = { width: int }\n@f (widht: int) -> B = B { ‸widht }\n"),
    "B { width: widht }",
  );
  assert.match(await fixed("Change to `Option`", "@f () -> ‸Optoin<int> = None\n"), "-> Option<int>");
  const { ask, cursor } = project("@f (total: str) -> int = ‸totl\n");
  assert.equal(await ask("codeAction", { range: { start: cursor, end: cursor }, context: { diagnostics: [] } }), []);
});

test("formatting keeps the line endings, and leaves a file that does not parse", async () => {
  const { ask, apply, uri } = project("// 😀\r\n@f(a:int)->int={let b=a;\r\nb}\r\n");
  const options = { tabSize: 2, insertSpaces: true };
  assert.is(
    apply({ changes: { [uri]: await ask("formatting", { options }) } })["main.ori"],
    format("// 😀\r\n@f(a:int)->int={let b=a;\r\nb}\r\n").text,
  );
  assert.is(await project("@f(a:int)->int={").ask("formatting", { options }), null);
});

test.run();
