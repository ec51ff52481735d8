// Every Ori test under fixtures/ passes, with the optimisations and without, and no file has an unexpected error.
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { configurationFor, findSources, isError, runTests } from "../dist/internals.js";
import { renderAll, root } from "./support/programs.js";

for (const folder of readdirSync(join(root, "fixtures"))) {
  for (const optimize of [true, false]) {
    test(`fixtures/${folder}${optimize ? "" : " --no-optimize"}`, async () => {
      const faults = [];
      let passed = 0;
      const configuration = configurationFor({ os: "linux", arch: "x86_64" });
      await runTests(
        findSources([join(root, "fixtures", folder)]),
        { configuration, optimize, seconds: 60, silent: true },
        {
          compiled: (_, unexpected) => faults.push(...unexpected.filter(isError).map((one) => renderAll([one]))),
          finished({ file, name, status, message }) {
            if (status === "passed") passed++;
            if (status === "failed") faults.push(`${relative(root, file)}: ${name}: ${message}`);
          },
        },
      );
      assert.ok(faults.length === 0, faults.join("\n"));
      assert.ok(passed > 0, "the folder has no tests");
    });
  }
}

test.run();
