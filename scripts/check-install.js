// Installs the last commit as a user would, from npm's tarball and from a git URL, and works through the examples.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { copyOfExample, MEETINGS, RECEIPTS } from "../test/support/examples.js";
import { folderWith, root } from "../test/support/programs.js";

const env = { ...process.env, npm_config_audit: "false", npm_config_fund: "false", npm_config_prefer_offline: "true" };
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
const npm = (cwd, ...args) => run(cwd, "npm", "--loglevel=error", ...args);

function tarballOf(folder) {
  const destination = folderWith();
  return join(destination, npm(folder, "pack", "--pack-destination", destination).trim().split("\n").at(-1));
}

function tryOut(source) {
  const app = copyOfExample("plugin-app");
  npm(app, "install", "--save-dev", `ori2js@${source}`);
  assert.ok(existsSync(join(app, "node_modules/ori2js/dist/THIRD-PARTY-NOTICES.md")));
  const ori2js = (...args) => run(app, join(app, "node_modules/.bin/ori2js"), ...args);
  assert.match(ori2js("run", join(copyOfExample("shapes"), "main.ori")), /total: 49\.57/);
  npm(app, "run", "build");
  assert.equal(npm(app, "start", "--silent"), RECEIPTS);
  const imported = 'import { money } from "./src/checkout.ori"; console.log(money(5))';
  assert.equal(
    run(app, process.execPath, "--import", "ori2js/register", "--input-type=module", "-e", imported),
    "0.05\n",
  );

  const packed = folderWith();
  ori2js("pack", copyOfExample("library"), "--out-dir", packed);
  const user = copyOfExample("library-user");
  npm(user, "install", `intervals@${tarballOf(packed)}`);
  assert.ok(!existsSync(join(user, "node_modules/ori2js")));
  assert.equal(npm(user, "start", "--silent"), MEETINGS);
}

const clone = folderWith();
run(root, "git", "-c", "advice.detachedHead=false", "clone", "--quiet", root, clone);
tryOut(`git+${pathToFileURL(clone)}`);
npm(clone, "ci", "--ignore-scripts");
tryOut(tarballOf(clone));
console.log("ori2js works when installed from git and from its tarball.");
