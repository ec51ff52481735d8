import { runtimeText } from "../base/runtime-files.ts";

/** A module of the runtime. `import.meta` has no meaning in a bundle, nor have Node's process and threads in a browser. */
export function bundledRuntime(name: string, isBrowser: boolean): string {
  const text = runtimeText(isBrowser && name === "node-threads" ? "web-threads" : name);
  if (name !== "location" && !(isBrowser && name === "node-process")) return text;
  // Each function of these modules gives `undefined` for what the platform lacks.
  const exported = /^export \{([^}]*)\}/m.exec(text)?.[1].match(/\w+/g) ?? [];
  return exported.map((one) => `export function ${one}() {}\n`).join("");
}
