// What the Ori tests in fixtures/optimizer cannot see: JavaScript's own values, stack traces, and whether a copy is made.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileText, folderWith, ori2js, root } from "./support/programs.js";

async function built(folder, path, flags = []) {
  const out = folderWith();
  const { status, stderr } = ori2js(["build", path, "--out-dir", out, ...flags], { cwd: folder });
  assert.is(status, 0, stderr);
  return import(pathToFileURL(join(out, path.replace(/\.ori$/, ".mjs"))));
}

function deeplyFrozen(value) {
  if (typeof value === "object") for (const part of Object.values(value)) deeplyFrozen(part);
  return Object.freeze(value);
}

test("what JavaScript passes in, or has been given, is never written to", async () => {
  const folder = folderWith({
    "main.ori": `
      pub type Bag = { items: [int] }
      pub @add (bag: Bag, n: int) -> Bag = Bag { items: bag.items.push(value: n) }
      pub @fill (bag: Bag) -> Bag = (0..2).fold(initial: bag, op: add)
      pub @bump (rows: [[int]], seen: {int: int}, show: ([[int]]) -> void) -> [[int]] = {
          let (grid, counts) = (rows, seen);
          for i in 0..2 do { grid[0][i] += 1; counts[i] = 1; show(grid) };
          grid
      }`,
  });
  const { add, fill, bump } = await built(folder, "main.ori");
  const [bag, seen, shown] = [deeplyFrozen({ items: [5] }), new Map(), []];
  assert.equal(fill(bag), { items: [5, 0, 1] });
  // `reduce` passes two more arguments, which must not be taken for anything.
  assert.equal([1, 2].reduce(add, bag), { items: [5, 1, 2] });
  const grid = bump(deeplyFrozen([[0, 0]]), seen, (rows) => shown.push(deeplyFrozen(rows)));
  assert.equal([grid, shown, seen.size], [[[1, 1]], [[[1, 0]], [[1, 1]]], 0]);
});

/** How many elements a call copies through the built-ins that the runtime copies with. */
function copiedBy(run) {
  const spied = [Array.prototype, Map.prototype, Set.prototype].map((owner) => [owner, Symbol.iterator]);
  spied.push(...["slice", "concat", "with", "toSpliced"].map((name) => [Array.prototype, name]));
  const originals = spied.map(([owner, name]) => owner[name]);
  let copied = 0;
  for (const [at, [owner, name]] of spied.entries()) {
    owner[name] = function (...args) {
      const made = originals[at].apply(this, args);
      copied += made.length ?? this.length ?? this.size;
      return made;
    };
  }
  try {
    return { result: run(), copied };
  } finally {
    for (const [at, [owner, name]] of spied.entries()) owner[name] = originals[at];
  }
}

for (const flags of [[], ["--no-optimize"]]) {
  test(`the programs of the growth benchmark copy a number of elements in step with their size ${flags}`, async () => {
    const n = 6000;
    for (const file of ["growth.ori", "conventions.ori", "sharing.ori"]) {
      const programs = Object.entries(await built(join(root, "bench/running"), file, flags));
      assert.ok(programs.length > 0);
      for (const [name, program] of programs) {
        const { result, copied } = copiedBy(() => program(n));
        assert.is(result, n, name);
        // A rope copies a leaf for each update, and an insertion among a thousand items copies them.
        assert.ok(copied < (/^(?:middle|every)/.test(name) ? 400 : 40) * n, `${name} copied ${copied} elements`);
      }
    }
  });
}

test("an array that JavaScript changes between two calls is read anew", async () => {
  const folder = folderWith({ "main.ori": 'pub @last (names: [str]) -> str = names.set(0, "")[names.len() - 1]' });
  const { last } = await built(folder, "main.ori");
  const names = new Array(500).fill("old");
  assert.is(last(names), "old");
  names[499] = "new";
  assert.is(last(names), "new");
});

test("a private function that another module reaches does not write to that module's list", async () => {
  const folder = folderWith({
    "other.ori": `
      @grown (xs: [int]) -> [int] = xs.push(1)
      pub @own () -> [int] = grown([0])
      #inline pub @through (xs: [int]) -> [int] = grown(xs)`,
    "main.ori": `use "./other" { own, through, ::grown }
      pub use "./other" { ::grown as exported }
      pub @all (xs: [int]) -> [[int]] = [own(), through(xs), grown(xs), xs]`,
  });
  const { all, exported } = await built(folder, "main.ori");
  assert.equal(all(Object.freeze([5])), [[0, 1], [5, 1], [5, 1], [5]]);
  assert.equal(exported(Object.freeze(new Array(40).fill(0))), [...new Array(40).fill(0), 1]);
});

test("a panic in inlined code is reported where it is written", () => {
  const folder = folderWith({
    "other.ori": "// The first line.\n#inline pub @ratio (a: int, b: int) -> int = 1 + a / b",
    "main.ori": `use "./other" { ratio }\n@main () -> int = {\n    ratio(a: 1, b: 0)\n}`,
  });
  const [optimised, plain] = [[], ["--no-optimize"]].map(
    (flags) => ori2js(["run", "main.ori", ...flags], { cwd: folder }).stderr.match(/at @.*/)?.[0],
  );
  assert.match(plain, "@ratio (other.ori:2:");
  assert.is(optimised, plain);
});

test("a module says whose bodies it has copied", () => {
  const { borrows } = compileText({
    "main.ori": `use "./other" { double, halve }\npub @both (n: int) -> int = double(n: halve(n:))`,
    "other.ori": "#inline pub @double (n: int) -> int = n * 2\npub @halve (n: int) -> int = n / 2",
  }).at(-1);
  assert.equal(
    [...borrows].map(({ name }) => name),
    ["double"],
  );
});

test("a copy of another module's tail calls uses no stack", async () => {
  const folder = folderWith({
    "other.ori": `
      pub @even (n: int, xs: [int]) -> [int] = if n == 0 then xs else odd(n: n - 1, xs: xs.push(value: n))
      @odd (n: int, xs: [int]) -> [int] = even(n:, xs:)`,
    "main.ori": `use "./other" { even }
      pub @count (n: int) -> int = { let xs = []; for _ in 0..2 do xs = even(n:, xs:); xs.len() }`,
  });
  assert.is((await built(folder, "main.ori")).count(100_000), 200_000);
});

test.run();
