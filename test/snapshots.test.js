import { test } from "uvu";
import * as assert from "uvu/assert";
import { snapshots } from "./support/snapshots.js";

for (const { name, stored, current } of snapshots()) {
  test(name, () => assert.fixture(current(), stored, "review the change, then run `npm run snapshots`"));
}

test.run();
