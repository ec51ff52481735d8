// Tasks on real threads, from every way to run a program.
import { spawn } from "node:child_process";
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, node, ori2js } from "./support/programs.js";

for (const ORI_WORKERS of ["0", "1", "4"]) {
  test(`the concurrency fixtures pass with ORI_WORKERS=${ORI_WORKERS}`, () => {
    const { status, stdout } = ori2js(["test", "fixtures/concurrency", "--timeout", "60"], { env: { ORI_WORKERS } });
    assert.match(stdout, /^\d+ passed, 0 failed, 0 skipped\n$/);
    assert.is(status, 0);
  });
}

const PROGRAM = {
  "shapes.ori": `
#derive(Eq, Hashable)
pub type Cell = { row: int }
pub @scaler (factor: int) -> (int) -> int = n -> n * factor
pub @longest<T: Printable + Sendable> (items: [T]) -> () -> (str, int) = () -> (items.join("-"), thread_id())
`,
  "main.ori": `
use "./shapes" { Cell, longest, scaler }

@main () -> void uses Async = {
    let (triple, cells, shown, home) = (scaler(3), { [Cell { row: 1 }]: 9007199254740993 }, boxed(), thread_id());
    let (producer, consumer) = channel<int>(buffer: 0);
    let results = parallel(tasks: [
        () -> { print(msg: "from a task"); producer.send(value: triple(2)); (\`{cells[Cell { row: 1 }]}\`, thread_id()) },
        () -> (\`{consumer.receive()} {shown[0]}\`, thread_id()),
        longest([1.5, 2.0]),
    ]).map(result -> result.unwrap());
    print(msg: \`{results.map(result -> result.0)}\`);
    print(msg: \`elsewhere: {results.filter(result -> result.1 != home).len()}\`)
}

@boxed () -> [Printable] = ['x']
`,
};
const outputWith = (elsewhere) => ({
  status: 0,
  stdout: `from a task\n[Some(9007199254740993), Some(6) x, 1.5-2]\nelsewhere: ${elsewhere}\n`,
  stderr: "",
});
const TWO = { ORI_WORKERS: "2" };

function bundled(files, ...flags) {
  const [source, cwd] = [folderWith(files), folderWith()];
  assert.is(
    ori2js(["build", "main.ori", "--out-dir", "out", "--bundle", "--minify", ...flags], { cwd: source }).stderr,
    "",
  );
  copyFileSync(join(source, "out/main.mjs"), join(cwd, "moved.mjs"));
  return { cwd, text: readFileSync(join(cwd, "moved.mjs"), "utf8") };
}

test("what a task prints and what it writes stay in order", () => {
  const cwd = folderWith({
    "main.ori": `use std.io { IO, stdout }
@report (n: int) -> void uses IO = { print(msg: \`{n}\`); stdout().write_str("-\\n").unwrap(); }
@main () -> void uses IO, Async = { parallel(tasks: for n in 0..50 yield () -> report(n), max_concurrent: 1); }`,
  });
  const expected = Array.from({ length: 50 }, (_, n) => `${n}\n-\n`).join("");
  assert.is(ori2js(["run", "main.ori"], { cwd, env: TWO }).stdout, expected);
});

test("a read that times out leaves its line for the next", async () => {
  const { cwd } = bundled({
    "main.ori": `use std.io { IO, read_line }
@main () -> void uses IO, Async = {
    print(msg: \`{timeout(op: read_line(), after: 50ms).is_err()}\`);
    print(msg: read_line().debug())
}`,
  });
  const child = spawn(process.execPath, ["moved.mjs"], { cwd, env: { ...process.env, ...TWO }, timeout: 60_000 });
  let output = "";
  for await (const text of child.stdout.setEncoding("utf8")) {
    if (output === "") child.stdin.end("late\n");
    output += text;
  }
  assert.is(output, 'true\nOk("late")\n');
});

test("run sends closures, dictionaries, trait objects and channel ends to other threads", () => {
  const cwd = folderWith(PROGRAM);
  assert.equal(ori2js(["run", "main.ori"], { cwd, env: TWO }), outputWith(3));
  assert.equal(ori2js(["run", "main.ori"], { cwd, env: { ORI_WORKERS: "0" } }), outputWith(0));
});

test("so does a build, and a worker does not run the application", () => {
  const main = PROGRAM["main.ori"].replace("@main", "pub @main");
  const cwd = folderWith({
    ...PROGRAM,
    "main.ori": main,
    "app.mjs": 'import { main } from "./out/main.mjs"; console.error("app"); await main();',
  });
  assert.is(ori2js(["build", "main.ori", "--out-dir", "out"], { cwd }).status, 0);
  assert.equal(node(["app.mjs"], { cwd, env: TWO }), { ...outputWith(3), stderr: "app\n" });
});

test("so does a minified bundle in another folder", () => {
  assert.equal(node(["moved.mjs"], { cwd: bundled(PROGRAM).cwd, env: TWO }), outputWith(3));
});

test("a bundle for the browser imports nothing, and without Web Workers gives the same results on the event loop", () => {
  const { cwd, text } = bundled(PROGRAM, "--platform", "browser");
  assert.not.match(text, /node:|worker_threads|\bimport\b/);
  assert.equal(node(["moved.mjs"], { cwd, env: TWO }), outputWith(0));
});

test("a program with no concurrency bundles none of it", () => {
  assert.not.match(
    bundled({ "main.ori": "@main () -> void = print(msg: str([1].map(n -> n + 1)))" }).text,
    /worker|ORI_WORKERS|Atomics/i,
  );
});

const DEADLOCK = {
  "main.ori": `@main () -> void uses Async = {
    let ((p1, c1), (p2, c2)) = (channel<int>(buffer: 0), channel<int>(buffer: 0));
    parallel(tasks: [() -> p1.send(value: c2.receive().unwrap()), () -> p2.send(value: c1.receive().unwrap())]);
}`,
};

test("tasks that all wait for each other end with a message", () => {
  const [source, { cwd }] = [folderWith(DEADLOCK), bundled(DEADLOCK)];
  for (const env of [{ ORI_WORKERS: "0" }, TWO]) {
    for (const { status, stderr } of [
      ori2js(["run", "main.ori"], { cwd: source, env }),
      node(["moved.mjs"], { cwd, env }),
    ]) {
      assert.match(stderr, /^panic: deadlock: every task is waiting/);
      assert.is(status, 1);
    }
  }
});

test("a deadlock names the panic that left a channel open", () => {
  const cwd = folderWith({
    "main.ori": `@main () -> void uses Async = {
      let (producer, consumer) = channel<int>(buffer: 1);
      parallel(tasks: [() -> { assert(false); producer.close() }, () -> for _ in consumer do ()]);
    }`,
  });
  for (const env of [{ ORI_WORKERS: "0" }, TWO])
    assert.match(
      ori2js(["run", "main.ori"], { cwd, env }).stderr,
      /^panic: deadlock.*a task panicked: assertion failed/,
    );
});

test("a channel that one copy of the runtime fills from a thread is read by another", () => {
  const cwd = folderWith({
    "a.ori": `pub @pairs () -> Consumer<(int, str)> uses Async = {
      let (producer, consumer) = channel<(int, str)>(buffer: 1);
      spawn(tasks: [() -> { for n in 0..2 do producer.send((n, "x")); producer.close() }]);
      consumer
    }`,
    "b.ori": "pub @drain (source: Consumer<(int, str)>) -> [int] uses Async = for (n, _) in source yield n",
    "use.mjs": `import { pairs } from "./a/a.mjs"; import { drain } from "./b/b.mjs"; console.log(await drain(await pairs()));`,
  });
  for (const name of ["a", "b"]) ori2js(["build", `${name}.ori`, "--out-dir", name], { cwd });
  assert.equal(node(["use.mjs"], { cwd, env: TWO }), { status: 0, stdout: "[ 0, 1 ]\n", stderr: "" });
});

test("neither the pool nor a spawned task holds the process open", () => {
  const source = `use std.async { sleep }
@main () -> void uses Async = { spawn(tasks: [() -> sleep(duration: 1h), () -> loop { }]); sleep(duration: 100ms); print(msg: "end") }`;
  assert.equal(node(["moved.mjs"], { cwd: bundled({ "main.ori": source }).cwd, env: TWO }), {
    status: 0,
    stdout: "end\n",
    stderr: "",
  });
});

test("a worker that dies, runs out of memory or never yields fails only its task, and the pool recovers", () => {
  const source = `extern "js" { @die (status: int) -> void as "process.exit" }
@fib (n: int) -> int = if n < 2 then n else fib(n - 1) + fib(n - 2)
@hoard (kept: [[int]]) -> int = hoard([...kept, for n in 0..1_000_000 yield n])
@show (results: [Result<int, CancellationError>]) -> void = print(msg: \`{results}\`)
@main () -> void uses Async = {
    show(parallel(tasks: [() -> 1, () -> { die(3); 2 }, () -> 3]));
    show(parallel(tasks: [() -> hoard([]), () -> 2]));
    show(parallel(tasks: [() -> fib(90)], timeout: 100ms));
    show(parallel(tasks: [() -> fib(10)]))
}`;
  const { stdout } = node(["--max-old-space-size=100", "moved.mjs"], {
    cwd: bundled({ "main.ori": source }).cwd,
    env: { ORI_WORKERS: "1" },
  });
  assert.equal(stdout.trimEnd().split("\n"), [
    "[Ok(1), Err(task 1 panicked: the task's thread ended by `process.exit(3)`), Ok(3)]",
    "[Err(task 0 ran out of memory), Ok(2)]",
    "[Err(task 0 was cancelled: Timeout, it timed out)]",
    "[Ok(55)]",
  ]);
});

test("tasks start in order, and max_concurrent holds them back", () => {
  const source = `use std.async { sleep }
@main () -> void uses Async = {
    parallel(max_concurrent: 1, tasks: for n in 0..3 yield () -> { print(msg: \`{n} in\`); sleep(duration: 5ms); print(msg: \`{n} out\`) });
    print(msg: "after")
}`;
  assert.is(
    ori2js(["run", "main.ori"], { cwd: folderWith({ "main.ori": source }), env: TWO }).stdout,
    "0 in\n0 out\n1 in\n1 out\n2 in\n2 out\nafter\n",
  );
});

test("a wrong ORI_WORKERS is named", () => {
  assert.match(
    ori2js(["run", "main.ori"], { cwd: folderWith(PROGRAM), env: { ORI_WORKERS: "many" } }).stderr,
    "ORI_WORKERS must be a whole number",
  );
});

test.run();
