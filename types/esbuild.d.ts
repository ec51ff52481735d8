import type { Options } from "./options.js";

export type { Options };

/** An esbuild plugin. It names none of esbuild's types, so that it fits whichever version the project has. */
export interface Plugin {
  readonly name: string;
  setup(build: unknown): void;
}

/** Lets esbuild import `.ori` files: `plugins: [ori()]`. */
export default function ori(options?: Options): Plugin;
