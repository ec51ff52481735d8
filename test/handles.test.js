// A handle on a collection never leaves the runtime that made it.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { Handle } from "../dist/runtime/core.mjs";
import { follow, printJson } from "../dist/runtime/json.mjs";
import { channel, closeEnd, receive, send } from "../dist/runtime/tasks.mjs";
import { folderWith, node, ori2js } from "./support/programs.js";

class Wrapped extends Handle {
  #items;

  constructor(items) {
    super();
    this.#items = items;
  }

  native() {
    return this.#items;
  }
}

const wrapped = (items) => new Wrapped(items);
const nested = (wrap) => ({ rows: wrap([wrap([1]), wrap(new Map([["k", wrap(new Set([2]))]]))]), name: "n" });

test("JavaScript reads native collections from a channel, at any depth", async () => {
  const [producer, consumer] = channel(2, false);
  let chain = wrapped([0]);
  for (let link = 0; link < 50_000; link++) chain = { next: chain };
  for (const value of [nested(wrapped), chain]) await send(producer, value);
  closeEnd(producer);
  const values = [];
  for await (const value of consumer) values.push(value);
  assert.equal(
    values[0],
    nested((items) => items),
  );
  let last = values[1];
  while (last.next) last = last.next;
  assert.equal(last, [0]);
});

test("so does another copy of the runtime, and this one gets its handle back", async () => {
  const other = await import("../dist/runtime/tasks.mjs?copy");
  const [producer, consumer] = channel(2, false);
  const [value, waiting] = [wrapped([wrapped([1])]), other.receive(consumer)];
  for (let count = 0; count < 3; count++) await send(producer, value);
  assert.equal((await waiting).value, [[1]]);
  assert.equal((await other.receive(consumer)).value, [[1]]);
  assert.is((await receive(consumer)).value, value);
});

test("JSON is written from handles", () => {
  const list = { $tag: "Array", value: wrapped([{ $tag: "Int", value: 1 }]) };
  const json = { $tag: "Object", value: wrapped(new Map([["a", list]])) };
  assert.is(printJson(json, 0), '{"a":[1]}');
  assert.equal(follow(json, "a[0]").value, { $tag: "Int", value: 1 });
});

test("captures, results and messages are native on another thread", () => {
  const cwd = folderWith({
    "main.ori": "pub @start () -> void uses Async = { parallel(tasks: [() -> 1]); }",
    "tasks.mjs": `import { Handle } from "./out/ori-runtime/core.mjs";
      import { closure, send } from "./out/ori-runtime/tasks.mjs";
      export class Wrapped extends Handle { #items; constructor(items) { super(); this.#items = items } native() { return this.#items } }
      const make = (captured, producer) => async () => {
        await send(producer, { sent: new Wrapped([1]) });
        return { seen: JSON.stringify(captured), made: new Wrapped([new Wrapped([2])]) };
      };
      export const $portable = [make];
      export const task = (...captures) => closure({ id: import.meta.url }, 0, make, ...captures);`,
    "app.mjs": `import { channel, parallel, receive } from "./out/ori-runtime/tasks.mjs";
      import { task, Wrapped } from "./tasks.mjs";
      const [none, [producer, consumer]] = [{ $tag: "None" }, channel(1, false)];
      const [{ value }] = await parallel([task({ in: new Wrapped([new Wrapped([3])]) }, producer)], none, none, true, none, false);
      console.log(JSON.stringify([value, (await receive(consumer)).value]));`,
  });
  ori2js(["build", "main.ori", "--out-dir", "out"], { cwd });
  const { stdout, stderr } = node(["app.mjs"], { cwd, env: { ORI_WORKERS: "1" } });
  assert.is(stderr, "");
  assert.equal(JSON.parse(stdout), [{ seen: '{"in":[[3]]}', made: [[2]] }, { sent: [1] }]);
});

test.run();
