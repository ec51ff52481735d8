// What the standard library does at the edge of a process. The rest is in fixtures/library.
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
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

test.run();
