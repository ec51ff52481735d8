import { writeFileSync } from "node:fs";
import { snapshots } from "./snapshots.js";

for (const { name, path, stored, current } of snapshots()) {
  const text = current();
  if (text === stored) continue;
  writeFileSync(path, text);
  console.log(`updated ${name}`);
}
