// Makes a checkout ready to run: installs the dependencies if they are missing, and builds dist/.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

const cwd = new URL("..", import.meta.url);
if (existsSync(new URL("node_modules/uvu", cwd))) await import("./build.js");
else execSync("npm ci --include=dev --no-audit --no-fund", { cwd, stdio: ["ignore", 2, 2] });
