// The sizes that docs/limits.md promises, and what happens past them. bench/compiling-limits.bench.js times them.
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { DEEP, EXPLOSIVE, LONG } from "./support/large-programs.js";
import { cli, folderWith, importText, node, ori2js } from "./support/programs.js";

for (const [name, [size, source, answer]] of Object.entries({ ...DEEP, ...LONG })) {
  test(`${name}: ${size}`, async () => {
    const module = await importText(source(size));
    assert.is(module.answer(), answer(size));
  });
}

test("explosive programs compile or are refused, within a heap of 1 GB", () => {
  const script = `
    import { EXPLOSIVE } from "./test/support/large-programs.js";
    import { analyseText, generateFlat } from "./test/support/programs.js";
    for (const [name, [source]] of Object.entries(EXPLOSIVE)) {
      const analysis = analyseText(source);
      const error = analysis.diagnostics.find(({ severity }) => severity === "error");
      if (!error) generateFlat(analysis);
      console.log(name + ": " + (error?.code ?? "compiles"));
    }`;
  const { stdout, stderr } = node(["--max-old-space-size=1024", "--input-type=module", "-e", script]);
  assert.is(
    stdout + stderr,
    Object.entries(EXPLOSIVE)
      .map(([name, [, outcome]]) => `${name}: ${outcome}\n`)
      .join(""),
  );
});

test("a source past the limits is refused by name, within a heap of 1 GB", () => {
  const code = (megabytes) => "@f (x: int) -> int = x + 1\n".repeat(megabytes * 40_000);
  const cwd = folderWith({ "huge.ori": "", "large.ori": code(10), "deep.ori": DEEP.blocks[1](100_000) });
  truncateSync(join(cwd, "huge.ori"), 3 * 2 ** 30);
  const { status, stdout } = node(["--max-old-space-size=1024", cli, "check", ".", "--format", "json"], { cwd });
  const found = JSON.parse(stdout)
    .map(({ file, code, message }) => `${file} ${code} ${message}`)
    .sort();
  assert.is(status, 1);
  assert.match(
    found.join("\n"),
    /^deep.ori E0003 .*too deeply\nhuge.ori E0003 .*the limit is 16 MB\nlarge.ori E0003 .*too large for a heap.*$/,
  );
});

const RECURSION = `@depth (n: int) -> int = if n == 0 then 0 else 1 + depth(n - 1)
@endless (n: int) -> int = 1 + endless(n + 1)
@test_deep () -> void = assert_eq(depth(100_000), 100_000)
@test_endless () -> void = assert_eq(endless(0), 0)
@main () -> int = { print(msg: str(depth(100_000))); endless(0) }
`;

test("deep recursion works under run and test, and endless recursion names its Ori frames", () => {
  const cwd = folderWith({ "main.ori": RECURSION });
  const { status, stdout, stderr } = ori2js(["run", "main.ori"], { cwd });
  assert.equal([status, stdout], [1, "100000\n"]);
  assert.match(stderr, /^panic: stack overflow\n +at @endless \(main\.ori:2:/);
  assert.match(
    ori2js(["test", "main.ori"], { cwd }).stdout,
    /stack overflow.*@endless.*1 passed, 1 failed, 0 skipped\n$/s,
  );
});

test.run();
