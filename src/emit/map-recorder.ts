/**
 * Stands in for the class that Babel's generator reports each token's position to. Babel's own makes several objects
 * for every token, and gives each identifier a segment only to repeat its name, which makes the map twice as large.
 */
import type { SourceMapSegment } from "@jridgewell/sourcemap-codec";

export default class MapRecorder {
  private readonly mappings: SourceMapSegment[][] = [];
  private readonly sources: string[] = [];

  /** Lines are counted from 1. With no `line`, the code from here on comes from no source. */
  mark(
    generated: Readonly<{ line: number; column: number }>,
    line?: number,
    column = 0,
    _name?: string,
    _namePosition?: unknown,
    filename = "",
  ): void {
    while (this.mappings.length < generated.line) this.mappings.push([]);
    const row = this.mappings[generated.line - 1];
    const last = row.length > 0 ? row[row.length - 1] : undefined;
    if (line === undefined) {
      if (last && last.length > 1) row.push([generated.column]);
    } else if (last?.length !== 4 || last[3] !== column || last[2] !== line - 1 || this.sources[last[1]] !== filename) {
      const known = this.sources.indexOf(filename);
      row.push([generated.column, known < 0 ? this.sources.push(filename) - 1 : known, line - 1, column]);
    }
  }

  getDecoded(): { sources: string[]; names: string[]; mappings: SourceMapSegment[][] } {
    return { sources: this.sources, names: [], mappings: this.mappings };
  }
}
