// What the standard library takes from the system, in the forms that systems really have.
import { writeFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { zoneOffset } from "../dist/runtime/time.mjs";
import { folderWith, ori2js } from "./support/programs.js";

function output(source, cwd = folderWith()) {
  writeFileSync(`${cwd}/main.ori`, source);
  const { stdout, stderr } = ori2js(["run", "main.ori"], { cwd });
  return (stdout + stderr).trimEnd().split("\n");
}

test("the local zone follows TZ in each of its forms, also when the program sets it", () => {
  const source = `use std.env { Env, set_var }
use std.time { Clock, format, from_iso8601 }
@main () -> void = for zone in ["Asia/Tokyo", "JST-9", "UTC-9", ":/usr/share/zoneinfo/Asia/Kolkata", "<-03>3", "CET-1CEST,M3.5.0,M10.5.0/3"] do {
    set_var("TZ", zone);
    print(msg: format(from_iso8601("2024-07-01T00:00Z").unwrap().to_local(), "ZZ z"))
}`;
  assert.equal(output(source), [
    "+09:00 GMT+9",
    "+09:00 JST",
    "+09:00 UTC",
    "+05:30 GMT+5:30",
    "-03:00 -03",
    "+02:00 CEST",
  ]);
});

test("a rule changes the clocks when the database does", () => {
  for (const [rule, name] of [
    ["CET-1CEST,M3.5.0,M10.5.0/3", "Europe/Paris"],
    ["AEST-10AEDT,M10.1.0,M4.1.0/3", "Australia/Sydney"],
    ["NST3:30NDT", "America/St_Johns"],
  ])
    for (const month of [2, 3, 9, 10])
      for (let hour = 0; hour < 31 * 24; hour++) {
        const seconds = Date.UTC(2024, month, 1, hour) / 1000;
        assert.is(zoneOffset(rule, seconds), zoneOffset(name, seconds), `${rule} at ${seconds}`);
      }
});

if (process.platform === "linux")
  test("a name that is not UTF-8 is listed, and can be used", () => {
    const cwd = folderWith({ "data/é.txt": "text" });
    writeFileSync(Buffer.concat([Buffer.from(`${cwd}/data/z`), Buffer.of(0xff)]), "bytes");
    const source = `use std.fs { FileSystem, list_dir, read, remove, walk_dir }
@main () -> void = {
    for file in walk_dir("data").unwrap() do { print(msg: read(file.path.to_str()).unwrap()); remove(file.path.to_str()).unwrap() };
    print(msg: \`{list_dir("data").unwrap()}\`)
}`;
    assert.equal(output(source, cwd), ["bytes", "text", "[]"]);
  });

test.run();
