// The quick form of each fuzzer, with a fixed seed. `npm run fuzz` is the long form.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { search } from "./fuzz/faults.js";
import { FUZZERS } from "./fuzz/fuzzers.js";

for (const [name, fuzzer] of Object.entries(FUZZERS)) {
  test(`fuzzing ${name}`, async () => {
    const { tried, report } = await search(fuzzer, { seed: 2, runs: fuzzer.runs });
    assert.not(report, report);
    assert.is(tried, fuzzer.runs);
  });
}

test.run();
