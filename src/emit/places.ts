/** Where each node came from, for the source map. */
import type * as t from "@babel/types";
import { lineIndex, lineStarts, type SourceFile, type Span } from "../diagnostics/index.ts";
import { operandsOf, type Statement, type Value, valuesOf } from "../lower/index.ts";
import type { Module } from "../resolve/index.ts";
import type { EmitOptions } from "./links.ts";
import type { Source } from "./print.ts";

/** A statement that lowering made stands where its first value does. */
export function spanOf(statement: Statement): Span | undefined {
  if (statement.span) return statement.span;
  let value: Value | undefined = valuesOf(statement)[0];
  while (value && !value.span) value = operandsOf(value)[0];
  return value?.span;
}

export class Places {
  /** Empty when no map is made. */
  readonly sources: Source[] = [];
  /** Each file's place in `sources`. The standard library has none: its code counts as the caller's. */
  private readonly numbers = new Map<SourceFile, string | undefined>();

  constructor(
    private readonly module: Module,
    private readonly options: EmitOptions,
  ) {
    const path = options.sourcePath(module);
    if (path !== undefined) this.sources.push({ file: module.file, path });
    this.numbers.set(module.file, "0");
  }

  /** What follows the node belongs to `outer` again. */
  locationOf(span: Span | undefined, outer?: t.SourceLocation): t.SourceLocation | undefined {
    const filename = span && this.numberOf(span.file);
    if (!span || filename === undefined) return undefined;
    const line = lineIndex(span.file, span.start);
    const start = { line: line + 1, column: span.start - lineStarts(span.file)[line], index: span.start };
    return { start, end: outer?.filename === filename ? outer.start : start, filename, identifierName: undefined };
  }

  locate<Node extends t.Node>(node: Node, span: Span | undefined): Node {
    node.loc = this.locationOf(span) ?? node.loc;
    return node;
  }

  /** Babel carries the last position on into a node that has none. A position with no line stops that. */
  nowhere<Node extends t.Node>(node: Node): Node {
    const start = {} as t.SourceLocation["start"];
    node.loc = { start, end: start, filename: "", identifierName: undefined };
    return node;
  }

  /** Whether an empty line, and at most comments, stand above the line where the span starts. */
  followsGap(span: Span | undefined): boolean {
    if (span?.file !== this.module.file) return false;
    const starts = lineStarts(span.file);
    for (let line = lineIndex(span.file, span.start) - 1; line >= 0; line--) {
      const text = span.file.text.slice(starts[line], starts[line + 1]).trimStart();
      if (!text.startsWith("//")) return text === "";
    }
    return false;
  }

  /** Code that was inlined from another module keeps its place there. */
  private numberOf(file: SourceFile): string | undefined {
    if (!this.numbers.has(file)) {
      const other = this.options.checker.graph.modules.find((one) => one.file === file && !one.standardName);
      const path = other && this.sources.length > 0 ? this.options.sourcePath(other) : undefined;
      this.numbers.set(file, path === undefined ? undefined : `${this.sources.push({ file, path }) - 1}`);
    }
    return this.numbers.get(file);
  }
}
