// Each way to build and start a program, and the check that they agree.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as esbuild from "esbuild";
import oriEsbuild from "ori2js/esbuild";
import oriRollup from "ori2js/rollup";
import { rollup } from "rollup";
import * as vite from "vite";
import { cli, folderWith, root } from "../../support/programs.js";
import { PROGRAMS, packagesSaying } from "./matrix-programs.js";
import { projectWith, webpackBuild } from "./tools.js";

const ENTRY = "src/main.ori?main";
const EXTERNAL = ["modern", "old"];

function command([host, ...flags], cwd, ...args) {
  execFileSync(host, [...flags, cli, ...args], { cwd, stdio: ["ignore", "ignore", "pipe"] });
}

/** What was built must run with no sources, and with no ori2js. */
function shipped(cwd, file, isSource = () => true) {
  for (const name of readdirSync(join(cwd, "src"))) if (isSource(name)) rmSync(join(cwd, "src", name));
  rmSync(join(cwd, "node_modules/ori2js"));
  return [join(cwd, file)];
}

function script(cwd, text) {
  writeFileSync(join(cwd, "start.mjs"), text);
  return "start.mjs";
}

/** Each prepares the project in `cwd`, and gives the arguments with which `host` starts it. */
export const WAYS = {
  run: (cwd) => [cli, "run", join(cwd, "src/main.ori"), "--"],

  // Modules do not start themselves. The launcher that a packed command has is made to start them.
  build(cwd, host) {
    command(host, cwd, "build", "src", "--out-dir", "out");
    command(host, cwd, "pack", ".", "--out-dir", "package");
    cpSync(join(cwd, "package/lib/ori-runtime"), join(cwd, "out/ori-runtime"), { recursive: true, force: false });
    cpSync(join(cwd, "package/lib/main.bin.mjs"), join(cwd, "out/start.mjs"));
    rmSync(join(cwd, "package"), { recursive: true });
    return shipped(cwd, "out/start.mjs", (name) => name.endsWith(".ori"));
  },

  "--bundle"(cwd, host) {
    command(host, cwd, "build", "src/main.ori", "--out-dir", "out", "--bundle", "--minify");
    for (const name of EXTERNAL) rmSync(join(cwd, "node_modules", name), { recursive: true, force: true });
    return shipped(cwd, "out/main.mjs");
  },

  pack(cwd, host) {
    command(host, cwd, "pack", ".", "--out-dir", "package");
    return shipped(cwd, "package/lib/main.bin.mjs");
  },

  register: (cwd) => ["--import", pathToFileURL(join(root, "dist/register.js")).href, join(cwd, "src/main.ori")],

  async esbuild(cwd) {
    await esbuild.build({
      absWorkingDir: cwd,
      entryPoints: [script(cwd, `import "./${ENTRY}";`)],
      outfile: "out/app.mjs",
      bundle: true,
      platform: "node",
      format: "esm",
      packages: "external",
      sourcemap: true,
      plugins: [oriEsbuild()],
    });
    return shipped(cwd, "out/app.mjs");
  },

  async Rollup(cwd) {
    const input = join(cwd, script(cwd, `import "./${ENTRY}";`));
    const built = await rollup({ input, external: [...EXTERNAL, /^node:/], plugins: [oriRollup()] });
    await built.write({ file: join(cwd, "out/app.mjs"), sourcemap: true });
    return shipped(cwd, "out/app.mjs");
  },

  async "Vite's build"(cwd) {
    const build = { ssr: script(cwd, `import "./${ENTRY}";`), outDir: "out", sourcemap: true };
    await vite.build({ root: cwd, configFile: false, logLevel: "warn", plugins: [oriRollup()], build });
    return shipped(cwd, "out/start.mjs");
  },

  "Vite's server": (cwd) => [
    join(
      cwd,
      script(
        cwd,
        `import { createServer, createServerModuleRunner } from "${pathToFileURL(join(root, "node_modules/vite/dist/node/index.js"))}";
        import ori from "ori2js/vite";
        const server = await createServer({ root: ${JSON.stringify(cwd)}, configFile: false, logLevel: "error",
          plugins: [ori()], server: { middlewareMode: true, ws: false, watch: null }, optimizeDeps: { noDiscovery: true } });
        // By default, the runner leaves its source maps to Node, and other hosts would not apply them.
        const options = process.versions.bun || process.versions.deno ? { sourcemapInterceptor: "prepareStackTrace" } : {};
        await createServerModuleRunner(server.environments.ssr, options).import("/${ENTRY}");
        await server.close();`,
      ),
    ),
  ],

  async webpack(cwd) {
    const output = { path: join(cwd, "out"), filename: "app.cjs" };
    const externals = Object.fromEntries(EXTERNAL.map((name) => [name, `commonjs ${name}`]));
    const warnings = await webpackBuild(cwd, {
      entry: `./${ENTRY}`,
      output,
      externals,
      devtool: "source-map",
      optimization: { minimize: false },
    });
    if (warnings.length > 0) throw new Error(warnings.join("\n"));
    return shipped(cwd, "out/app.cjs");
  },
};

/** A working directory with other packages of the same names. */
const elsewhere = folderWith(packagesSaying("decoy"));

async function outcomeOf([host, ...args], closesPipe) {
  const env = { ...process.env, MATRIX: "set", ORI_WORKERS: "2", NO_COLOR: "1", FORCE_COLOR: undefined };
  const child = spawn(host, args, { cwd: elsewhere, env, stdio: ["ignore", "pipe", "pipe"], timeout: 120_000 });
  const text = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].setEncoding("utf8").on("data", (piece) => {
      text[name] += piece;
      if (closesPipe && text.stdout.includes("\n")) child.stdout.destroy();
    });
  const [status] = await once(child, "close");
  return { ...text, status, stdout: closesPipe ? text.stdout.replace(/\n.*/s, "\n") : text.stdout };
}

/** What each case did that it should not, by its name. `host` is a command with its flags. */
export async function faultsOf(way, host = [process.execPath]) {
  const faults = {};
  for (const { files, cases } of PROGRAMS) {
    const args = await WAYS[way](projectWith(files), host);
    for (const [name, { stdout = "", stderr = /^$/, status = 0, closesPipe }] of Object.entries(cases)) {
      const found = await outcomeOf([...host, ...args, name], closesPipe);
      if (found.stdout !== stdout || found.status !== status || !stderr.test(found.stderr))
        faults[name] = { ...found, stderr: found.stderr.slice(0, 600) };
    }
  }
  return faults;
}
