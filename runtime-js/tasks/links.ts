/** What the pool needs of a host's threads. node-threads.ts and web-threads.ts each give it. */
import type { Letter } from "./mail.ts";

/** What a worker runs: the text that a bundle carries, or else a module. */
export type Script = Readonly<{ source: string } | { url: string }>;

/** A worker, as the pool sees it. */
export interface Child {
  post(letter: Letter): void;
  stop(): void;
  /** Whether it keeps the process alive. */
  ref(): void;
  unref(): void;
}

export interface ChildEvents {
  hear(letter: Letter): void;
  /** `how` completes "the task's thread ...". */
  end(how: string, isOutOfMemory: boolean): void;
}

/** The pool, as a worker sees it. */
export interface Parent {
  /** Whether the host calls `onIdle` when the worker's event loop is empty. */
  readonly noticesIdle: boolean;
  post(letter: Letter): void;
  listen(hear: (letter: Letter) => void, onIdle: () => void): void;
  /** The text that `console.log` would show, where a console shows only text. */
  format?(...parts: unknown[]): string;
  divertStreams?(write: (stream: "stdout" | "stderr", bytes: Uint8Array) => void): void;
}
