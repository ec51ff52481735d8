// What a TypeScript programmer gets: `--int number`, `ori2js types`, and the runtime's helpers.
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compile } from "../dist/index.js";
import { folderWith, node, ori2js, root } from "./support/programs.js";
import { typeErrors } from "./support/typescript.js";

const SOURCE = `
pub type Row = { id: int }
pub type Shape = Dot | Circle(radius: float)
type Hidden = { shown: Shown }
type Shown = { inner: Inner }
type Inner = { size: float }
pub @shown (value: Shown) -> float = value.inner.size
pub trait Dice { @roll () -> int }
pub let $SMALL = 2 + 3;
pub let $LARGE = 1 << 62;
pub @twice (items: [int], f: (int) -> int) -> [Row] = items.map(item -> Row { id: f(f(item)) })
pub @power (exponent: int) -> int = 1 << exponent
pub @halved (exponent: int) -> int = power(exponent) >> 20
pub @rows (exponent: int) -> [Row] = [Row { id: power(exponent) }]
pub @rolls () -> int uses Dice = Dice.roll()
pub @halve<T: Div> (value: T, by: T) -> T.Output = value / by
pub @greet (name: Option<str>) -> str = name ?? "nobody"
pub @radius (shape: Shape) -> float = match shape { Dot -> 0.0, Circle(radius) -> radius }
pub @size (data: [byte]) -> int = data.len()
pub @evens (count: int) -> Range<int> = 0..count by 2
pub @doubled (items: Iterator<int>) -> Iterator<int> = items.map(item -> item * 2)
pub @stream () -> Consumer<int> uses Async = {
    let (producer, consumer) = channel<int>(buffer: 2);
    producer.send(value: 1);
    producer.send(value: power(60));
    consumer
}
`;

const consumerOf = (library, runtime) => `
import * as ori from "${library}";
import { Err, fromNullable, isOk, None, Ok, type Result, Some, unwrap, unwrapOr } from "${runtime}";
export const id: number = ori.twice([1], (x) => x + 1)[0]!.id;
export const sum: number = ori.SMALL + ori.size(new Uint8Array(2));
export const half: number = ori.halve(7, 2, "float");
export const items: number[] = [...ori.evens(4), ...ori.doubled(new Set([1]))];
const name = Some("a");
export const names: string[] = [ori.greet(name), ori.greet(None), unwrap(name), unwrapOr(fromNullable<string>(null), "")];
export const results: Result<number, string>[] = [Ok(1), Err("no")];
export const values: number[] = results.flatMap((result) => (isOk(result) ? [result.value] : []));
// @ts-expect-error
export const large: number = ori.LARGE;
`;

const cwd = folderWith({
  "lib.ori": SOURCE,
  "built.mts": consumerOf("./js/lib.mjs", "./js/ori-runtime/index.mjs"),
  "source.mts": consumerOf("./ts/lib.mjs", "./ts/ori-runtime/index.mjs"),
});
const QUIET = { status: 0, stdout: "", stderr: "" };
let ori;
let runtime;

test("under `--int number` the declarations and the typed source say `number`", async () => {
  assert.equal(ori2js(["build", "lib.ori", "--int", "number", "--out-dir", "js"], { cwd }), QUIET);
  assert.equal(ori2js(["build", "lib.ori", "--int", "number", "--emit", "ts", "--out-dir", "ts"], { cwd }), QUIET);
  ori = await import(pathToFileURL(join(cwd, "js/lib.mjs")));
  runtime = await import(pathToFileURL(join(cwd, "js/ori-runtime/index.mjs")));
  assert.is(typeErrors(cwd), "");
});

test("the declarations have only the private types that an export mentions", () => {
  assert.equal(
    readFileSync(join(cwd, "js/lib.d.mts"), "utf8")
      .match(/(?<= as \$)\w+/g)
      .sort(),
    ["Inner", "Shown"],
  );
});

test("an int beyond 2^53 panics at the border, and keeps its bits inside", async () => {
  assert.equal([ori.twice([1], (x) => x + 1), ori.halved(62), ori.LARGE], [[{ id: 3 }], 2 ** 42, 2n ** 62n]);
  assert.throws(() => ori.power(53), /the result of power: 9007199254740992 is beyond 2\^53/);
  assert.throws(() => ori.rows(60), /the result of rows\[0\]\.id: .* beyond 2\^53/);
  assert.throws(() => ori.twice([2 ** 60], (x) => x), /twice: items\[0\]: .* beyond 2\^53/);
  assert.throws(() => runtime.withCapability("Dice", { roll: () => 2 ** 60 }, ori.rolls), /Dice\.roll: .* beyond/);
  const items = (await ori.stream())[Symbol.asyncIterator]();
  assert.is((await items.next()).value, 1);
  assert.match(await items.next().catch(({ message }) => message), "beyond 2^53");
});

test("the option, or else the nearest package.json, picks the mode", () => {
  const typeUnder = (int, options) => {
    const folder = folderWith({ "package.json": JSON.stringify({ ori: { int } }), "a.ori": "pub @one () -> int = 1" });
    return JSON.stringify(compile(join(folder, "a.ori"), options)).match(/one\(\): (\w+)|gives `ori.int` as/)[1];
  };
  assert.equal(
    [
      typeUnder(),
      typeUnder("number"),
      typeUnder(undefined, { int: "number" }),
      typeUnder("number", { int: "exact" }),
      typeUnder("big"),
    ],
    ["Int", "number", "number", "Int", undefined],
  );
});

test("a whole number is taken for an int or a float only where that makes no difference", () => {
  assert.equal(
    [ori.halve(8, 2), ori.halve(7.5, 2), ori.halve(7, 2, "int"), ori.halve(7, 2, "float")],
    [4, 3.75, 3, 3.5],
  );
  assert.throws(() => ori.halve(7, 2), /cannot tell which impl of `Div`.*"int" or "float"/);
  assert.throws(() => ori.halve(7, 2, "str"), /`str` names no type that has this bound/);
});

test("a bare value is an Option, and an unknown tag is refused", () => {
  assert.equal(["bob", undefined, runtime.Some("a"), runtime.None].map(ori.greet), ["bob", "nobody", "a", "nobody"]);
  assert.throws(() => ori.radius({ $tag: "Bogus" }), /radius: shape: expected a `\$tag` of "Dot" or "Circle"/);
});

test("ranges and iterators are iterable, and bytes may be a Uint8Array", () => {
  assert.equal([[...ori.evens(5)], [...ori.doubled([1, 2])], ori.size(new Uint8Array(3))], [[0, 2, 4], [2, 4], 3]);
});

test("`unwrap` throws a panic with the error as its cause", () => {
  const { Err, None, Panic, unwrap } = runtime;
  assert.throws(
    () => unwrap(Err("no")),
    (error) => error instanceof Panic && error.cause === "no",
  );
  assert.throws(() => unwrap(None), /on `None`/);
});

test("`ori2js types` lets tsc pass with no build, and follows the sources", () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: "preserve",
    allowArbitraryExtensions: true,
    types: [],
    lib: ["es2023"],
  };
  const project = folderWith({
    "package.json": '{ "type": "module", "ori": { "int": "number" } }',
    "tsconfig.json": JSON.stringify({ compilerOptions }),
    "src/item.ori": "pub type Item = { count: int }",
    "src/gone.ori": "pub let $A = 1;",
    "src/main.ts":
      'import type { Item } from "./item.ori";\nexport const next = (item: Item): number => item.count + 1;\n',
  });
  mkdirSync(join(project, "node_modules"));
  symlinkSync(root, join(project, "node_modules/ori2js"), "junction");
  assert.equal(ori2js(["types", "src"], { cwd: project }), QUIET);
  assert.equal(node([join(root, "node_modules/typescript/bin/tsc")], { cwd: project }), QUIET);
  const before = readFileSync(join(project, "src/item.d.ori.ts"), "utf8");
  rmSync(join(project, "src/gone.ori"));
  writeFileSync(join(project, "src/item.ori"), "pub type Item = { count: Nothing }");
  writeFileSync(join(project, "src/new.ori"), "pub let $B = 1;");
  assert.is(ori2js(["types", "src"], { cwd: project }).status, 1);
  assert.equal(
    ["gone", "new"].map((name) => existsSync(join(project, `src/${name}.d.ori.ts`))),
    [false, true],
  );
  assert.is(readFileSync(join(project, "src/item.d.ori.ts"), "utf8"), before);
});

test.run();
