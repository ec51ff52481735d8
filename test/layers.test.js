// The folders of src/project import in one direction. The linter holds that of the phases around them.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { root } from "./support/programs.js";

const LAYERS = ["base", "sources", "output", "run", "testing", "bundler", "commands", "index.ts"];

test("each folder of src/project imports only those before it", () => {
  const folder = join(root, "src/project");
  assert.equal(readdirSync(folder).sort(), LAYERS.toSorted());
  const layerOf = (path) => LAYERS.indexOf(relative(folder, path).split(sep)[0]);
  const wrong = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .flatMap((name) => {
      const path = join(folder, name);
      return [...readFileSync(path, "utf8").matchAll(/from "(\.[^"]*\.ts)"/g)]
        .filter(([, specifier]) => layerOf(join(dirname(path), specifier)) > layerOf(path))
        .map(([, specifier]) => `${name} imports ${specifier}`);
    });
  assert.equal(wrong, []);
});

test.run();
