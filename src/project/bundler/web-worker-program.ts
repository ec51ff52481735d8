/** The script that a page's bundle carries for its Web Workers. */
import type { BuildOptions } from "esbuild";

/** What a page has and a worker lacks, as far as programs commonly call it. */
const PAGE_GLOBALS =
  `window document localStorage sessionStorage history screen alert confirm prompt open scrollTo scrollBy print
  requestAnimationFrame requestIdleCallback getComputedStyle getSelection matchMedia customElements speechSynthesis
  addEventListener removeEventListener dispatchEvent postMessage location innerWidth innerHeight devicePixelRatio
  DOMParser XMLSerializer Image Audio AudioContext HTMLElement Element MutationObserver ResizeObserver
  IntersectionObserver navigator.clipboard navigator.geolocation navigator.mediaDevices`.split(/\s+/);

/** esbuild puts a definition only where the name is really the global, and only in code that it keeps. */
const MARK = "$oriPage";
const META = "$oriMeta";

export function webWorkerOptions({ define }: BuildOptions): BuildOptions {
  const marked = PAGE_GLOBALS.flatMap((name) =>
    [name, `globalThis.${name}`].map((spelling) => [spelling, `${MARK}.${name}`]),
  );
  return {
    platform: "browser",
    // A module could wait at its top, and would miss the letters that came meanwhile.
    format: "iife",
    target: "es2022",
    define: { "import.meta": META, ...Object.fromEntries(marked), ...define },
  };
}

/** The fields of the `Program` that runs this script. `location` is an expression for the bundle's URL. */
export function webWorkerFields(script: string, location: string): string {
  const needsPage = script.includes(MARK);
  const start = `"use strict";${needsPage ? `const ${MARK}=globalThis;` : ""}`;
  const source = script.includes(META)
    ? `get source() { return ${JSON.stringify(`${start}const ${META}=`)} + JSON.stringify({ url: ${location} }) + ${JSON.stringify(`;${script}`)}; }`
    : `source: ${JSON.stringify(start + script)}`;
  return needsPage ? `needsPage: true, ${source}` : source;
}
