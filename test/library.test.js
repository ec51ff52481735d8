// What the standard library does at the edge of a process. The rest is in fixtures/library.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { parseJson, printJson } from "../dist/runtime/json.mjs";
import { folderWith, node, ori2js } from "./support/programs.js";

/** The ways to start a program: in the compiler's worker thread, and as a bundle on Node's main thread. */
function starters(source, files = {}) {
  const cwd = folderWith({ "main.ori": source, ...files });
  assert.is(ori2js(["build", "main.ori", "--bundle", "--out-dir", "out"], { cwd }).stderr, "");
  return {
    cwd,
    both: [
      (args, options) => ori2js(["run", "main.ori", "--", ...args], { cwd, ...options }),
      (args, options) => node(["out/main.mjs", ...args], { cwd, ...options }),
    ],
  };
}

test("standard input is read by lines and then whole, and output keeps its order", () => {
  const { both } = starters(`
    use std.io { IO, stdin, stdout, stderr }
    @main () -> void = {
        for _ in 0..3 do {
            let line = stdin().read_line();
            let _ = stdout().write_str("> ");
            print(line.map(found -> found.map(text -> (text.substring(0, 3), text.len()))).debug())
        };
        let _ = stderr().write(stdin().read_all().unwrap());
    }`);
  for (const start of both) {
    assert.equal(start([], { input: `\uFEFFab\r\n\n${"é".repeat(100_000)}\nthe\nrest` }), {
      status: 0,
      stdout: '> Ok(Some(("ab", 2)))\n> Ok(Some(("", 0)))\n> Ok(Some(("ééé", 200000)))\n',
      stderr: "the\nrest",
    });
  }
  assert.is(
    both[1]([], { input: Buffer.from([0xff, 10, 0x61]) }).stdout,
    '> Err(InvalidData("standard input is not valid UTF-8"))\n> Ok(Some(("a", 1)))\n> Ok(None)\n',
  );
});

test("a program sees its arguments, variables, directory and time zone", () => {
  const { cwd, both } = starters(`
    use std.env { Env, args, args_os, get_var, current_dir }
    use std.time { Clock }
    @main () -> void =
        print((args()[0].contains("main."), args_os(), get_var("GREETING"), current_dir(), Clock.local_timezone()).debug())`);
  for (const start of both) {
    assert.is(
      start(["a b", "--flag"], { env: { GREETING: "hi", TZ: "Asia/Tokyo" } }).stdout,
      `(true, ["a b", "--flag"], Some("hi"), Ok("${cwd}"), Timezone("Asia/Tokyo"))\n`,
    );
  }
});

test("a walk reports symbolic links, and does not enter them", () => {
  const { cwd, both } = starters(
    `use std.fs { FileSystem, walk_dir }
    @main () -> void = for found in walk_dir("tree").unwrap() do print((found.path.raw, found.is_symlink, found.is_dir, found.is_file).debug())`,
    { "tree/file": "" },
  );
  symlinkSync(".", join(cwd, "tree/cycle"));
  symlinkSync("nowhere", join(cwd, "tree/dangling"));
  assert.is(
    both[1]([]).stdout,
    '("tree/cycle", true, true, false)\n("tree/dangling", true, false, false)\n("tree/file", false, false, true)\n',
  );
});

test("the log goes to standard error, as text or as JSON", () => {
  const { both } = starters(`
    use std.log { Logger, ConsoleLogger, Level, Format, debug, info, error }
    use std.time { Clock, Instant }
    type Stopped = {}
    impl Stopped: Clock { @now () -> Instant = Instant.from_unix_millis(1500) }
    @main () -> void = with Clock = Stopped {} in {
        debug("hidden");
        info("two\\nlines", {"user": "a b", "id": "7"});
        Logger.warn("careful");
        with Logger = ConsoleLogger { level: Debug, format: Json } in debug("shown", {"level": "deep"})
    }`);
  assert.equal(both[0]([]), {
    status: 0,
    stdout: "",
    stderr: [
      '1970-01-01T00:00:01.500Z INFO  two\\nlines user="a b" id=7',
      "1970-01-01T00:00:01.500Z WARN  careful",
      '{"time":"1970-01-01T00:00:01.500Z","level":"debug","message":"shown","fields.level":"deep"}\n',
    ].join("\n"),
  });
});

test("a task goes on reading where its parent stopped, and sees the same arguments", () => {
  const { both } = starters(`
    use std.io { IO, read_line }
    use std.env { Env, args_os }
    @main () -> void uses Async = {
        let first = read_line();
        let (thread, second, given) = parallel(tasks: [() -> (thread_id(), read_line(), args_os())])[0].unwrap();
        print((thread != thread_id(), first, second, read_line(), given).debug())
    }`);
  for (const start of both)
    assert.is(start(["x"], { input: "1\n2\n3\n" }).stdout, '(true, Ok("1"), Ok("2"), Ok("3"), ["x"])\n');
});

test("the modules for browsers run with none of Node's globals", async () => {
  const cwd = folderWith({
    "main.ori": `
      use std.json { stringify }
      use std.log { Logger, info }
      use std.math { round }
      use std.math.rand { Random, random_int }
      use std.net.http { Http, get }
      @main () -> void = info(stringify([round(1.25, 1), float(random_int(4, 4))]), {"get": get("").is_err().to_str()})`,
  });
  assert.is(ori2js(["build", "main.ori", "--bundle", "--platform", "browser", "--out-dir", "."], { cwd }).stderr, "");
  const line = await new Promise((resolve) => {
    const page = { console: { error: resolve }, crypto, performance, setTimeout, clearTimeout, AbortController, URL };
    const code = readFileSync(join(cwd, "main.mjs"), "utf8").replace(/^export \{[^}]*\};?$/m, "");
    runInNewContext(`(async () => { ${code} })()`, page).catch(resolve);
  });
  assert.match(String(line), /Z INFO {2}\[1\.3,4\.0\] get=true$/);
});

test("JSON text is read as the platform reads it, after any change of one character", () => {
  const sample = ' {"a": [1, -20.5e-1, true, null, {}], "b\\n\\u00e9": "x y", "c": [[], false, 0]}';
  const nativeText = (text) => {
    try {
      return JSON.stringify(JSON.parse(text));
    } catch {
      return undefined;
    }
  };
  for (let at = 0; at < sample.length; at++) {
    for (const char of ["", ...'{}[],:"\\/ \t\n\v\u00a0\u007f01-+.eEutf🙂']) {
      for (const text of [0, 1].map((cut) => sample.slice(0, at) + char + sample.slice(at + cut))) {
        const read = parseJson(text);
        assert.is(
          read.$tag === "Ok" ? JSON.stringify(JSON.parse(printJson(read.value, at % 3))) : undefined,
          nativeText(text),
          text,
        );
      }
    }
  }
});

test.run();
