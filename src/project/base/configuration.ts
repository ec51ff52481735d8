import type { Configuration } from "../../resolve/index.ts";

const SYSTEMS: Readonly<Record<string, string>> = { darwin: "macos", win32: "windows" };
const ARCHITECTURES: Readonly<Record<string, string>> = { x64: "x86_64", arm64: "aarch64", ia32: "x86" };

/** What `#target` and `#cfg` see: this machine in a debug build, unless told otherwise. */
export function configurationFor(given: Partial<Omit<Configuration, "family">> = {}): Configuration {
  const os = given.os ?? SYSTEMS[process.platform] ?? process.platform;
  const arch = given.arch ?? ARCHITECTURES[process.arch] ?? process.arch;
  const family = arch.startsWith("wasm") ? "wasm" : os === "windows" ? "windows" : "unix";
  return { os, arch, family, debug: given.debug ?? true, features: given.features ?? [], int: given.int };
}
