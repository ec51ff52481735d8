import type { Options } from "./options.js";

export type { Options };

/** A plugin for Vite, Rollup or Rolldown. It names none of their types, so that none of them need be installed. */
export interface Plugin {
  readonly name: string;
}

/** Lets Vite or Rollup import `.ori` files: `plugins: [ori()]`. */
export default function ori(options?: Options): Plugin;
