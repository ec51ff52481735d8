/** Joins the protocol to the features. */
import {
  type CancellationToken,
  CodeActionKind,
  type Connection,
  type DidChangeWorkspaceFoldersParams,
  type InitializeParams,
  type Location,
  LSPErrorCodes,
  type Position,
  ResponseError,
  type ServerCapabilities,
  TextDocumentSyncKind,
  TextDocuments,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import version from "#version";
import { CompilerFailure, isStackOverflow, type SourceFile, type Span } from "../diagnostics/index.ts";
import { format } from "../format/index.ts";
import type { Module } from "../resolve/index.ts";
import { complete } from "./completion.ts";
import type { Environment } from "./environment.ts";
import { quickFixes } from "./fixes/index.ts";
import { hover } from "./hover.ts";
import { inlayHints } from "./inlay-hints.ts";
import { definitions, references } from "./navigation.ts";
import { occurrencesAt, occurrencesIn } from "./occurrences.ts";
import { type Edit, editBetween, offsetAt, rangeOf, spanOf, textEdit } from "./positions.ts";
import type { Program } from "./program.ts";
import { Publisher, toProtocol } from "./publisher.ts";
import { Refusal, rename, renameSubject } from "./rename.ts";
import { LEGEND, semanticTokens } from "./semantic-tokens.ts";
import { signatureHelp } from "./signature-help.ts";
import { runSteps, type Steps } from "./steps.ts";
import { documentSymbols, flatSymbols, workspaceSymbols } from "./symbols.ts";
import { Workspace } from "./workspace.ts";

const CAPABILITIES: ServerCapabilities = {
  positionEncoding: "utf-16",
  textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  documentHighlightProvider: true,
  renameProvider: { prepareProvider: true },
  completionProvider: { triggerCharacters: ["."] },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  documentSymbolProvider: true,
  workspaceSymbolProvider: true,
  inlayHintProvider: true,
  documentFormattingProvider: true,
  semanticTokensProvider: { legend: LEGEND, full: true, range: true },
  codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix] },
  workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
};

interface InFile {
  readonly textDocument: Readonly<{ uri: string }>;
}

/** Starts listening. */
export function serve(connection: Connection, environment: Environment): void {
  const workspace = new Workspace(environment);
  const documents = new TextDocuments(TextDocument);
  const log = (error: unknown): void =>
    connection.console.error(error instanceof Error ? `${error.stack}` : String(error));
  const publisher = new Publisher(workspace, (params) => void connection.sendDiagnostics(params).catch(() => {}), log);
  let client: InitializeParams["capabilities"] = {};

  const rescan = (): void => {
    const { revision } = workspace;
    workspace.rescan();
    if (workspace.revision !== revision) publisher.schedule();
  };
  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities ?? {};
    workspace.changeFolders(workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []), []);
    return { capabilities: CAPABILITIES, serverInfo: { name: "ori2js", version } };
  });
  connection.onInitialized(() => {
    environment.onChange?.(rescan);
    connection.onNotification("workspace/didChangeWorkspaceFolders", ({ event }: DidChangeWorkspaceFoldersParams) => {
      workspace.changeFolders(
        event.added.map(({ uri }) => uri),
        event.removed.map(({ uri }) => uri),
      );
      publisher.schedule();
    });
    publisher.schedule();
  });
  connection.onDidChangeWatchedFiles(rescan);
  documents.onDidSave(rescan);
  documents.onDidChangeContent(({ document }) => {
    const path = environment.pathOf(document.uri);
    const wasOpen = workspace.open.has(path);
    workspace.update(path, document.uri, document.version, document.getText());
    publisher.schedule(wasOpen ? path : undefined);
  });
  documents.onDidClose(({ document }) => {
    workspace.close(environment.pathOf(document.uri));
    publisher.schedule();
  });

  /** A request that is long gives way to a cancellation, and to an edit that makes its answer wrong. */
  const inSteps =
    <Params, Result>(answer: (params: Params) => Steps<Result | null>) =>
    async (params: Params, token: CancellationToken): Promise<Result | null | ResponseError> => {
      const { revision } = workspace;
      try {
        const isUnwanted = (): boolean => token.isCancellationRequested || workspace.revision !== revision;
        const done = await runSteps(answer(params), environment, isUnwanted);
        if (done) return done.value;
        return token.isCancellationRequested
          ? new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.")
          : new ResponseError(LSPErrorCodes.ContentModified, "The files have changed.");
      } catch (error) {
        if (error instanceof Refusal) return new ResponseError(LSPErrorCodes.RequestFailed, error.message);
        // Code that is beyond the compiler's limits has a diagnostic that says so.
        if (error instanceof CompilerFailure || isStackOverflow(error)) return null;
        log(error);
        throw error;
      }
    };
  const atOnce = <Params, Result>(answer: (params: Params) => Result | null) =>
    // biome-ignore lint/correctness/useYield: it has one step
    inSteps(function* (params: Params) {
      return answer(params);
    });
  const moduleOf = ({ textDocument }: InFile): Module | undefined =>
    workspace.current().module(environment.pathOf(textDocument.uri));
  const inModule = <Params extends InFile, Result>(
    answer: (program: Program, module: Module, params: Params) => Result | null,
  ) =>
    atOnce((params: Params) => {
      const module = moduleOf(params);
      return module ? answer(workspace.current(), module, params) : null;
    });
  /** These do not wait for the program to be made again. */
  const whileTyping = <Result>(answer: (workspace: Workspace, file: SourceFile, offset: number) => Result | null) =>
    atOnce(({ textDocument, position }: InFile & Readonly<{ position: Position }>) => {
      const file = workspace.file(environment.pathOf(textDocument.uri));
      return file ? answer(workspace, file, offsetAt(file, position)) : null;
    });
  const locationOf = (span: Span): Location => ({ uri: workspace.uriOf(span.file.path), range: rangeOf(span) });
  const editsOf = (file: SourceFile, edits: readonly Edit[]): TextEdit[] => {
    const ending = documents.get(workspace.uriOf(file.path))?.getText().includes("\r\n") ? "\r\n" : "\n";
    return edits.map((edit) => textEdit(file, { ...edit, text: edit.text.replaceAll("\n", ending) }));
  };
  const workspaceEdit = (edits: ReadonlyMap<SourceFile, readonly Edit[]>): WorkspaceEdit => ({
    changes: Object.fromEntries([...edits].map(([file, made]) => [workspace.uriOf(file.path), editsOf(file, made)])),
  });

  connection.onHover(
    inModule((program, module, { position }) => hover(program, module, offsetAt(module.file, position))),
  );
  connection.onDefinition(
    inModule((program, module, { position }) =>
      definitions(program, module, offsetAt(module.file, position)).map(locationOf),
    ),
  );
  connection.onDocumentHighlight(
    inModule((program, module, { position }) => {
      const family = occurrencesAt(program, module, offsetAt(module.file, position)).at(-1)?.entity.family;
      return occurrencesIn(program, module).flatMap((one) =>
        one.entity.family === family ? [{ range: rangeOf(one) }] : [],
      );
    }),
  );
  connection.onReferences(
    inSteps(function* (params) {
      const file = moduleOf(params)?.file;
      const found = file ? yield* references(workspace, file.path, offsetAt(file, params.position)) : [];
      return found.filter(({ role }) => role !== "declaration" || params.context?.includeDeclaration).map(locationOf);
    }),
  );
  connection.onPrepareRename(
    inModule((_, { file }, { position }) => rangeOf(renameSubject(workspace, file.path, offsetAt(file, position)))),
  );
  connection.onRenameRequest(
    inSteps(function* (params) {
      const file = moduleOf(params)?.file;
      return file
        ? workspaceEdit(yield* rename(workspace, file.path, offsetAt(file, params.position), params.newName))
        : null;
    }),
  );
  connection.onCompletion(whileTyping(complete));
  connection.onSignatureHelp(whileTyping(signatureHelp));
  connection.onDocumentSymbol(
    inModule((_, module, { textDocument }) => {
      const symbols = documentSymbols(module);
      return client.textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport
        ? symbols
        : flatSymbols(textDocument.uri, symbols);
    }),
  );
  connection.onDocumentFormatting(
    atOnce(({ textDocument: { uri } }) => {
      const file = workspace.file(environment.pathOf(uri));
      // A file with a syntax error is left as it is, and its diagnostics say why.
      const text = file && format(file.text, file.path).text;
      if (!file || text === undefined) return null;
      return text === file.text ? [] : editsOf(file, [editBetween(file.text, text)]);
    }),
  );
  connection.onWorkspaceSymbol(atOnce(({ query }) => workspaceSymbols(workspace, query)));
  connection.languages.inlayHint.on(
    inModule((program, module, { range }) => inlayHints(program, module, spanOf(module.file, range))),
  );
  connection.languages.semanticTokens.on(inModule((program, module) => semanticTokens(program, module)));
  connection.languages.semanticTokens.onRange(
    inModule((program, module, { range }) => semanticTokens(program, module, spanOf(module.file, range))),
  );
  connection.onCodeAction(
    inSteps(function* (params) {
      const module = moduleOf(params);
      const isWanted = params.context?.only?.includes(CodeActionKind.QuickFix) ?? true;
      const fixes = module && isWanted ? yield* quickFixes(workspace, module, spanOf(module.file, params.range)) : [];
      return fixes.map(({ title, diagnostic, edits }) => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: [toProtocol(workspace, diagnostic)],
        isPreferred: fixes.length === 1,
        edit: workspaceEdit(edits),
      }));
    }),
  );

  documents.listen(connection);
  connection.listen();
}
