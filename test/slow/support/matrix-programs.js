// The programs that must behave the same however they are built and started.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "../../support/programs.js";

/** Passes on a function of each standard module, so that a new module joins the matrix by itself. */
function everyModule() {
  const folder = join(root, "runtime-js/std");
  const files = readdirSync(folder, { recursive: true }).filter((file) => /^(?!prelude).*\.ori$/.test(file));
  return files.flatMap((file) => {
    const path = file.slice(0, -".ori".length).split(/[\\/]/);
    const name = /(?<!#js.*\n(?:#.*\n)*)^pub @(\w+)/m.exec(readFileSync(join(folder, file), "utf8"))?.[1];
    return name ? [{ module: path.join("."), name, alias: `${path.join("_")}_${name}` }] : [];
  });
}

export const STANDARD = everyModule();

const MAIN = `@main (args: [str]) -> int uses Async, IO, Env, FileSystem, Random = {
    if args[0] == "endless" then for n in 0.. do print(msg: \`line {n}\`);
    print(msg: report(args[0]));
    if args[0] == "status" then 3 else 0
}`;

const PURE = `use "./arithmetic" { share }
use std.async { sleep }
use std.env { Env, get_var }
use std.fs { FileSystem, read, with_temp_dir, write }
use std.io { IO }
use std.json { parse, stringify }
use std.math { sqrt }
use std.math.rand { Random }
use std.time { Date }
use std.validate { validate }
${STANDARD.map(({ module, name, alias }) => `pub use std.${module} { ${name} as ${alias} }`).join("\n")}

#derive(Debug, Serialize, Deserialize)
type Point = { x: int, tags: [str] }

@standard () -> str uses Env, FileSystem = {
    let point = parse<Point>(stringify(Point { x: 9007199254740993, tags: ["é"] })).unwrap();
    let text = with_temp_dir("matrix", folder -> {
        let path = folder.join_str("a.txt").to_str();
        write(path, "kept").unwrap();
        read(path).unwrap()
    }).unwrap();
    let date = Date.new(2024, 2, 28).unwrap().add_days(2);
    \`{point.x} {point.tags[0]} {text} {date} {sqrt(6.25)} {get_var("MATRIX") ?? ""} {validate([(true, "")], 1).unwrap()}\`
}

@tasks () -> str uses Async = {
    let results = parallel(tasks: for n in [5, 0, 20] yield () -> share(n));
    let late = timeout(op: sleep(duration: 1h), after: 10ms);
    \`{results.map(result -> result.unwrap_or(-1))} {late.is_err()}\`
}

@channels () -> str uses Async = {
    let (producer, consumer) = channel<int>(buffer: 2);
    let send = () -> { for n in 1..=50 do producer.send(value: n); producer.close(); 0 };
    let add = () -> { let sum = 0; loop { sum += consumer.receive() ?? break }; sum };
    \`{parallel(tasks: [send, add])}\`
}

@stuck () -> str uses Async = {
    let (producer, consumer) = channel<int>(buffer: 1);
    let value = consumer.receive();
    producer.close();
    \`{value ?? 0}\`
}

pub @report (name: str) -> str uses Async, Env, FileSystem = match name {
    "standard" -> standard(),
    "tasks" -> tasks(),
    "channels" -> channels(),
    "panic" -> \`{share(name.len() - 5)}\`,
    "deadlock" -> stuck(),
    _ -> name,
}

${MAIN}`;

const FOREIGN = `use std.env { Env }
use std.fs { FileSystem }
use std.io { IO }
use std.math.rand { Random }
extern "js" from "modern" { @modern () -> str }
extern "js" from "old" { @old () -> str }
extern "js" from "./helper.mjs" { @located () -> bool }
extern "js" from "node:path" { @basename (path: str) -> str }

@all () -> str = \`{modern()} {old()} {located()} {basename("a/b")}\`

pub @report (name: str) -> str uses Async = \`{all()}, {parallel(tasks: [() -> all()])[0].unwrap()}\`

${MAIN}`;

const packageOf = (name, fields) => JSON.stringify({ name, version: "1.0.0", ...fields });

export const packagesSaying = (word) => ({
  "node_modules/modern/package.json": packageOf("modern", { exports: { import: "./i.mjs", require: "./i.cjs" } }),
  "node_modules/modern/i.mjs": `export const modern = () => "${word}";`,
  "node_modules/modern/i.cjs": `exports.modern = () => "${word}";`,
  "node_modules/old/package.json": packageOf("old", { main: "i.js" }),
  "node_modules/old/i.js": `exports.old = () => require("path").basename("a/${word}");`,
});

const project = (main, more) => ({
  "package.json": packageOf("app", {
    ori: { entry: "src/main.ori" },
    bin: "src/main.ori",
    dependencies: { modern: "1", old: "1" },
  }),
  "src/main.ori": main,
  ...more,
});

/** Each case is the argument that the program is started with, and what it must do. */
export const PROGRAMS = [
  {
    files: project(PURE, { "src/arithmetic.ori": "pub @share (n: int) -> int =\n    1 + 100 / n" }),
    cases: {
      standard: { stdout: "9007199254740993 é kept 2024-03-01 2.5 set 1\n" },
      tasks: { stdout: "[21, -1, 6] true\n" },
      channels: { stdout: "[Ok(0), Ok(1275)]\n" },
      status: { stdout: "status\n", status: 3 },
      panic: { status: 1, stderr: /^panic: division by zero\n.*arithmetic\.ori:2:/ },
      deadlock: { status: 1, stderr: /^panic: deadlock/ },
      endless: { stdout: "line 0\n", closesPipe: true },
    },
  },
  {
    files: project(FOREIGN, {
      "src/helper.mjs": 'export const located = () => (import.meta.url ?? "file:").startsWith("file:");',
      ...packagesSaying("own"),
    }),
    cases: { externs: { stdout: "own own true b, own own true b\n" } },
  },
];
