import { PROBLEMS, type Problem } from "./codes.ts";
import { positionOf, type Span } from "./source.ts";

export type Severity = "error" | "warning";

/** Another place that explains a diagnostic. */
export interface Note {
  readonly span: Span;
  readonly message: string;
}

export interface Diagnostic {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly span: Span;
  readonly help: string;
  readonly note?: Note;
  /** The compiler's own, for an internal error. */
  readonly stack?: string;
}

export interface Details {
  readonly help?: string;
  readonly note?: Note;
  /** The program breaks a rule, but may still run as it is meant to. The error is then only a warning. */
  readonly tolerated?: boolean;
}

export type Report = (problem: Problem, span: Span, message: string, details?: Details) => void;

export function diagnostic(problem: Problem, span: Span, message: string, details: Details = {}): Diagnostic {
  const [code, hint] = PROBLEMS[problem];
  const severity = code.startsWith("W") || details.tolerated ? "warning" : "error";
  return { severity, code, message, span, help: details.help ?? hint, note: details.note };
}

export function isError(found: { readonly severity: Severity }): boolean {
  return found.severity === "error";
}

/** In reading order, without the repeats that checking a generic lambda at several types gives. */
export function sortDiagnostics(all: readonly Diagnostic[]): Diagnostic[] {
  const distinct = new Map(all.map((one) => [`${one.span.file.path}\0${one.span.start}\0${one.message}`, one]));
  return [...distinct.values()].sort((a, b) => {
    if (a.span.file.path === b.span.file.path) return a.span.start - b.span.start;
    return a.span.file.path < b.span.file.path ? -1 : 1;
  });
}

/** The shape that `check --format json` prints. Lines and columns count from 1. */
export interface LocatedDiagnostic {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly help: string;
}

export function locate({ span, severity, code, message, help }: Diagnostic): LocatedDiagnostic {
  const { line, column } = positionOf(span.file, span.start);
  const end = positionOf(span.file, span.end);
  return {
    file: span.file.path,
    line,
    column,
    endLine: end.line,
    endColumn: end.column,
    severity,
    code,
    message,
    help,
  };
}
