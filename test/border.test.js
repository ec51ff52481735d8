// The converter: JavaScript sees only its own arrays, Maps and Sets, whatever Ori holds them as.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileText, folderWith, ori2js } from "./support/programs.js";

// `hold` gives the handle that an update of a long list would. Its result is not walked, since it has no ints.
const SOURCE = `#!extensions
pub use std.json { parse }
use std.async { sleep }
extern "js" from "./host.mjs" {
    @hold<T> (value: T) -> T
    @keep<T> (value: T) -> void
    @keep_rows (rows: [Row]) -> void as "keep"
    @keep_function (f: () -> [str]) -> void as "keep"
    @make () -> Counter
    @is_made (counter: Counter) -> bool as "isMade"
    @later (f: () -> void) -> Counter as "make"
    @url (text: str) -> Url
    @call_with_null (f: (Option<JsValue>, Option<str>) -> str) -> str as "callWithNull"
    @settings (text: str) -> [Settings] as "parse"
}
pub type Row = { name: str, tags: [str] }
pub type Tree = Leaf(words: [str]) | Fork(left: Tree, right: Tree)
pub type Chain = End | Link(value: int, rest: Chain)
pub type Counter = { name: () -> str, size: () -> int }
pub type Url = { hostname: str, pathname: str }
type Settings = { port: Option<str>, limits: [Option<int>] }
pub trait Tagged { @tags (self) -> [str] }
impl Row: Tagged { @tags (self) -> [str] = self.tags }
impl Row { @renamed (mut self, name: str) -> void = { self = Row { name, tags: held() } } }
pub trait Sink { @take (self, words: [str]) -> int }
pub trait Ledger {
    @record (rows: [Row]) -> [int]
    @each (visit: (int) -> [str]) -> str
}
pub trait Remote { @count (words: [str]) -> int uses Async }

@held () -> [str] = hold(["a", "b"])
@row () -> Row = Row { name: "r", tags: held() }

pub let $ROWS = [row()];
pub @words () -> [str] = held()
pub @nested () -> ({str: [Row]}, Option<Set<str>>) = (hold({"k": hold([row()])}), Some(hold(["x"].iter().collect())))
pub @refill (mut words: [str]) -> int = { words = held(); 2 }
pub @eventually () -> [Row] uses Async = { sleep(0ms); [row()] }
pub @maker () -> (int) -> [str] = _ -> held()
pub @slow_maker () -> () -> [str] uses Async = () -> { sleep(0ms); held() }
pub @visit (f: (Row) -> str) -> str = f(row())
pub @boxed () -> Tagged = row()
pub @tags_of (one: Tagged) -> [str] = one.tags()
pub @rows () -> Iterator<Row> = (0..2).iter().map(_ -> row())
pub @hidden () -> impl Tagged = row()
pub @total (numbers: Iterator<int>) -> (int, int) = (numbers.sum(), numbers.count())
pub @pour<S: Sink> (sink: S) -> int = sink.take(words: held())
pub @records () -> (bool, str) uses Ledger = (Ledger.record(rows: [row()]) == [1], Ledger.each(visit: _ -> held()))
pub @counts () -> bool uses Remote, Async = Remote.count(words: held()) == 2
pub @to_externs () -> void = { keep([(1, row())]); keep_rows([row()]); keep_function(() -> held()) }
pub @fixed () -> [[str], max 3] = [held()]
pub @same (rows: [Row], counts: [[int]]) -> ([Row], [[int]]) = (rows, counts)
pub @same_function (f: (int) -> [int]) -> (int) -> [int] = f
pub @shared (depth: int) -> Tree = { let tree = Leaf(held()); for _ in 0..depth do tree = Fork(tree, tree); tree }
pub @deep (depth: int) -> Tree = { let tree = Leaf(held()); for _ in 0..depth do tree = Fork(Leaf([]), tree); tree }
pub @last (chain: Chain, seen: int = 0) -> bool = match chain { End -> seen == 5, Link(value, rest) -> last(rest, value) }
impl Chain { @is_five (self) -> bool = last(self) }

pub @counter_name () -> (str, int, bool) = { let one = make(); (one.name(), one.size(), is_made(one)) }
pub @name_later () -> str uses Async = later(() -> sleep(0ms)).name()
pub @counter () -> Counter = make()
pub @moved () -> str = (Url { ...url("https://example.org/a"), pathname: "/z" }).hostname
pub @null_argument () -> str = call_with_null((error, text) -> \`{error.is_some()} {text ?? "none"}\`)
pub @read_settings (text: str) -> str = settings(text).map(one -> (one.port, one.limits)).debug()
`;

const HOST = `
import { Handle } from "./out/ori-runtime/core.mjs";
class Held extends Handle {
  constructor(items) { super(); this.items = items; }
  native() { return this.items; }
}
export const kept = [];
export const hold = (value) => new Held(value);
export const keep = (value) => void kept.push(value);
export class Made { #name = "x"; name() { return this.#name; } size() { return 1n; } }
export const make = () => new Made();
export const isMade = (value) => value instanceof Made;
export const url = (text) => new URL(text);
export const callWithNull = (f) => f(null, "a") + ", " + f(new Error());
export const parse = JSON.parse;
`;

const WORDS = ["a", "b"];
const ROW = { name: "r", tags: WORDS };

let ori;
let host;
let runtime;

test("the library builds", async () => {
  const cwd = folderWith({ "lib.ori": SOURCE, "host.mjs": HOST });
  assert.equal(ori2js(["build", "lib.ori", "--out-dir", "out"], { cwd }), { status: 0, stdout: "", stderr: "" });
  ori = await import(pathToFileURL(join(cwd, "out/lib.mjs")));
  host = await import(pathToFileURL(join(cwd, "host.mjs")));
  runtime = await import(pathToFileURL(join(cwd, "out/ori-runtime/index.mjs")));
});

test("results, changed parameters, promises and constants are native at every depth", async () => {
  assert.equal(ori.words(), WORDS);
  assert.equal(ori.nested(), [new Map([["k", [ROW]]]), { $tag: "Some", value: new Set(["x"]) }]);
  assert.equal(ori.refill([]), [2, WORDS]);
  assert.equal(ori.Row$renamed({ name: "", tags: [] }, "r"), ROW);
  assert.equal(await ori.eventually(), [ROW]);
  assert.equal(ori.ROWS, [ROW]);
  assert.equal(ori.hidden(), ROW);
});

test("so is what passes through closures, dictionaries, trait objects and iterators", async () => {
  assert.equal(ori.maker()(1), WORDS);
  assert.equal(await (await ori.slow_maker())(), WORDS);
  assert.is(ori.visit(JSON.stringify), JSON.stringify(ROW));
  assert.is(ori.pour(0, { take: (_, words) => BigInt(words.length) }), 2);
  const boxed = ori.boxed();
  assert.equal([boxed.$value, boxed.Tagged.tags(boxed.$value), ori.tags_of(boxed)], [ROW, WORDS, WORDS]);
  assert.equal([...ori.rows()], [ROW, ROW]);
});

test("so is what a provider from JavaScript is given, and its ints are checked", async () => {
  const ledger = {
    seen: [],
    record(rows) {
      return [BigInt(this.seen.push(rows))];
    },
    each: (visit) => JSON.stringify(visit(0)),
  };
  assert.equal([runtime.withCapability("Ledger", ledger, ori.records), ledger.seen], [[true, '["a","b"]'], [[ROW]]]);
  assert.ok(await runtime.withCapability("Remote", { count: async (words) => BigInt(words.length) }, ori.counts));
  assert.throws(
    () => runtime.withCapability("Ledger", { record: () => [0.5] }, ori.records),
    /the result of Ledger\.record\[0\]: .* fraction/,
  );
  assert.throws(() => runtime.withCapability("Ledger", {}, ori.records), /has no method `record`/);
});

test("so are the arguments of externs, generic ones included", () => {
  ori.to_externs();
  assert.equal([host.kept[0], host.kept[1], host.kept[2]()], [[[1, ROW]], [ROW], WORDS]);
});

test("a function of the standard library has an entrance where it is exported", () => {
  const dictionary = { from_json: () => ({ $tag: "Ok", value: host.hold(WORDS) }) };
  assert.equal(ori.parse("1", dictionary), { $tag: "Ok", value: WORDS });
});

test("any iterable is an iterator, which Ori may run twice", () => {
  assert.equal(ori.total(new Set([1, 2n]).values()), [3, 2]);
  assert.throws(() => ori.total([0.5]), /an item of total: numbers: an Ori `int` must be an integer/);
});

test("a copy of a fixed list keeps its capacity", () => {
  assert.equal([ori.fixed(), ori.fixed().$capacity], [[WORDS], 3]);
});

test("what needs no change is not copied, and nothing from JavaScript is written to", () => {
  const [rows, plain] = [[ROW], [1]];
  const counts = Object.freeze([plain, Object.freeze([2n])]);
  const back = ori.same(rows, counts);
  assert.ok(back[0] === rows && back[1][0] === plain);
  assert.equal([back[1], counts[1]], [[[1], [2]], [2n]]);
});

test("a function that comes back is the one that left", () => {
  const [own, theirs] = [() => [1], ori.maker()];
  assert.is(ori.same_function(own), own);
  assert.is(ori.same_function(theirs), theirs);
});

test("a shared value is walked once, and a deep one does not use the stack", () => {
  for (const depth of [100, 5000]) {
    let tree = ori.shared(depth);
    assert.ok(tree.left.left === tree.right.right);
    while (tree.$tag === "Fork") tree = tree.right;
    assert.equal(tree.words, WORDS);
  }
  let tree = ori.deep(50_000);
  while (tree.$tag === "Fork") tree = tree.right;
  assert.equal(tree.words, WORDS);
  let chain = { $tag: "Link", value: 5n, rest: ori.End };
  for (let at = 0; at < 50_000; at++) chain = { $tag: "Link", value: at, rest: chain };
  assert.ok(ori.last(chain));
});

test("`self` is checked, and so is a tag on the way to an int", () => {
  assert.ok(ori.Chain$is_five({ $tag: "Link", value: 5n, rest: ori.End }));
  assert.throws(() => ori.Chain$is_five({ $tag: "Link", value: 0.5 }), /Chain\.is_five: self\.value: .* fraction/);
  assert.throws(() => ori.last({ $tag: "Bogus" }), /last: chain: expected a `\$tag` of "End" or "Link", .*"Bogus"/);
});

test("a value that contains itself is refused if it would have to be copied", () => {
  const loop = { $tag: "Link", value: 1n };
  loop.rest = loop;
  assert.throws(() => ori.last(loop), /contains itself/);
});

test("an object of a class can be typed as a struct", async () => {
  assert.equal([ori.counter_name(), await ori.name_later(), ori.moved()], [["x", 1, true], "x", "example.org"]);
  assert.instance(ori.counter(), host.Made);
});

test("an Option from an extern is read at any depth", () => {
  assert.is(ori.null_argument(), "false a, true none");
  const text = '[{"port":"81","limits":[1,null]},{"limits":[]}]';
  assert.is(ori.read_settings(text), '[(Some("81"), [Some(1), None]), (None, [])]');
});

test("a type with nothing to convert has no entrance, and Ori's own calls pass none", () => {
  const [{ code }] = compileText(`
    pub type Point = { x: float, name: str }
    pub @left (point: Point, pick: (Point) -> str) -> (Point, str) = (point, pick(point))
    pub @names (points: [Point]) -> [str] = if points.is_empty() then [] else [...names(points.skip(1)), "a"]`);
  assert.not.match(code, "left$");
  assert.match(code, "return $native(names$($receive(points)));");
  assert.is(code.match(/\bnames\(/g).length, 1);
});

test.run();
