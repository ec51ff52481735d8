// The one place where the runtime asks where it is. The bundler plugins replace this module.

declare const __webpack_require__: unknown;

/** Undefined if some other bundler has merged this module into an application, which a worker must never run. */
export function workerUrl(): string | undefined {
  // webpack writes the path of the build for `import.meta.url`. What lies there later may be other code, or none.
  if (typeof __webpack_require__ === "function") return undefined;
  const own: string | undefined = import.meta.url;
  const sibling = "./worker.mjs";
  return own?.endsWith("/location.mjs") ? new URL(sibling, own).href : undefined;
}
