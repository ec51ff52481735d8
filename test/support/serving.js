// Runs an Ori program that serves on the loopback address, and says where on its first line.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cli } from "./programs.js";

/** `action` gets the origin, and must make the program end. Gives how it ended. */
export async function whileServing(args, action) {
  const child = spawn(process.execPath, [cli, "run", ...args], { timeout: 120_000 });
  const ended = once(child, "close");
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (output[name] += chunk));
  try {
    await Promise.race([once(child.stdout, "data"), ended]);
    const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(output.stdout) ?? [];
    if (!origin) throw new Error(`the program is not serving:\n${output.stderr}`);
    await action(origin);
    const [status] = await ended;
    return { status, ...output };
  } finally {
    child.kill();
  }
}
