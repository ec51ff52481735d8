// `ori2js bind`, on small packages of our own. test/slow/bind.test.js has real ones.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, ori2js } from "./support/programs.js";

const DECLARATIONS = `
export type Align = "left" | "top-right" | "none";
export interface Style { align: Align; lineWidth?: number; onDone?: (error: Error | null) => void }
/**
 * Pads a text.
 * > Not an example.
 * @param fillWith What to pad with.
 */
export declare function padText(text: string, fillWith?: string): string;
export declare function describe(style: Style): string;
export declare function twice(value: string): string;
export declare function twice(value: number): number;
export declare function show(value: string | number | Counter): string;
export declare function pick(which: boolean): string | number;
export declare function first<T>(items: readonly T[]): T | undefined;
export declare function later(text: string): Promise<Uint8Array>;
export declare function load(text: string): any;
export declare function match(type: string, ...rest: number[]): [string, number];
export declare const MAX_DEPTH: number;
export declare const notThere: number;
export declare const token: unique symbol;
export type Json = string | Json[] | { [key: string]: Json };
export declare function depthOf(value: Json): number;
export declare class Counter {
  constructor(start?: number);
  static zero(): Counter;
  readonly id: string;
  count: number;
  private secret;
  add(step: number): this;
  add(step: string, times: number): number;
}
export declare class Stopwatch extends Counter {}
export declare class Option<T> { constructor(value: T); value: T }
export default function greet(name: string): string;
`;

const SCRIPT = `
export const padText = (text, fillWith = ".") => text + fillWith;
export const describe = (style) => (style.onDone?.(null), JSON.stringify(style));
export const twice = (value) => value + value;
export const show = (value) => typeof value;
export const pick = (which) => (which ? "a" : 1);
export const first = (items) => items[0];
export const later = async (text) => new TextEncoder().encode(text);
export const load = JSON.parse;
export const match = (type, ...rest) => [type, rest.length];
export const MAX_DEPTH = 3;
export const token = Symbol();
export const depthOf = (value) => (typeof value === "string" ? 0 : 1 + depthOf(Object.values(value)[0]));
export class Counter {
  id = "c";
  constructor(start = 0) { this.count = start; }
  static zero() { return new Counter(); }
  add(step, times) { this.count += step * (times ?? 1); return times ? this.count : this; }
}
export class Stopwatch extends Counter {}
export class Option { constructor(value) { this.value = value; } }
export default (name) => "hello " + name;
`;

const USER = `
use "./ori/shapes" {
    Align, Counter, ShapesOption, Stopwatch, StrOrFloat, Style, depth_of, describe, first, greet, later, load, match_,
    max_depth, pad_text, pick, show, twice,
}
use "./ori/old" { old, version }

@test_functions () -> void = {
    assert_eq((pad_text("a"), pad_text("a", fill_with: Some("-")), greet("b"), max_depth()), ("a.", "a-", "hello b", 3.0));
    assert_eq((twice("a"), twice(2.0), show("a"), show(1.0), show(Counter.zero())), ("aa", 4.0, "string", "number", "object"));
    assert_eq((first([[1]]), first<str>([]), match_("a", 1.0, 2.0)), (Some([1]), None, ("a", 2.0)));
    assert_eq((load<[int]>("[1]"), later("a"), depth_of([{"k": "v"}])), ([1], [97 as byte], 2.0));
    assert(match (pick(true), pick(false)) { (Str("a"), Float(_)) -> true, _ -> false });
    assert_eq(describe(Style.new(TopRight, line_width: Some(2.0))), "{\\"align\\":\\"top-right\\",\\"lineWidth\\":2}")
}

@test_classes () -> void = {
    let counter = Stopwatch.new(Some(1.0)).as_counter();
    counter.set_count(counter.add(2.0).count() * 2.0);
    assert_eq((counter.id(), counter.add_with_times("2", 2.0), ShapesOption.new([1]).value()), ("c", 10.0, [1]))
}

@test_common_js () -> void = assert_eq((old(2.0), version()), (3.0, "1"))
`;

const cwd = folderWith({
  "node_modules/shapes/package.json": '{ "name": "shapes", "type": "module", "exports": "./index.js" }',
  "node_modules/shapes/index.d.ts": DECLARATIONS,
  "node_modules/shapes/index.js": SCRIPT,
  "node_modules/bare/package.json": '{ "name": "bare" }',
  "node_modules/bare/index.js": "",
  "lib/old.cjs": 'module.exports = Object.assign((n) => n + 1, { version: "1" });',
  "lib/old.d.cts":
    "declare function old(n: number): number; declare namespace old { const version: string }\nexport = old;",
  "user.ori": USER,
  "mine.ori": "// Written by hand.\n",
});
const bind = (...args) => ori2js(["bind", ...args], { cwd });
const read = (path) => readFileSync(join(cwd, path), "utf8");

test("bindings to a package and to a CommonJS file check, and work", () => {
  const summary = "ori/shapes.ori: 16 exports bound, 14 with no JsValue\n2 with a JsValue: load, token\n";
  assert.equal(bind("shapes", "--out", "ori/shapes.ori"), { status: 0, stdout: summary, stderr: "" });
  assert.is(bind("./lib/old.d.cts", "--out", "ori/old.ori").status, 0);
  const { stdout, stderr } = ori2js(["test", "user.ori"], { cwd });
  assert.is(stderr, "");
  assert.match(stdout, "3 passed, 0 failed");
});

test("comments carry over, and say what a JsValue stands for", () => {
  const text = read("ori/shapes.ori");
  assert.match(
    text,
    "    // Pads a text.\n    // - Not an example.\n    // * fill_with: What to pad with.\n    @pad_text (",
  );
  assert.match(text, /\/\/ `JsValue` stands for `.+`\.\n {4}@token /);
  assert.not.match(text, /not_there|secret|set_id/);
});

test("a failure says why, and leaves the file as it was", () => {
  const before = read("ori/shapes.ori");
  for (const [args, status, message] of [
    [["absent"], 1, "`absent` is not installed"],
    [["bare"], 1, "`bare` has no type declarations; try `npm install --save-dev @types/bare`"],
    [["node:nothing"], 1, "Node has no module `node:nothing`"],
    [["./none.d.ts"], 1, "there is no file"],
    [["shapes", "--only", "padTex"], 2, "did you mean `padText`"],
  ]) {
    const result = bind(...args, "--out", "ori/shapes.ori");
    assert.match(result.stderr, message);
    assert.is(result.status, status);
  }
  assert.ok(read("ori/shapes.ori") === before);
  assert.is(bind("shapes").status, 2);
});

test("`--only` brings what its names need, and a file that is not ours is left", () => {
  assert.match(bind("shapes", "--only", "describe,max_depth", "--out", "few.ori").stdout, "2 exports bound");
  assert.equal(read("few.ori").match(/(?<=^ {4}@|^pub type )\w+/gm), [
    "describe",
    "max_depth",
    "Style",
    "new",
    "Align",
  ]);
  assert.match(bind("shapes", "--only", "twice", "--out", "mine.ori").stderr, "was not written by ori2js");
});

test.run();
