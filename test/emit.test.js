// The text of the output: its source maps, its comments, its layout, and what a bundler can drop from it.
import { join } from "node:path";
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { buildSync, transformSync } from "esbuild";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileText, importText } from "./support/programs.js";
import { typeErrors, typescriptFolder, write } from "./support/typescript.js";

const LAYOUT = {
  moduleSpecifier: (_, to) => `./${to.file.path.replace(/\.ori$/, ".mjs")}`,
  runtimeSpecifier: (_, name) => `./ori-runtime/${name}.mjs`,
  foreignSpecifier: (_, path) => path,
  sourcePath: (module) => module.file.path,
};

function emit(sources, options) {
  return compileText(sources, { layout: LAYOUT, declarations: LAYOUT, optimize: false, ...options }).at(-1);
}

function positionOf(text, offset) {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: lines.at(-1).length };
}

/** The source from where the map says that the last `needle` in the code comes from. */
function sourceAt({ code, map }, needle) {
  assert.ok(code.includes(needle), `no ${needle} in\n${code}`);
  const { source, line, column } = originalPositionFor(new TraceMap(map), positionOf(code, code.lastIndexOf(needle)));
  return source && map.sourcesContent[map.sources.indexOf(source)].split("\n")[line - 1].slice(column);
}

const PROBES = Array.from({ length: 12 }, (_, at) => `probe_with_a_long_name_${at}_`);

const MAPPED = `${PROBES.map((name) => `@${name} (x: float) -> float = x`).join("\n")}

type Shape = Circle(r: float) | Square(side: float) | Dot(size: float)

// Two lines
// of comment.
pub @measure (shape: Shape, scale: float) -> [float] = match shape {
    Circle(r) -> { let text = "😀"; [${PROBES[0]}(r), float(text.len())] },
    Square(side) -> {
        let first = ${PROBES[1]}(side);

        match shape { Circle(r) -> [r], Square(again) -> ["😀"].map(_ -> ${PROBES[2]}(again)), Dot(size) -> [size] }
    },
    Dot(size) -> [${PROBES.slice(3, 9)
      .map((name) => `${name}(size)`)
      .join(", ")}],
}

pub @pick (x: float) -> float = if ${PROBES[9]}(x) > 1.0 then ${PROBES[10]}(x * 2.0) + 100000.25 else ${PROBES[11]}(x * 3.0)
pub @largest (a: float, b: float) -> float = max(a, b)
`;

for (const language of ["js", "ts"]) {
  test(`each call maps to its own place, through comments, cases and broken lines (${language})`, () => {
    const emitted = emit(MAPPED, { language });
    assert.match(emitted.code, /case "Circle": \{\n/);
    assert.match(emitted.code, new RegExp(`^ +${PROBES[8]}\\(size\\),$`, "m"));
    assert.match(emitted.code, new RegExp(`^ +: ${PROBES[11]}|^ +return ${PROBES[11]}`, "m"));
    for (const name of PROBES) assert.ok(sourceAt(emitted, `${name}(`).startsWith(`${name}(`), name);
    assert.match(sourceAt(emitted, "measure("), /^measure \(shape/);
    assert.match(sourceAt(emitted, "const first"), /^let first/);
  });
}

test("code that comes from no source maps to none", () => {
  const emitted = emit(MAPPED);
  assert.is(sourceAt(emitted, "import {"), null);
  assert.is(sourceAt(emitted, "const float$Comparable"), null);
});

test("a function copied from another module maps to that module", () => {
  const emitted = emit({
    "main.ori": `use "./other" { twice }\n@slow (n: int) -> int uses Async = n\npub @go () -> int uses Async = twice(n -> slow(n))`,
    "other.ori": "pub @mark (n: int) -> int = n\npub @twice (f: (int) -> int) -> int = f(f(mark(1)))",
  });
  assert.equal(emitted.map.sources.toSorted(), ["main.ori", "other.ori"]);
  assert.match(sourceAt(emitted, "mark$(1)"), /^mark\(1\)/);
});

test("a doc comment becomes JSDoc, in the code and in the declarations", () => {
  const { code, declarations } = emit(`
// A note that stands apart.

// Scales a length.
//
// * new: The factor, as @scale takes it.
// ! Panics if it is zero.
// > scale(length: 1.0, new: 2.0) -> 2.0
#inline
pub @scale (length: float, new: float) -> float = length * new

// Where a thing is.
// * x: Across.
pub type Place = { x: float, y: float }

pub type Answer =
    // It went well.
    | Yes(why: str)
    | No
`);
  const comment = `/**
 * Scales a length.
 *
 * @param new$ The factor, as \\@scale takes it.
 * @throws Panics if it is zero.
 * @example
 * \`\`\`ori
 * scale(length: 1.0, new: 2.0) -> 2.0
 * \`\`\`
 */
export `;
  for (const text of [code, declarations]) {
    assert.match(text, comment);
    assert.match(text, /\/\*\* It went well\. \*\/\nexport (?:declare )?function Yes/);
    assert.not.match(text, "stands apart");
  }
  assert.match(
    declarations,
    "/** Where a thing is. */\nexport interface Place {\n  /** Across. */\n  readonly x: number;\n  readonly y",
  );
});

const AWKWARD = [
  "${x}",
  "`",
  "*/ export const leaked = 1; /*",
  "/ */",
  "\u2028export const leaked = 1;\u2029",
  "</script><!--",
  "//# sourceMappingURL=elsewhere.map",
  "@ts-expect-error",
  "@__NO_SIDE_EFFECTS__ #__PURE__ @license",
  "\\u0041 \\",
  "\ud800 \udc00",
  "a, b ? (c) : [d] || { e; } | <f>, ".repeat(8),
];

test("strings and comments stay text", async () => {
  const quoted = (text) => text.replaceAll("\\", "\\\\");
  const strings = AWKWARD.filter((text) => text.isWellFormed());
  const source = [
    ...AWKWARD.map(
      (text, at) =>
        `// ${text}\npub type T${at} = {\n// ${text}\nx: float }\n// ${text}\n// * x: ${text}\n// > ${text}\npub @f${at} (x: float) -> float = x`,
    ),
    `pub @plain () -> [str] = [${strings.map((text) => `"${quoted(text)}"`).join(", ")}]`,
    `pub @filled (x: str) -> [str] = [${strings.map((text) => `\`${quoted(text).replace(/[{}]/g, "$&$&").replaceAll("`", "\\`")}{x}\``).join(", ")}]`,
    `pub @around (x: str) -> str = \`{[x].map(one -> { let two = one + one; two + two })[0]}${AWKWARD.at(-1).replace(/[{}]/g, "$&$&")}\``,
  ].join("\n");
  const module = await importText(source);
  assert.equal(module.plain(), strings);
  assert.equal(
    module.filled("!"),
    strings.map((text) => `${text}!`),
  );
  assert.is(module.around("a"), `aaaa${AWKWARD.at(-1)}`);
  assert.not("leaked" in module);

  const { code, declarations } = emit(source);
  const typed = emit(source, { language: "ts" }).code;
  for (const text of [code, declarations, typed]) {
    assert.not.match(text, /[\u2028\u2029]|<\/script|<!--|\/\/# source|^ *\/?\*.*[@#]__NO_SIDE/m);
    assert.ok(text.isWellFormed());
    assert.not.match(transformSync(text, { loader: "ts", minify: true }).code, /leaked=|@license \*\//);
  }
  const errors = typeErrors(typescriptFolder({ "declared.d.mts": declarations, "typed.mts": typed }));
  assert.not(errors, errors);
});

test("long lines are broken, and the source's empty lines are kept", () => {
  const numbers = Array.from({ length: 200 }, (_, at) => at * 1000);
  const { code } = emit(`${MAPPED}
pub let $TABLE = [${numbers}]
pub @all (xs: [int]) -> [Option<int>] = [xs.first(), xs.last(), xs.sort().min(), xs.unique().max(), xs.find(x -> x > xs.sum())]`);
  for (const line of code.split("\n")) assert.ok(line.length <= 120, line);
  assert.match(code, /^import \{\n {2}\S+,\n/m);
  assert.match(code, "TABLE = [\n  0, 1000, 2000, ");
  assert.match(code, /const first = .*;\n\n/);
});

test("a bundle leaves out the constants that it does not use", () => {
  const { code } = emit(`
pub type Point = { x: int, y: int }
$doubled (n: int) -> int = n * 2
pub let $KEPT = "kept"
pub let $CALLS = [doubled(doubled(70001))]
pub let $TABLE = {"a": Some(70002)}
pub let $BASE = Point { x: 70003, y: 0 }
pub let $MOVED = Point { ...$BASE, y: $BASE.x + 70004 }
pub let $TEXT = \`{$BASE.x} 70005\`
pub let $STEPS = { let n = 70006; match n { 0 -> 1, _ -> doubled(n) } }
pub @largest (a: Point, b: Point) -> int = max(a.x, b.x) + 70007
`);
  const folder = typescriptFolder({ "main.mjs": code });
  write(join(folder, "app.mjs"), `import { KEPT } from "./main.mjs"; console.log(KEPT);`);
  const [{ text }] = buildSync({
    entryPoints: [join(folder, "app.mjs")],
    bundle: true,
    format: "esm",
    write: false,
  }).outputFiles;
  assert.match(code, "70006");
  assert.match(text, "kept");
  assert.not.match(text, /7000\d|function/);
});

test("a bundle keeps a constant whose value has effects", () => {
  const { code } = emit({
    "main.ori": `
use "./other" { imported, $HELD }
extern "js" { @log (text: str) -> void as "console.log" }
@inner (text: str) -> int = [text].map(one -> print(one)).len()
@outer (text: str) -> int = inner(text)
let $PRINTS = outer("printed")
let $SHOWS = dbg("shown")
let $LOGS = [log("logged")]
let $IMPORTS = imported("imported")
let $CALLS = $HELD("held")
`,
    "other.ori": "pub @imported (text: str) -> void = print(text)\npub let $HELD = imported",
  });
  const kept = transformSync(code, { treeShaking: true, format: "esm" }).code;
  for (const text of ["printed", "shown", "logged", "imported", "held"]) assert.match(kept, `("${text}"`);
});

test.run();
