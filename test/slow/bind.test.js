// `ori2js bind` on real packages, and the two examples that have no JavaScript of their own.
import { execSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { launchChromium, serving } from "../support/browser.js";
import { copyOfExample } from "../support/examples.js";
import { folderWith, ori2js, root } from "../support/programs.js";

const packages = join(root, "test/slow/packages");
if (!existsSync(join(packages, "node_modules")))
  execSync("npm ci --ignore-scripts --no-audit --no-fund", { cwd: packages });

function withPackages(folder) {
  symlinkSync(join(packages, "node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}

/** For each module: what to import, what to do, and what that prints. */
const USES = {
  semver: [
    "ReleaseType, SemVer, gt, inc, max_satisfying, satisfies, valid",
    `(valid("v1.2.3"), gt(SemVer.new("2.0.0"), "1.9.0"), satisfies("1.2.3", "^2"), inc("1.2.3", Minor), max_satisfying(["1.0.0", "1.5.0"], "^1"))`,
    '(Some("1.2.3"), true, false, Some("1.3.0"), Some("1.5.0"))',
  ],
  yaml: [
    "parse, stringify",
    `(parse<{str: [int]}>("a: [1, 2]"), stringify({"b": [true]}), stringify(parse("c: 1")))`,
    String.raw`({"a": [1, 2]}, "b:\n  - true\n", "c: 1\n")`,
  ],
  fflate: [
    "gunzip_sync, gzip_sync, str_from_u8, str_to_u8",
    `{ let packed = gzip_sync(str_to_u8("ab".repeat(100))); (packed.len() < 50, str_from_u8(gunzip_sync(packed)).len()) }`,
    "(true, 200)",
  ],
  picocolors: ["create_colors", `create_colors(Some(true)).red("x").len()`, "11"],
  commander: [
    "Command",
    `{
        let program = Command.new().argument_with_name("<file>").option("-n, --name <name>").option("-q");
        let flags = program.parse(Some(["node", "tool", "--name", "Ori", "rest"]));
        (flags.get_option_value<str>("name"), flags.get_option_value<Option<bool>>("q"), flags.args())
    }`,
    '("Ori", None, ["rest"])',
  ],
  dayjs: [
    "ManipulateType, dayjs",
    `{ let day = dayjs(Some("2024-02-28")).add(2.0, Some(Day)); (day.format(Some("YYYY-MM-DD")), day.month() == 2.0) }`,
    '("2024-03-01", true)',
  ],
  zod: [
    "object, string",
    `{
        let name = string().min(2.0);
        (name.parse("ab"), name.safe_parse("a").success, object(Some({"name": name})).parse<{str: str}, {str: str}>({"name": "ab", "more": ""}))
    }`,
    '("ab", false, {"name": "ab"})',
  ],
  "node:path": [
    "basename, parse, posix",
    `(posix().join("a", "..", "b"), basename("a/b.txt", Some(".txt")), parse("a/b.txt").ext)`,
    '("b", "b", ".txt")',
  ],
  "node:url": [
    "URL",
    `{ let url = URL.new("/a?x=1", Some("https://example.org")); url.set_hash("top"); (url.href(), url.search_params().get("x")) }`,
    '("https://example.org/a?x=1#top", Some("1"))',
  ],
  "node:crypto": [
    "BinaryToTextEncoding, create_hash, random_bytes",
    `(create_hash("md5").update("abc").digest_with_encoding(Hex), random_bytes(4.0).len())`,
    '("900150983cd24fb0d6963f7d28e17f72", 4)',
  ],
};

for (const [module, [names, calls, expected]] of Object.entries(USES)) {
  test(`calls go through the bindings to ${module}`, () => {
    const main = `use "./bound" { ${names} }\n@main () -> void = print(msg: (${calls}).debug())`;
    const cwd = withPackages(folderWith({ "main.ori": main }));
    const bound = ori2js(["bind", module, "--out", "bound.ori"], { cwd });
    assert.equal([bound.status, bound.stderr], [0, ""]);
    assert.not.match(bound.stdout, "left out");
    console.log(bound.stdout.split("\n")[0].replace("bound.ori", module));
    assert.equal(ori2js(["run", "main.ori"], { cwd }), { status: 0, stdout: `${expected}\n`, stderr: "" });
  });
}

test("the command-line example runs, on the bindings that its scripts write", () => {
  const cwd = withPackages(copyOfExample("upgrades"));
  const { scripts } = JSON.parse(readFileSync(join(cwd, "package.json"), "utf8"));
  for (const script of Object.values(scripts).filter((text) => text.startsWith("ori2js bind"))) {
    const args = script.split(" ").slice(1);
    assert.is(ori2js(args, { cwd }).status, 0);
    // The example keeps its bindings formatted, and without the packages' own comments.
    const [made, kept] = [cwd, join(root, "examples/upgrades")].map((folder) =>
      readFileSync(join(folder, args.at(-1)), "utf8").replace(/^\s*\/\/.*|[\s,;|]/gm, ""),
    );
    assert.ok(made === kept, `run \`${script}\` in examples/upgrades, drop the comments, and format`);
  }
  const run = (file) => ori2js(["run", "main.ori", "--", file], { cwd, env: { NO_COLOR: "1" } });
  assert.is(
    run("wanted.yaml").stdout,
    "left: 1.10.1\nmiddle: 2.0.3, but 3.0.0 is out\nright: nothing satisfies ^4.0.0\n",
  );
  writeFileSync(join(cwd, "wrong.yaml"), "- { name: a, range: 1, versions: [] }");
  assert.match(run("wrong.yaml").stdout, "load[0].range: expected a `str`");
});

test("the page keeps its state in Chromium", async () => {
  const cwd = copyOfExample("todo");
  assert.is(ori2js(["build", "main.ori", "--bundle", "--platform", "browser", "--out-dir", "dist"], { cwd }).status, 0);
  const browser = await launchChromium();
  try {
    await serving(cwd, {}, async (address) => {
      const page = await browser.newPage();
      const faults = [];
      page.on("pageerror", ({ message }) => faults.push(message));
      await page.goto(address);
      await page.getByText("0 left").waitFor();
      for (const title of ["tea", "milk"]) {
        await page.getByLabel("Task").fill(title);
        await page.getByRole("button").click();
      }
      await page.getByText("tea").click();
      const shown = [await page.getByRole("listitem").allTextContents(), await page.textContent("output")];
      assert.equal([shown, faults], [[["☑ tea", "☐ milk"], "1 left"], []]);
    });
  } finally {
    await browser.close();
  }
});

test.run();
