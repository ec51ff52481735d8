// The bundlers and test runners that only the slow tests need. They are installed in ../tools on first use.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { folderWith, root } from "../../support/programs.js";

const folder = join(root, "test/slow/tools");
if (!existsSync(join(folder, "node_modules")))
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { cwd: folder });

export const tool = createRequire(join(folder, "package.json"));
export const JEST = join(folder, "node_modules/jest/bin/jest.js");
export const VITEST = join(folder, "node_modules/vitest/vitest.mjs");

/** A new folder with these files, in which ori2js is installed. */
export function projectWith(files) {
  const project = folderWith(files);
  mkdirSync(join(project, "node_modules"), { recursive: true });
  symlinkSync(root, join(project, "node_modules/ori2js"), "junction");
  return project;
}

export function webpackBuild(context, config) {
  const rules = [{ test: /\.ori$/, loader: "ori2js/webpack" }];
  return new Promise((resolve, reject) =>
    tool("webpack")({ context, mode: "production", target: "node", module: { rules }, ...config }, (error, stats) => {
      const { errors, warnings } = stats?.toJson({ all: false, errors: true, warnings: true }) ?? {};
      if (error || errors.length > 0) reject(error ?? new Error(errors.map(({ message }) => message).join("\n")));
      else resolve(warnings.map(({ message }) => message));
    }),
  );
}
