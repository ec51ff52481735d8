// The same programs, through every way to build and start them. scripts/check-hosts.js does it on other hosts.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { node } from "../support/programs.js";
import { faultsOf, WAYS } from "./support/matrix.js";
import { PROGRAMS, STANDARD } from "./support/matrix-programs.js";
import { JEST, projectWith, VITEST } from "./support/tools.js";

for (const way of Object.keys(WAYS))
  if (way.includes(process.env.WAY ?? "")) test(way, async () => assert.equal(await faultsOf(way), {}));

/** A test runner owns the process, so it calls what `@main` would print. */
function suiteFor({ standard, tasks, channels, externs, panic }) {
  const values = Object.entries({ standard, tasks, channels, externs }).filter(([, wanted]) => wanted);
  const checks = values.map(
    ([name, { stdout }]) => `expect(await app.report("${name}")).toBe(${JSON.stringify(stdout.trim())});`,
  );
  if (panic)
    checks.push(
      'const error = await app.report("panic").catch((error) => error);',
      'expect([error instanceof Panic, error.message]).toEqual([true, "division by zero"]);',
      ...STANDARD.map(({ alias }) => `expect(typeof app.${alias}).toBe("function");`),
    );
  return `test("the program", async () => { ${checks.join("\n")} }, 120_000);`;
}

const IMPORTS = 'import * as app from "./src/main.ori"; import { Panic } from "ori2js/runtime";';
const JEST_CONFIG = {
  "jest.config.json": JSON.stringify({ transform: { "\\.ori$": "ori2js/jest" }, cacheDirectory: "cache" }),
};
const RUNNERS = {
  Jest: {
    args: [JEST],
    files: (suite) => ({
      ...JEST_CONFIG,
      "a.test.js": `const app = require("./src/main.ori"); const { Panic } = require("ori2js/runtime"); ${suite}`,
    }),
  },
  "Jest with modules": {
    args: ["--experimental-vm-modules", JEST],
    files: (suite) => ({
      "jest.config.json": JSON.stringify({
        ...JSON.parse(JEST_CONFIG["jest.config.json"]),
        extensionsToTreatAsEsm: [".ori"],
        testRegex: "test.mjs$",
      }),
      "a.test.mjs": IMPORTS + suite,
    }),
  },
  Vitest: {
    args: [VITEST, "run", "--globals"],
    files: (suite) => ({
      "vite.config.mjs": 'import ori from "ori2js/vite"; export default { plugins: [ori()] };',
      "a.test.mjs": IMPORTS + suite,
    }),
  },
};

for (const [name, { args, files }] of Object.entries(RUNNERS))
  if (name.includes(process.env.WAY ?? ""))
    test(name, () => {
      for (const program of PROGRAMS) {
        const all = { ...program.files, ...files(suiteFor(program.cases)) };
        // CommonJS cannot load a module.
        if (name === "Jest") {
          all["src/main.ori"] = all["src/main.ori"].replace("helper.mjs", "helper.cjs");
          all["src/helper.cjs"] = "exports.located = () => true;";
        }
        const { status, stdout, stderr } = node(args, { cwd: projectWith(all), env: { MATRIX: "set", NO_COLOR: "1" } });
        assert.ok(status === 0 && /Tests:? +1 passed/.test(stdout + stderr), stdout + stderr);
      }
    });

test.run();
