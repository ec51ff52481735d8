/**
 * Stands in for the class that Babel's generator reports each token's position to. Babel's own makes several
 * objects for every token, only to find that most of them are at the position of the token before.
 */
import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";

function placeIn(table: Map<string, number>, key: string): number {
  return table.get(key) ?? table.set(key, table.size).size - 1;
}

export default class MapRecorder {
  private readonly mappings: SourceMapSegment[][] = [];
  private readonly sources = new Map<string, number>();
  private readonly names = new Map<string, number>();

  /** Lines are counted from 1. With no `line`, the code from here on comes from no source. */
  mark(
    generated: Readonly<{ line: number; column: number }>,
    line?: number,
    column = 0,
    name?: string,
    _namePosition?: unknown,
    filename = "",
  ): void {
    while (this.mappings.length < generated.line) this.mappings.push([]);
    const row = this.mappings[generated.line - 1];
    const last = row.length > 0 ? row[row.length - 1] : undefined;
    if (line === undefined) {
      if (last && last.length > 1) row.push([generated.column]);
      return;
    }
    const source = placeIn(this.sources, filename);
    if (name !== undefined) row.push([generated.column, source, line - 1, column, placeIn(this.names, name)]);
    else if (last?.length !== 4 || last[3] !== column || last[2] !== line - 1 || last[1] !== source)
      row.push([generated.column, source, line - 1, column]);
  }

  getDecoded(): { sources: string[]; names: string[]; mappings: SourceMapSegment[][] } {
    return { sources: [...this.sources.keys()], names: [...this.names.keys()], mappings: this.mappings };
  }
}
