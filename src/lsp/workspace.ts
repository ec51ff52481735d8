/** The user's files: those that are open as the editor has them, and the rest as they are on disk. */
import { diagnostic, type SourceFile } from "../diagnostics/index.ts";
import { type Configuration, type Host, STANDARD_MODULES } from "../resolve/index.ts";
import { type ParsedFile, parse } from "../syntax/index.ts";
import type { Environment, Reading } from "./environment.ts";
import { Program } from "./program.ts";

export interface OpenFile {
  readonly uri: string;
  readonly version: number;
  readonly file: SourceFile;
}

export class Workspace {
  /** Rises with each change. */
  revision = 0;
  configuration: Configuration;
  readonly open = new Map<string, OpenFile>();
  /** The last program in which all the open files were checked. Edits to bodies are tried against it. */
  settled?: Program;
  /** The files that differ from those of `settled`. */
  readonly edited = new Set<string>();
  /** Whether, since `settled`, a file came or went, or anything else happened that may change any module's meaning. */
  isRearranged = true;

  private folders: readonly string[] = [];
  private listed: readonly string[] = [];
  private latest?: Program;
  private readonly disk = new Map<string, Reading | undefined>();
  private readonly parses = new Map<string, ParsedFile>();
  private readonly resolutions = new Map<string, Readonly<{ ask(): Resolution; answer: Resolution }>>();

  constructor(readonly environment: Environment) {
    this.configuration = environment.configuration;
  }

  uriOf(path: string): string {
    return this.open.get(path)?.uri ?? this.environment.uriOf(path);
  }

  get paths(): string[] {
    return [...new Set([...this.listed, ...this.open.keys()])];
  }

  configure(configuration: Configuration): void {
    this.configuration = configuration;
    this.rearrange();
  }

  changeFolders(added: readonly string[], removed: readonly string[]): void {
    this.folders = [...this.folders.filter((uri) => !removed.includes(uri)), ...added];
    this.rescan();
  }

  /** A byte order mark becomes a space, so that columns stay the editor's. */
  update(path: string, uri: string, version: number, written: string): void {
    const text = written.replace(/\r\n?/g, "\n").replace(/^\ufeff/, " ");
    const before = this.open.get(path)?.file.text ?? this.disk.get(path)?.text;
    const isNew = !this.open.has(path) && !this.latest?.module(path);
    this.open.set(path, { uri, version, file: { path, text } });
    if (isNew) this.rearrange();
    else if (text !== before) this.touch(path);
  }

  close(path: string): void {
    this.open.delete(path);
    this.disk.delete(path);
    this.parses.delete(path);
    this.listed = this.environment.list(this.folders);
    this.rearrange();
  }

  /** Looks at the disk again. Files are compared by their text, because a time stamp can miss a quick second edit. */
  rescan(): void {
    const listed = this.environment.list(this.folders);
    let isRearranged = listed.join("\0") !== this.listed.join("\0");
    this.listed = listed;
    for (const [path, before] of this.disk) {
      const now = this.environment.read(path);
      if (now?.text === before?.text && now?.fault?.offset === before?.fault?.offset) continue;
      this.disk.set(path, now);
      if (this.open.has(path)) continue;
      this.parses.delete(path);
      this.touch(path);
    }
    for (const { ask, answer } of this.resolutions.values())
      isRearranged ||= JSON.stringify(ask()) !== JSON.stringify(answer);
    if (isRearranged) this.rearrange();
  }

  /** All the files, as they are now. */
  current(): Program {
    this.latest ??= new Program(this.paths, this.host(), this.configuration);
    return this.latest;
  }

  /** The same, if it has been made already. */
  get ready(): Program | undefined {
    return this.latest;
  }

  /** Some files and their imports, perhaps with other texts or under another configuration. */
  suppose(paths: readonly string[], texts?: ReadonlyMap<string, string>, configuration = this.configuration): Program {
    return new Program(paths, this.host(texts), configuration);
  }

  settle(program: Program): void {
    this.settled = program;
    this.edited.clear();
    this.isRearranged = false;
    for (const kept of [this.disk, this.parses])
      for (const path of kept.keys()) if (!program.module(path)) kept.delete(path);
  }

  /** Undefined for a file that is neither open nor a part of the program. */
  file(path: string): SourceFile | undefined {
    const open = STANDARD_MODULES.includes(path) ? undefined : this.open.get(path);
    return open?.file ?? this.current().module(path)?.file;
  }

  parsed(path: string): ParsedFile {
    const reading = this.open.get(path)?.file ?? this.read(path);
    const known = this.parses.get(path);
    if (known && known.file.text === reading?.text) return known;
    const parsed = parseReading(path, reading);
    this.parses.set(path, parsed);
    return parsed;
  }

  readonly resolve: Host["resolve"] = (importer, specifier) => {
    const key = `${importer}\0${specifier}`;
    const ask = (): Resolution => this.environment.resolve(importer, specifier, (path) => this.open.has(path));
    const answer = this.resolutions.get(key)?.answer ?? ask();
    this.resolutions.set(key, { ask, answer });
    return answer;
  };

  private host(texts?: ReadonlyMap<string, string>): Host {
    const load = (path: string): ParsedFile => {
      const text = texts?.get(path);
      return text === undefined ? this.parsed(path) : parse({ path, text }, { thorough: false });
    };
    return { resolve: this.resolve, load };
  }

  private read(path: string): Reading | undefined {
    if (!this.disk.has(path)) this.disk.set(path, this.environment.read(path));
    return this.disk.get(path);
  }

  private touch(path: string): void {
    this.revision++;
    this.latest = undefined;
    this.edited.add(path);
  }

  private rearrange(): void {
    this.revision++;
    this.latest = undefined;
    this.isRearranged = true;
    this.resolutions.clear();
  }
}

type Resolution = ReturnType<Host["resolve"]>;

function parseReading(path: string, reading: Reading | undefined): ParsedFile {
  const file = { path, text: reading?.text ?? "" };
  const fault = reading ? reading.fault : { offset: 0, message: "cannot read this file" };
  if (!fault) return parse(file);
  const span = { file, start: fault.offset, end: fault.offset };
  return { ...parse({ path, text: "" }), file, diagnostics: [diagnostic("unreadableFile", span, fault.message)] };
}
