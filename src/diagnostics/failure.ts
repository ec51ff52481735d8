/** What stops the compiler in the middle of a declaration: a limit, or a fault of its own. */
import { type Diagnostic, diagnostic } from "./diagnostic.ts";
import type { Span } from "./source.ts";

/** Thrown by code that knows of a limit but not of the place in the source. */
export class LimitReached extends Error {}

export class CompilerFailure extends Error {
  readonly diagnostic: Diagnostic;

  constructor(cause: unknown, span: Span) {
    const found = explain(cause, span);
    super(found.message, { cause });
    this.diagnostic = found;
  }
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /call stack size|too much recursion/.test(error.message);
}

function explain(cause: unknown, span: Span): Diagnostic {
  if (cause instanceof LimitReached) return diagnostic("limit", span, cause.message);
  if (isStackOverflow(cause)) return diagnostic("limit", span, "this declaration is nested too deeply");
  const message = `internal error: ${cause instanceof Error ? cause.message : String(cause)}`;
  return { ...diagnostic("internal", span, message), stack: cause instanceof Error ? cause.stack : undefined };
}

/** Whatever `work` throws leaves as a `CompilerFailure`, placed at the innermost span that is known. */
export function workingOn<Result>(span: Span | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof CompilerFailure || !span ? error : new CompilerFailure(error, span);
  }
}
