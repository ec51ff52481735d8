// What worked with the first release keeps working. The archive is never edited. It holds that release's `fixtures/`,
// the list of its commands, flags and exports, a `library/`, and the `packed/` that it made of that library.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { configurationFor, findSources, runTests } from "../../dist/internals.js";
import { folderWith, node, ori2js, root } from "../support/programs.js";
import { interfaceOf } from "./support/interface.js";

const release = folderWith();
execFileSync("tar", ["-xzf", join(root, "test/slow/release-0.1.0.tar.gz")], { cwd: release });

/** The tests that expected a wrong result, with what was wrong. */
const CORRECTED = {
  "time.ori: test_json": "an offset with seconds is not ISO 8601",
};

test("its commands, flags and exports remain", async () => {
  const now = await interfaceOf(root);
  assert.equal(
    JSON.parse(readFileSync(join(release, "interface.json"))).filter((one) => !now.includes(one)),
    [],
  );
});

test("the programs that it ran give the same results", async () => {
  const [failed, refused] = [[], new Set()];
  let passed = 0;
  const options = {
    configuration: configurationFor({ os: "linux", arch: "x86_64" }),
    optimize: true,
    seconds: 120,
    silent: true,
  };
  await runTests(findSources([join(release, "fixtures")]), options, {
    // What it refused may be accepted now, or refused in other words.
    compiled({
      graph: {
        entries: [{ file, tests }],
      },
    }) {
      for (const { name, clauses } of tests)
        if (clauses[0].attributes.some((one) => one.name === "compile_fail")) refused.add(file.path + name.text);
    },
    finished({ file, name, status, message }) {
      if (refused.has(file + name) || `${basename(file)}: ${name}` in CORRECTED) return;
      if (status === "passed") passed++;
      else failed.push(`${file}: ${name}: ${message}`);
    },
  });
  assert.equal(failed, []);
  assert.ok(passed > 400, `only ${passed} ran`);
});

test("a package that it packed works beside one packed now, from JavaScript and from Ori", () => {
  const cwd = folderWith({
    "both.mjs": `import * as old from "old"; import * as now from "now";
      import * as oldRuntime from "old/runtime"; import * as nowRuntime from "now/runtime";
      for (const [a, b, runtime] of [[old, now, oldRuntime], [now, old, nowRuntime]]) {
        const stock = a.add(b.add(a.empty(), b.Plank(2)), a.Plank(2));
        const list = a.extended(b.extended([1]));
        let panic; try { a.halve(0); } catch (error) { panic = error instanceof runtime.Panic && error.message; }
        console.log(JSON.stringify([
          b.count(stock, a.Plank(2)), a.count(stock, b.Nail), Array.isArray(list) && list.length, typeof list[0], a.halve(3), panic,
          a.twice(b.twice((n) => n + 1))(0), await Promise.all([a.total([1, 2]), b.total(list.slice(1, 5))]),
        ]));
      }`,
    "user.ori":
      'use "old" { Nail, add, count, empty, total }\n@main () -> int uses Async = total([count(add(empty(), Nail), Nail) ?? 0, 6])',
  });
  // Packing over that release's output takes it for its own.
  for (const name of ["old", "now"])
    cpSync(join(release, "packed"), join(cwd, "node_modules", name), { recursive: true });
  assert.is(ori2js(["pack", join(release, "library"), "--out-dir", "node_modules/now"], { cwd }).status, 0);
  const line =
    '[{"$tag":"Some","value":2},{"$tag":"None"},81,"bigint",{"$tag":"Err","error":"odd"},"division by zero",4,[3,6]]\n';
  const env = { ORI_WORKERS: "2" };
  assert.equal(node(["both.mjs"], { cwd, env }), { status: 0, stdout: line + line, stderr: "" });
  assert.is(ori2js(["run", "user.ori"], { cwd, env }).status, 7);
  for (const name of ["old", "now"])
    assert.is(node([`node_modules/${name}/lib/index.bin.mjs`], { cwd, env }).status, 6);
});

test.run();
