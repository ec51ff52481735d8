// `ori2js doc`, and the library's reference that it makes.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js, root } from "./support/programs.js";

const pagesIn = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

test("docs/reference is what the library's declarations give", () => {
  const folder = folderWith();
  assert.is(ori2js(["doc", "std", "--out-dir", folder]).stderr, "");
  const [fresh, kept] = [folder, join(root, "docs/reference")].map(pagesIn);
  const drifted = Object.keys({ ...fresh, ...kept }).filter((name) => fresh[name] !== kept[name]);
  assert.equal(drifted, [], "run `node dist/cli.js doc std --out-dir docs/reference`");
});

test("the library's examples pass", () => {
  const { status, stdout, stderr } = ori2js(["doc", "std", "--test"]);
  assert.equal([status, stderr], [0, ""], stdout);
  assert.match(stdout, /^[1-9]\d\d+ passed, 0 failed/);
});

const SHAPES = `// Flat shapes. They have areas.

pub use "./inner/units" { scale }

// The most sides.
pub let $most = 12

// A shape.
// * Dot: It has no size.
#derive(Eq, Debug)
pub type Shape =
    | Dot
    // Its sides are equal.
    | Square(side: int)

type Secret = { key: int }
impl Secret { @leak (self) -> int = self.key }

impl Shape {
    // How much it covers.
    // > let square = Square(3);
    // > [square, Dot].map(one -> one.area()) -> [9, 0]
    @area (self) -> int = match self { Dot -> 0, Square(side) -> side * side }
}

pub trait Named {
    type Kind: Eq
    // What it is called.
    @name (self) -> str = "a -> b"
}

impl<T: Eq> [T]: Named { type Kind = int }

// Counts down.
// * n: Where from.
// ! Never ends if \`n\` is negative.
// > count(2) -> hidden() + " -> "
pub @count (0: int) -> str = "x -> "
@count (n) -> str = count(n - 1)

// Not for users.
@hidden () -> str = "x"
@test_own () -> void = panic("not an example")
`;

const PAGE = `# shapes

Flat shapes. They have areas.

It also exports \`scale\` from \`./inner/units\`.

## Constants

### \`let $most = 12\`

The most sides.

## Functions

### \`@count (n: int) -> str\`

Counts down.

- \`n\`: Where from.

> Never ends if \`n\` is negative.

\`\`\`ori
count(2) -> hidden() + " -> "
\`\`\`

## \`Shape\`

\`\`\`ori
type Shape = Dot | Square(side: int)
\`\`\`

A shape.

- \`Dot\`: It has no size.
- \`Square\`: Its sides are equal.

Implements \`Eq\`, \`Debug\`.

### \`impl Shape\`

#### \`@area (self) -> int\`

How much it covers.

\`\`\`ori
let square = Square(3);
[square, Dot].map(one -> one.area()) -> [9, 0]
\`\`\`

## \`Named\`

\`\`\`ori
trait Named
\`\`\`

### \`type Kind: Eq\`

### \`@name (self) -> str\`

What it is called.

It has a default.

## \`[T]\`

Implements \`Named\` where \`T: Eq\`.
`;

const UNITS = `// Doubles.
// \`\`\`ori
// use "./units" { scale }
// @test_twice () -> void = assert_eq(scale(scale(1)), 4)
// \`\`\`
pub @scale (n: int) -> int = 2 * n
`;

const project = () =>
  folderWith({ "src/shapes.ori": SHAPES, "src/inner/units.ori": UNITS, "src/main.ori": "@main () -> void = ()" });

test("a page has what the module exports, and no more", () => {
  assert.equal(ori2js(["doc", "src/shapes.ori"], { cwd: project() }), { status: 0, stdout: PAGE, stderr: "" });
});

test("--out-dir mirrors the sources, removes its own stale pages, and touches no other file", () => {
  const cwd = project();
  const doc = (outDir) => ori2js(["doc", "src", "--out-dir", outDir], { cwd });
  writeFileSync(join(cwd, "src/old.ori"), "pub @old () -> int = 1");
  assert.is(doc("out").status, 0);
  assert.ok(existsSync(join(cwd, "out/old.md")));
  rmSync(join(cwd, "src/old.ori"));
  writeFileSync(join(cwd, "out/guide.md"), "mine");
  assert.is(doc("out").status, 0);
  const files = readdirSync(join(cwd, "out"), { recursive: true }).sort();
  assert.equal(files, ["README.md", "guide.md", "inner", join("inner/units.md"), "shapes.md"]);
  assert.match(readFileSync(join(cwd, "out/README.md"), "utf8"), "| [`shapes`](shapes.md) | Flat shapes. |");

  writeFileSync(join(cwd, "README.md"), "mine");
  assert.match(doc(".").stderr, "README.md was not written by ori2js");
  assert.equal([readFileSync(join(cwd, "README.md"), "utf8"), existsSync(join(cwd, "shapes.md"))], ["mine", false]);
});

test("--test runs the examples, and names one that fails", () => {
  const cwd = project();
  assert.equal(ori2js(["doc", "src", "--test"], { cwd }), {
    status: 0,
    stdout: "3 passed, 0 failed, 0 skipped\n",
    stderr: "",
  });
  writeFileSync(join(cwd, "src/shapes.ori"), SHAPES.replace("[9, 0]", "[6, 0]"));
  const { status, stdout } = ori2js(["doc", "src/shapes.ori", "--test"], { cwd });
  assert.is(status, 1);
  assert.match(stdout, /example_of_area_at_line_23\n.*expected \[6, 0\], but got \[9, 0\]/);
});

test("a faulty module, an unknown one and one that exports nothing are refused", () => {
  const cwd = folderWith({ "bad.ori": 'pub @f () -> int = "a"', "none.ori": "@f () -> int = 1" });
  const outcomes = ["bad.ori", "none.ori", "std.jsno"].map((path) => ori2js(["doc", path], { cwd }));
  assert.equal(
    outcomes.map(({ status, stdout }) => [status, stdout]),
    [
      [1, ""],
      [2, ""],
      [2, ""],
    ],
  );
  assert.match(outcomes[2].stderr, "did you mean `std.json`");
});

test.run();
