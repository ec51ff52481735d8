// The one place where the runtime asks where it is. The bundler plugins replace this module.

/** Undefined if some other bundler has merged this module into an application, which a worker must never run. */
export function workerUrl(): string | undefined {
  const own: string | undefined = import.meta.url;
  const sibling = "./worker.mjs";
  return own?.endsWith("/location.mjs") ? new URL(sibling, own).href : undefined;
}
