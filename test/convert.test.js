// Extern types, and `#convert`.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyseText, folderWith, ori2js } from "./support/programs.js";

const SOURCE = `
use std.js { from_js, to_js }
use std.async { sleep }

#convert
extern "js" from "node:url" {
    type URL {
        @new (text: str, base: Option<str> = None) -> Result<URL, Error> as "new"
        @path (self) -> str as "get pathname"
        @set_path (self, value: str) -> void as "set pathname"
        @text (self) -> str as "toString"
        @can_parse (text: str) -> bool as "canParse"
    }
    @to_path (url: URL) -> str as "fileURLToPath"
}

#convert
extern "js" {
    type Table<K, V> as "Map" {
        @new () -> Self
        @get (self, key: K) -> Option<V>
        @set (self, key: K, value: V) -> void
        @size (self) -> int as "get size"
    }
    type Failure { @code (self) -> str as "get code" }
    type Bag { @read (self, key: str) -> Option<int> as "get []", @write (self, key: str, value: int) -> void as "set []" }
    @bag () -> Bag as "new Object"
    @pid () -> int as "get process.pid"
    @remember (value: [str]) -> void as "set oriRemembered"
    @stringify<T> (value: T) -> str as "JSON.stringify"
    @parse<T> (text: str) -> T as "JSON.parse"
}

#convert
extern "js" from "node:fs" {
    @read (path: str, done: (Option<Error>, Option<[byte]>) -> void) -> void as "readFile"
    @read_now (path: str) -> Result<[byte], Failure> as "readFileSync"
}

#convert
extern "js" from "./host.mjs" {
    type Painter as "default" {
        @shared () -> Painter as "get shared"
        @paint (self, text: str) -> str as "()"
    }
    @keep<T> (value: T) -> void
    @count (a: Option<int> = None, b: Option<int> = None, c: Option<int> = None) -> int
    @spoil (words: [str]) -> [str]
    @later (colour: Colour) -> JsPromise<Result<Option<Colour>, str>>
    @apply (f: (Colour, Option<str>) -> Option<Options>) -> str
    @listen (f: (str) -> void) -> bool
    @maker () -> (Option<int>) -> Colour
}

#derive(Debug)
type Colour = Red | #convert(rename: "light-blue") LightBlue
#derive(Debug)
type Options = { #convert(rename: "dryRun") dry_run: Option<bool>, #json(rename: "tint") colour: Colour, tags: {str: [int]} }
#derive(Debug) #convert(untagged)
type Setting = #convert(rename: "auto") Auto | Text(str) | Count(int) | Many([Setting]) | Whole(Options)
type Nest = { inner: Option<Nest> }

@options () -> Options = Options { dry_run: None, colour: LightBlue, tags: {"__proto__": [1]} }

pub @urls () -> [str] = {
    let url = URL.new("b", base: Some("file:///a/")).unwrap();
    url.set_path("/c d");
    [url.path(), url.text(), to_path(url), str(URL.new("no").is_err()), str(URL.can_parse("a:b"))]
}
pub @url () -> URL = URL.new("https://example.org/").unwrap()
pub @path_of (url: URL) -> str = url.path()
pub @table () -> str = {
    let table = Table<str, Colour>.new();
    table.set("a", LightBlue);
    keep(table);
    (table.get("a"), table.get("b"), size_of(table)).debug()
}
@size_of<K, V> (table: Table<K, V>) -> int = table.size()
pub @globals () -> str = { let one = bag(); one.write("k", 2); remember(["x"]); (pid(), one.read("k"), one.read("z")).debug() }
pub @failure () -> str = match read_now("/no/such/file") { Ok(_) -> "", Err(error) -> error.code() }
pub @read_file (path: str, done: (str) -> void) -> void =
    read(path, (error, bytes) -> done(error.map(one -> one.message) ?? bytes.debug()))
pub @paints () -> str = Painter.shared().paint("a")
pub @counts () -> [int] = [count(), count(a: Some(1)), count(b: Some(1))]
pub @sends () -> void = { keep(options()); keep([1 as byte, 2 as byte]); keep(Error("bad")); keep([Auto, Count(1), Many([Text("a")])]) }
pub @unspoiled () -> ([str], [str]) = { let words = ["a"]; let back = spoil(words); spoil([]); (words, back) }
pub @waits () -> str uses Async = (later(LightBlue), later(Red)).debug()
pub @applies () -> str = apply((colour, text) -> if text.is_none() then Some(Options { ...options(), colour }) else None)
pub @listens () -> (bool, bool) = { let f = (text: str) -> keep(text); (listen(f), listen(f)) }
pub @made () -> str = (maker()(None), maker()(Some(1))).debug()
pub @as_options (text: str) -> str = parse<[Options]>(text).debug()
pub @as_setting (text: str) -> str = parse<Setting>(text).debug()
pub @as_others (text: str) -> str = parse<(str, float, bool, char, [int, max 1])>(text).debug()
pub @as_text (value: JsValue) -> str = from_js(value)
pub @depth (value: JsValue) -> int = {
    let (nest, depth) = (from_js<Nest>(value), 0);
    loop { match nest.inner { Some(inner) -> { nest = inner; depth += 1 }, None -> break depth } }
}
pub @round_trip () -> str = \`{stringify(to_js(Some(Red)))} {from_js<Colour>(to_js("light-blue")).debug()}\`
`;

const HOST = `
export default class { static shared = (text) => "<" + text + ">"; }
export const kept = [];
export const keep = (value) => void kept.push(value);
export const count = (...args) => args.length;
const own = [];
export const spoil = (words) => { words.push("spoiled"); own.push("x"); return own; };
export const later = async (colour) => { if (colour === "Red") throw new Error("no"); return colour; };
export const apply = (f) => JSON.stringify([f.length, f("Red", null), f("Red", "a") === undefined]);
const listeners = new Set();
export const listen = (f) => listeners.size < listeners.add(f).size;
export const maker = () => (...args) => (args.length === 0 ? "Red" : "light-blue");
`;

let ori;
let host;
let cwd;

test("the library builds", async () => {
  cwd = folderWith({ "lib.ori": SOURCE, "host.mjs": HOST, "two.txt": "ab" });
  assert.equal(ori2js(["build", "lib.ori", "--out-dir", "out"], { cwd }), { status: 0, stdout: "", stderr: "" });
  ori = await import(pathToFileURL(join(cwd, "out/lib.mjs")));
  host = await import(pathToFileURL(join(cwd, "host.mjs")));
});

test.before.each(() => host?.kept.splice(0));

test("constructors, methods, properties, statics, constants and indexes", () => {
  assert.equal(ori.urls(), ["/c%20d", "file:///c%20d", "/c d", "true", "true"]);
  assert.equal([ori.globals(), globalThis.oriRemembered], [`(${process.pid}, Some(2), None)`, ["x"]]);
  assert.equal([ori.failure(), ori.paints()], ["ENOENT", "<a>"]);
});

test("a value of an extern type is the object itself", () => {
  assert.instance(ori.url(), URL);
  assert.is(ori.path_of(new URL("https://example.org/a")), "/a");
});

test("a generic extern converts by the types of each call", () => {
  assert.is(ori.table(), "(Some(LightBlue), None, 1)");
  assert.equal([...host.kept[0]], [["a", "light-blue"]]);
  assert.is(ori.round_trip(), '"Red" LightBlue');
});

test("values go out in the forms that libraries take", () => {
  ori.sends();
  const [options, bytes, error, settings] = host.kept;
  assert.is(JSON.stringify(options), '{"tint":"light-blue","tags":{"__proto__":[1]}}');
  assert.equal([Object.keys(options), Object.getPrototypeOf(options.tags)], [["tint", "tags"], Object.prototype]);
  assert.equal([bytes, error instanceof Error, error.message], [Uint8Array.of(1, 2), true, "bad"]);
  assert.equal(settings, ["auto", 1, ["a"]]);
});

test("the last arguments that are None are left out", () => {
  assert.equal([ori.counts(), ori.made()], [[0, 1, 2], "(Red, LightBlue)"]);
});

test("a library that changes an array changes none of Ori's", () => {
  assert.equal(ori.unspoiled(), [["a"], ["x"]]);
});

test("callbacks and promises are converted both ways", async () => {
  assert.is(ori.applies(), '[2,{"tint":"Red","tags":{"__proto__":[1]}},true]');
  assert.is(await ori.waits(), '(Ok(Some(LightBlue)), Err("no"))');
  const read = (name) => new Promise((done) => ori.read_file(join(cwd, name), done));
  assert.match(await read("none.txt"), "ENOENT");
  assert.is(await read("two.txt"), "Some([97, 98])");
});

test("one closure is one function, however often it is passed", () => {
  assert.equal(ori.listens(), [true, false]);
});

test("what comes in is read by its type", () => {
  assert.is(
    ori.as_options('[{"dryRun":null,"tint":"Red","tags":{"__proto__":[1]},"more":0}]'),
    '[Options { dry_run: None, colour: Red, tags: {"__proto__": [1]} }]',
  );
  assert.is(
    ori.as_setting('["auto","a",2,{"tint":"Red","tags":{}}]'),
    'Many([Auto, Text("a"), Count(2), Whole(Options { dry_run: None, colour: Red, tags: {} })])',
  );
  let nest = {};
  for (let at = 0; at < 20_000; at++) nest = { inner: nest };
  assert.is(ori.depth(nest), 20_000);
});

test("a mismatch names the function and the path", () => {
  const loop = {};
  loop.inner = loop;
  for (const [call, message] of [
    [() => ori.as_options("{}"), "the result of parse: expected an array, but JavaScript gave a value of type object"],
    [() => ori.as_options('[{"tint":"Blue"}]'), 'the result of parse[0].tint: expected "Red" or "light-blue", but'],
    [() => ori.as_options('[{"tint":"Red"}]'), "parse[0].tags: expected an object, but JavaScript gave undefined"],
    [() => ori.as_options('[{"tint":"Red","tags":{"a":[0.5]}}]'), "parse[0].tags.a[0]: an Ori `int` must be"],
    [() => ori.as_options('[{"dryRun":1}]'), "parse[0].dryRun: expected a `bool`, but JavaScript gave the number 1"],
    [() => ori.as_setting("true"), 'expected "auto" or a `str` or an `int` or an array or an object'],
    [() => ori.as_others('["a","1",true,"c",[]]'), "parse[1]: expected a `float`"],
    [() => ori.as_others('["a",1,true,"cd",[]]'), "parse[3]: expected a `char`"],
    [() => ori.as_others('["a",1,true,"c",[1,2]]'), "parse[4]: expected at most 1 items"],
    [() => ori.as_text(undefined), "the result of from_js: expected a `str`, but JavaScript gave undefined"],
    [() => ori.path_of({}), "the result of URL.path: expected a `str`"],
    [() => ori.depth(loop), "contains itself"],
  ])
    assert.throws(call, (error) => assert.match(error.message, message) ?? error.name === "Panic");
});

test("what cannot work is refused by name", () => {
  for (const [source, message] of [
    ['#convert extern "js" { @f<T> (x: T) -> void }\n@g<U> (x: [U]) -> void = f(x)', "`f` cannot convert `[U]`"],
    ['#convert extern "js" { @f () -> [Option<Option<int>>] }', "cannot tell `Some(None)` from `None`"],
    ['extern "js" { type A { @f (self, x: int) -> int as "get f" } }', "takes 1 parameter, counting `self`"],
    ['extern "js" { type A { @f (self, x: int) -> int as "set f" } }', "gives no value"],
    ['extern "js" from "m" { @f (x: int) -> void as "set f" }', "would assign to an import"],
    ['extern "js" { type A as "a b" }', "`as` takes the name of a JavaScript class"],
    ['extern "js" { type A { @f (self) -> int = 1 } }', "has no body"],
    ['extern "js" { #derive(Eq) type A }', "`#derive` belongs on a type"],
    ['extern "js" { type A }\n@f () -> A = A {}', "`A`"],
    ['extern "js" { type A }\n@f (a: A) -> void uses Async = spawn(tasks: [() -> { let _ = a; }])', "Sendable"],
    ['type A = #convert(rename: "B") C | B', "would be used twice"],
    ["type A = { #convert(name: 1) x: int }", "takes `rename:` and a string"],
    ["#convert(untagged) type A = B(x: int, y: int) | C", "cannot do without its tag"],
    ["#convert type A = { x: int }", "only a sum type's"],
    ["#convert @f () -> int = 1", "belongs on an `extern` block"],
  ])
    assert.match(
      analyseText(source)
        .diagnostics.map((one) => one.message)
        .join("\n"),
      message,
    );
});

test.run();
