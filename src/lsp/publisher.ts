/** Decides when diagnostics are worked out, and sends those that have changed. */
import { DiagnosticSeverity, type PublishDiagnosticsParams, type Diagnostic as Published } from "vscode-languageserver";
import { CompilerFailure, type Diagnostic, isError } from "../diagnostics/index.ts";
import type { Module } from "../resolve/index.ts";
import { bodyEditTo, diagnosticsAfter } from "./body-edits.ts";
import { isInstalled } from "./environment.ts";
import { rangeOf } from "./positions.ts";
import type { Program } from "./program.ts";
import { runSteps, type Steps } from "./steps.ts";
import type { Workspace } from "./workspace.ts";

/** A program of up to this many characters is checked whole at each keystroke. */
const SMALL = 40_000;
/** How long typing must pause, in milliseconds, before a larger one is: after an edit to a body, and after any other. */
const PAUSE = { body: 400, other: 60 };

export class Publisher {
  private readonly sent = new Map<string, Readonly<{ uri: string; content: string }>>();
  private readonly typedIn = new Set<string>();
  /** The files whose diagnostics may have changed since they were last worked out. */
  private readonly outdated = new Set<string>();
  private timer?: ReturnType<typeof setTimeout>;
  private passes = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly send: (params: PublishDiagnosticsParams) => void,
    private readonly log: (error: unknown) => void,
  ) {}

  /** Waits for the messages that came with this one, since they may hold further edits. */
  schedule(typedIn?: string): void {
    if (typedIn !== undefined) this.typedIn.add(typedIn);
    const pass = ++this.passes;
    clearTimeout(this.timer);
    void this.workspace.environment.pause().then(() => pass === this.passes && this.begin(pass));
  }

  private begin(pass: number): void {
    const paths = [...this.typedIn];
    this.typedIn.clear();
    const modules = this.workspace.settled?.ownModules ?? [];
    const isSmall = modules.reduce((size, { file }) => size + file.text.length, 0) <= SMALL;
    const checkAll = (): void => {
      runSteps(this.checkAll(), this.workspace.environment, () => pass !== this.passes).catch((error) => {
        if (error instanceof CompilerFailure) this.publish(error.diagnostic.span.file.path, [error.diagnostic]);
        else this.log(error);
      });
    };
    if (isSmall || paths.length === 0) checkAll();
    else this.timer = setTimeout(checkAll, paths.every((path) => this.checkBody(path)) ? PAUSE.body : PAUSE.other);
  }

  private checkBody(path: string): boolean {
    const { open, settled } = this.workspace;
    const file = open.get(path)?.file;
    const module = settled?.module(path);
    if (!file || !module || !settled) return false;
    try {
      const isUndone = module.file.text === file.text && this.workspace.edited.size <= 1;
      const edit = isUndone ? undefined : bodyEditTo(this.workspace, file);
      const found = isUndone ? settled.checkAlone(module) : edit && diagnosticsAfter(edit);
      if (found) this.publish(path, found);
      return found !== undefined;
    } catch {
      // Checking the whole module will meet the same failure, and report it where it arose.
      return false;
    }
  }

  private *checkAll(): Steps<void> {
    const { workspace } = this;
    const { open, edited, isRearranged, settled } = workspace;
    const program = workspace.current();
    yield;
    // An import that fails leaves no edge in the graph to follow.
    const hasFaults = (module: Module | undefined): boolean => !module || module.diagnostics.length > 0;
    const affected = program.withImporters(
      (module) =>
        isRearranged ||
        edited.has(module.file.path) ||
        hasFaults(module) ||
        hasFaults(settled?.module(module.file.path)),
    );
    for (const { file } of affected) this.outdated.add(file.path);
    const shown = new Set(workspace.paths);
    const isShown = (path: string): boolean => shown.has(path) || !isInstalled(path);
    for (const path of this.sent.keys()) {
      if (program.module(path) && isShown(path)) continue;
      this.publish(path, []);
      this.sent.delete(path);
    }
    const opened = [...edited, ...open.keys()].filter((path) => open.has(path));
    for (const path of opened) yield* this.checkFile(program, path);
    // Typing can go on against this program, though the other files may wait long for their turn.
    workspace.settle(program);
    for (const path of this.outdated) {
      if (isShown(path)) yield* this.checkFile(program, path);
      this.outdated.delete(path);
    }
  }

  private *checkFile(program: Program, path: string): Steps<void> {
    const module = program.module(path);
    if (module && !module.standardName) this.publish(path, yield* program.check(module));
  }

  private publish(path: string, found: readonly Diagnostic[]): void {
    const open = this.workspace.open.get(path);
    const earlier = this.sent.get(path);
    if (!open && !earlier && found.length === 0) return;
    const uri = open?.uri ?? earlier?.uri ?? this.workspace.uriOf(path);
    const diagnostics = found.map((one) => toProtocol(this.workspace, one));
    const params = { uri, version: open?.version, diagnostics };
    const content = JSON.stringify(params);
    if (content === earlier?.content) return;
    if (earlier && earlier.uri !== uri) this.send({ uri: earlier.uri, diagnostics: [] });
    this.sent.set(path, { uri, content });
    this.send(params);
  }
}

export function toProtocol(workspace: Workspace, one: Diagnostic): Published {
  const { span, code, message, help, note } = one;
  return {
    range: rangeOf(span),
    severity: isError(one) ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
    code,
    source: "ori2js",
    message: help ? `${message}\nhelp: ${help}` : message,
    relatedInformation: note && [
      { location: { uri: workspace.uriOf(note.span.file.path), range: rangeOf(note.span) }, message: note.message },
    ],
  };
}
