// `extern "js"`, and JavaScript calling into Ori.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyseText, folderWith, ori2js } from "./support/programs.js";

const SOURCE = `
extern "js" {
    @largest (numbers: ...float) -> float as "Math.max"
    @parse (text: str) -> JsValue as "JSON.parse"
    @try_parse (text: str) -> Result<JsValue, str> as "JSON.parse"
    @show (value: JsValue) -> str as "JSON.stringify"
}
extern "js" from "node:path" { @basename (path: str) -> str }
extern "js" from "./host.mjs" {
    @greet (name: str) -> str as "default"
    @echo_int (value: JsValue) -> int as "echo"
    @echo_points (value: JsValue) -> [Point] as "echo"
    @echo_option (value: JsValue) -> Option<int> as "echo"
    @big () -> int
    @call_with_big (f: (int) -> bool) -> bool as "callWithBig"
    @call_later (f: (int) -> int) -> JsPromise<int> as "callLater"
    @later (n: int) -> JsPromise<int>
    @after_a_timer (f: () -> int) -> JsPromise<int> as "afterATimer"
    @refuse () -> JsPromise<int>
    @count () -> int as "counter.next"
}

#derive(Eq, Comparable, Printable)
pub type Point = { x: int, y: int }
pub type Tree = Leaf | Node(value: int, rest: Tree)
pub trait Greeter { @greeting () -> str }
pub trait Dice { @roll () -> int }
pub @rolls_five () -> bool uses Dice = Dice.roll() == 5

pub @calls () -> [str] = [
    str(largest(1.0, 7.5)), show(parse("[1]")), basename("/a/b.txt"), greet("Ori"), str(big() == 5),
    str(call_with_big(n -> n == 5)), str(count() + count()), str(try_parse("{").is_err()), str(catch(expr: parse("{")).is_err()),
]
pub @as_int (text: str) -> int = echo_int(parse(text))
pub @as_points (text: str) -> [Point] = echo_points(parse(text))
pub @as_option (text: str) -> Option<int> = echo_option(parse(text))
pub @throws () -> JsValue = parse("{")
pub @waits () -> (int, int, Result<int, str>) uses Async = (later(1) + 1, call_later(n -> later(n) * 2), catch(expr: refuse()))

type Loaded = { face: int }
impl Loaded: Dice { @roll (self) -> int = self.face }
pub @rolls_later () -> int uses Async = with Dice = Loaded { face: 6 } in after_a_timer(() -> Dice.roll())

pub @is_five (n: int = 5) -> bool = n == 5
pub @has_five (points: {int: [Point]}) -> bool = points[5].map(list -> list[0].x == 5) ?? false
pub @depth (tree: Tree, total: int) -> int = match tree { Leaf -> total, Node(_, rest) -> depth(rest, total + 1) }
pub @apply (f: (int) -> int) -> bool = f(1) == 5
pub @adder (n: int) -> (int) -> bool = m -> n + m == 5
pub @biggest<T: Comparable + Printable> (items: [T]) -> str = \`{items.max().unwrap()}\`
pub @greets () -> str uses Greeter, Async = { later(0); Greeter.greeting() }
extern "js" {
    @resolved (n: int) -> JsPromise<int> as "Promise.resolve"
    @hook () -> void as "oriHook"
}
pub @greets_at_once () -> str uses Greeter, Async = { resolved(0); Greeter.greeting() }
pub @greets_after_hook () -> str uses Greeter = { hook(); Greeter.greeting() }
pub @numbers (count: int) -> Consumer<int> uses Async = {
    let (producer, consumer) = channel<int>(buffer: 1);
    spawn(tasks: [() -> { for n in 0..count do producer.send(value: n); producer.close() }]);
    consumer
}
`;

const HOST = `
export default (name) => "hello " + name;
export const echo = (value) => value;
export const big = () => 5n;
export const callWithBig = (f) => f(5n, "extra");
export const later = (n) => new Promise((resolve) => setTimeout(resolve, 1, BigInt(n)));
export const callLater = (f) => f(4).then((n) => n + 1);
export const afterATimer = (f) => new Promise((resolve) => setTimeout(() => resolve(f()), 1));
export const refuse = () => Promise.reject(new TypeError("no"));
export const counter = { n: 0, next() { return ++this.n; } };
`;

let ori;
let core;

test("the library builds", async () => {
  const cwd = folderWith({ "lib.ori": SOURCE, "host.mjs": HOST });
  assert.equal(ori2js(["build", "lib.ori", "--out-dir", "out"], { cwd }), { status: 0, stdout: "", stderr: "" });
  ori = await import(pathToFileURL(join(cwd, "out/lib.mjs")));
  core = await import(pathToFileURL(join(cwd, "out/ori-runtime/index.mjs")));
});

test("globals, node: modules, files, methods, variadics and exceptions", () => {
  assert.equal(ori.calls(), ["7.5", "[1]", "b.txt", "hello Ori", "true", "true", "3", "true", "true"]);
});

test("an exception becomes a panic, with the exception as its cause", () => {
  assert.throws(ori.throws, (error) => error instanceof core.Panic && error.cause instanceof SyntaxError);
});

test("a JsPromise is awaited, and a suspending callback gives a promise", async () => {
  assert.equal(await ori.waits(), [2, 9, { $tag: "Err", error: "no" }]);
});

test("an int from an extern function is made canonical, and a fraction is refused", () => {
  assert.is(ori.as_int("1e18"), 10n ** 18n);
  assert.ok(Object.is(ori.as_int("-0"), 0));
  assert.equal(ori.as_points('[{"x":1e18,"y":2}]'), [{ x: 10n ** 18n, y: 2 }]);
  assert.equal([ori.as_option("null"), ori.as_option("3")], [{ $tag: "None" }, { $tag: "Some", value: 3 }]);
  assert.throws(() => ori.as_int("1.5"), /the result of echo_int: .* the fraction 1\.5/);
  assert.throws(() => ori.as_int("1e19"), /out of the range/);
  assert.throws(() => ori.as_points('[{"x":1,"y":0.5}]'), /echo_points\[0\]\.y: .* fraction/);
});

test("an int in an argument is made canonical at any depth, and the argument is not changed", () => {
  const points = new Map([[5n, [{ x: 5n, y: 0 }]]]);
  assert.equal(
    [ori.is_five(5n), ori.is_five(), ori.has_five(points), ori.apply(() => 5n), ori.adder(2n)(3n)],
    [true, true, true, true, true],
  );
  assert.is(points.get(5n)[0].x, 5n);
  assert.is(ori.Node(7n, ori.Leaf).value, 7);
  assert.throws(() => ori.is_five(0.5), /n: an Ori `int` must be an integer/);
  assert.throws(() => ori.is_five("5"), /a value of type string/);
});

test("a very deep argument is admitted", () => {
  let tree = ori.Leaf;
  for (let at = 0; at < 200_000; at++) tree = { $tag: "Node", value: at, rest: tree };
  assert.is(ori.depth(tree, 0), 200_000);
});

test("a bounded generic needs no dictionaries for plain values", () => {
  assert.equal([ori.biggest([1, 3, 2]), ori.biggest([1, 2.5]), ori.biggest(["a", "b"])], ["3", "2.5", "b"]);
  assert.is(
    ori.biggest([
      { x: 2, y: 0 },
      { x: 1, y: 9 },
    ]),
    "Point(2, 0)",
  );
  assert.throws(() => ori.biggest([[1], [2]]), /pass its dictionary/);
});

test("a capability that JavaScript provides holds for that call alone", async () => {
  const calls = ["a", "b"].map((name) => core.withCapability("Greeter", { greeting: () => name }, ori.greets));
  const bare = ori.greets().catch((error) => error.message);
  assert.equal(await Promise.all([...calls, bare]), ["a", "b", "the capability `Greeter` has no provider"]);
});

test("a provider from JavaScript follows its own action, and reaches nothing else", async () => {
  const greeting = () => ori.greets().catch(() => "none");
  const as = (name, action) => core.withCapability("Greeter", { greeting: () => name }, action);
  const turn = () => new Promise((done) => setTimeout(done, 5));
  assert.equal(await as("a", () => Promise.all([greeting(), greeting()])), ["a", "a"]);
  const request = (name) => as(name, () => greeting().then(turn).then(greeting));
  assert.equal(await Promise.all([request("a"), request("b")]), ["a", "b"]);
  await new Promise((done) => as("c", () => void ori.greets().then(done)));
  assert.is(await greeting(), "none");
});

test("a function that ends leaves its provider to no one", async () => {
  globalThis.oriHook = () => {};
  const greeting = () => (async () => ori.greets_after_hook())().catch(() => "none");
  const later = (ticks) => (ticks === 0 ? greeting() : Promise.resolve().then(() => later(ticks - 1)));
  const own = core.withCapability("Greeter", { greeting: () => "a" }, ori.greets_at_once);
  const others = Array.from({ length: 8 }, (_, ticks) => later(ticks));
  assert.equal(await Promise.all([own, ...others]), ["a", ...others.map(() => "none")]);
});

test("an extern that starts a suspending function leaves the caller's providers", () => {
  globalThis.oriHook = () => void ori.greets_at_once();
  assert.is(core.withCapability("Greeter", { greeting: () => "a" }, ori.greets_after_hook), "a");
});

test("an index is not taken for a dictionary", () => {
  assert.equal([[1, 3], [2]].map(ori.biggest), ["3", "2"]);
});

test("an int from a provider is made canonical", () => {
  assert.ok(core.withCapability("Dice", { roll: () => 5n }, ori.rolls_five));
});

test("a consumer is an async iterable", async () => {
  const seen = [];
  for await (const n of await ori.numbers(4)) seen.push(n);
  assert.equal(seen, [0, 1, 2, 3]);
});

test("what is not JavaScript is refused by name", () => {
  const messages = (source) =>
    analyseText(source)
      .diagnostics.map(({ message, help }) => `${message}; ${help}`)
      .join("\n");
  assert.match(
    messages('extern "c" from "m" { @sin (x: float) -> float }'),
    /`extern "c"` is not supported.*extern "js"/,
  );
  assert.match(messages('extern "js" { @f () -> int as "a(); b" }'), "`as` takes a JavaScript name");
  assert.match(
    messages('extern "js" { @f () -> JsPromise<int> }\n@g () -> int = f()'),
    "does not declare `uses Async`",
  );
});

test("a closure that JavaScript calls later has the providers of the call that passed it", async () => {
  assert.is(await ori.rolls_later(), 6);
});

test.run();
