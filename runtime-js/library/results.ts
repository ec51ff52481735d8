import type { Result } from "../core.ts";

export function ok<T>(value: T): Result<T, never> {
  return { $tag: "Ok", value };
}

export function err<E>(error: E): Result<never, E> {
  return { $tag: "Err", error };
}

/** The `code` of one of Node's errors, such as "ENOENT". */
export function codeOf(error: unknown): string {
  return error instanceof Error && "code" in error ? String(error.code) : "";
}

/** Of "ENOENT: no such file or directory, open 'a.txt'", the words in the middle. */
export function reasonOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^E[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}
