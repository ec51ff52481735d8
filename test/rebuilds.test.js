// A session must give exactly what a fresh compilation gives, and redo no more than it has to.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyse, configurationFor, generate, isError, parse, Session } from "../dist/internals.js";
import { renderAll } from "./support/programs.js";

const layout = {
  moduleSpecifier: (_, to) => `./${to.file.path}`,
  runtimeSpecifier: (_, name) => name,
  foreignSpecifier: (_, path) => path,
  sourcePath: ({ file }) => file.path,
};
const OPTIONS = [
  { layout, optimize: true, declarations: layout },
  { layout: { ...layout, workerProgram: () => "worker" }, optimize: true, exportAll: true },
];

const outputOf = (modules) => modules?.map(({ code, map, declarations }) => ({ code, map, declarations }));

/** Gives a function that replaces some text in a file, compares the two ways, and names the modules that were redone. */
function project(texts) {
  const files = new Map(Object.entries(texts).map(([path, text]) => [path, parse({ path, text })]));
  const host = { resolve: (_, path) => path.slice(2), load: (path) => files.get(path) };
  const session = new Session(configurationFor());
  const seen = new Set();
  const compare = () => {
    const fresh = analyse(["main"], host, configurationFor());
    const checked = session.check(["main"], host);
    assert.is(renderAll(checked.diagnostics), renderAll(fresh.diagnostics));
    if (fresh.diagnostics.some(isError)) return fresh.diagnostics[0].message;
    const [first] = OPTIONS.map((options) => {
      const modules = checked.generate(options);
      assert.equal(outputOf(modules), outputOf(generate(fresh, options)));
      return modules;
    });
    return first
      .filter((one) => seen.size < seen.add(one).size)
      .map(({ module }) => module.file.path)
      .join();
  };
  assert.is(compare(), Object.keys(texts).join());
  return (path, before, after) => {
    const { text } = files.get(path).file;
    assert.ok(text.includes(before), before);
    files.set(path, parse({ path, text: text.replace(before, after) }));
    return compare();
  };
}

const CHAIN = {
  base: "pub @one () -> int = 1\n@hidden () -> int = 2",
  middle: 'use "./base" { one }\npub @two () -> int = match one() { _ -> 2, 1 -> 3 }',
  main: 'use "./middle" { two }\n@main () -> int = two()',
};

test("editing a body redoes that module alone, and keeps the others' warnings", () => {
  const edit = project(CHAIN);
  assert.is(edit("base", "= 1", "= {\n  5\n}"), "base");
  assert.is(edit("main", "= two()", "= two() + 1"), "main");
  assert.is(edit("middle", "_ -> 2", "_ -> 4"), "middle");
});

test("editing a signature redoes the importers, and an error that is mended costs nothing more", () => {
  const edit = project(CHAIN);
  assert.is(edit("middle", "two ()", "two (n: int = 1)"), "middle,main");
  assert.match(edit("base", "one ()", "one (n: int)"), "argument");
  assert.is(edit("base", "one (n: int)", "one ()"), "base");
  assert.match(edit("base", "= 1", "= )"), "`)`");
  assert.is(edit("base", "= )", "= 1"), "base");
});

test("a module exports a private name once an importer needs it", () => {
  const edit = project({ base: "let $LIMIT = 2", main: 'use "./base" { ::LIMIT }\n@main () -> int = 1' });
  assert.is(edit("main", "= 1", "= LIMIT"), "base,main");
});

test("an importer has its own copy of a private function", () => {
  const edit = project({ base: "@hidden () -> int = 2", main: 'use "./base" { ::hidden }\n@main () -> int = 1' });
  assert.is(edit("main", "= 1", "= hidden()"), "main");
  assert.is(edit("base", "= 2", "= 3"), "base,main");
});

test("what is inferred from a body reaches the importers", () => {
  let edit = project({
    base: "pub type C = { n: int }\nimpl C { @bump (self) -> void = () }",
    main: 'use "./base" { C }\n@main () -> int = { let c = C { n: 0 }; c.bump(); c.n }',
  });
  assert.is(edit("base", "= ()", "= { self.n = 1 }"), "base,main");

  edit = project({
    base: "pub @digits () -> impl Printable = 1",
    main: 'use "./base" { digits }\n@main () -> void = print(msg: digits().to_str())',
  });
  assert.is(edit("base", "= 1", "= true"), "base,main");

  edit = project({
    base: "@work () -> int = 1\npub @start () -> int uses Async = parallel(tasks: [() -> 1]).len()",
    main: 'use "./base" { ::work }\n@main () -> int uses Async = work()',
  });
  assert.is(edit("base", "int = 1", "int = parallel(tasks: [() -> 2]).len()"), "base,main");
});

test("a body that was run for a constant reaches the importers", () => {
  const edit = project({
    base: "pub @size () -> int = inner()\n@inner () -> int = 2\npub type Pair = { items: [int, max size()] }",
    main: 'use "./base" { Pair }\n@f () -> bool = Pair { items: [1, 2] }.items.is_full()',
  });
  assert.is(edit("base", "= 2", "= 3"), "base,main");
});

test("a module that copied a body is redone when that body moves, but its importers are not", () => {
  const edit = project({
    base: "@first () -> int = 0\npub @twice (f: () -> int) -> int = if f() > 0 then f() + f() else todo()",
    middle: `use "./base" { twice }
@slow () -> int uses Async = parallel(tasks: [() -> 1]).len()
pub @sum () -> int uses Async = twice(() -> slow())
pub @other () -> int = 1`,
    main: 'use "./middle" { other }\n@main () -> int = other()',
  });
  assert.is(edit("base", "f() + f()", "f() * f()"), "base,middle");
  assert.is(edit("base", "= 0", "=\n\n0"), "base,middle");
});

test("a first task changes every module, and so does the last one's going", () => {
  const edit = project({
    base: "pub @adder (n: int) -> (int) -> int = m -> m + n",
    main: 'use "./base" { adder }\n@main () -> int uses Async = adder(1)(2)',
  });
  assert.is(edit("main", "adder(1)(2)", "parallel(tasks: [() -> adder(1)(2)]).len()"), "base,main");
  assert.is(edit("base", "m + n", "m - n"), "base");
  assert.is(edit("main", "parallel(tasks: [() -> adder(1)(2)]).len()", "0"), "base,main");
});

test.run();
