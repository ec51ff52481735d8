// Builds dist/ori.vsix in this folder, and prints its path.
import { execFileSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licencesOf } from "../../scripts/notices.js";

const here = fileURLToPath(new URL(".", import.meta.url));
const run = (command, ...args) =>
  execFileSync(command, args, { cwd: here, stdio: ["ignore", 2, 2], shell: process.platform === "win32" });

// The packager is large, so only who builds the extension installs it.
if (!existsSync(join(here, "node_modules/@vscode/vsce")))
  run("npm", "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
run("npx", "--no", "--", "tsc", "-p", ".");
const result = await build({
  absWorkingDir: here,
  entryPoints: ["extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
  logLevel: "warning",
});
writeFileSync(
  join(here, "dist/THIRD-PARTY-NOTICES.md"),
  ["# Third-party notices\n", ...licencesOf(here, [result])].join("\n"),
);
const flags = ["--no-dependencies", "--allow-missing-repository", "--skip-license"];
run("npx", "--no", "--", "vsce", "package", ...flags, "--out", "dist/ori.vsix");
console.log(join(here, "dist/ori.vsix"));
