import { createRequire } from "node:module";

/**
 * Has V8 spend less on optimising the compiler, most of whose code has seconds to live. Flags hold for the whole
 * process, so this is only for commands that never run the user's program.
 */
export function tuneForCompiling(): void {
  // V8 complains of a flag that it does not know, so these are set only for the version they were measured on.
  if (!process.versions.v8.startsWith("11.")) return;
  const { setFlagsFromString }: typeof import("node:v8") = createRequire(import.meta.url)("node:v8");
  const flags = [
    "--always-sparkplug",
    "--no-lazy-feedback-allocation",
    "--interrupt-budget=400000",
    "--max-inlined-bytecode-size=0",
    "--semi-space-growth-factor=16",
  ];
  setFlagsFromString(flags.join(" "));
}
