import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import {
  CodeLens,
  commands,
  type DocumentSymbol,
  type ExtensionContext,
  languages,
  ProcessExecution,
  Task,
  TaskScope,
  type TextDocument,
  tasks,
  type Uri,
  window,
  workspace,
} from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const FILES = [
  { language: "ori", scheme: "file" },
  { language: "ori", scheme: "untitled" },
];

let client: LanguageClient | undefined;

interface Launch {
  readonly command: string;
  readonly args: string[];
  readonly env: Record<string, string>;
}

function installedAbove(folder: string): string | undefined {
  const script = join(folder, "node_modules/ori2js/dist/cli.js");
  if (existsSync(script)) return script;
  return dirname(folder) === folder ? undefined : installedAbove(dirname(folder));
}

/** The project's own ori2js comes first, so that the editor and the build agree. */
function ori2js(...words: string[]): Launch {
  const settings = workspace.getConfiguration("ori");
  const args = [...words, ...settings.get<string[]>("flags", [])];
  const open = workspace.textDocuments.filter(({ languageId, isUntitled }) => languageId === "ori" && !isUntitled);
  const roots = workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [];
  const given = settings.get<string>("path", "");
  const isRelative = /[\\/]/.test(given) && !isAbsolute(given) && roots.length > 0;
  const installed = [...roots, ...open.map(({ fileName }) => dirname(fileName))].map(installedAbove).find(Boolean);
  const command = (isRelative ? join(roots[0], given) : given) || installed || "ori2js";
  // A script runs on the editor's own Node.
  return command.endsWith(".js")
    ? { command: process.execPath, args: [command, ...args], env: { ELECTRON_RUN_AS_NODE: "1" } }
    : { command, args, env: {} };
}

async function restart(): Promise<void> {
  if (!workspace.isTrusted) return;
  await deactivate();
  const { command, args, env } = ori2js("lsp", "--stdio");
  // On Windows npm installs a command as a batch file, which only a shell can start.
  const options = { env: { ...process.env, ...env }, shell: process.platform === "win32" && command === "ori2js" };
  client = new LanguageClient("ori", "Ori", { command, args, options }, { documentSelector: FILES });
  await client.start().catch(() => {
    const advice = "Install ori2js in this project, or set `ori.path`; then run “Ori: Restart the Language Server”.";
    void window.showErrorMessage(`Could not start \`${[command, ...args].join(" ")}\`. ${advice}`);
  });
}

async function testsIn({ uri }: TextDocument): Promise<DocumentSymbol[]> {
  const symbols = await commands.executeCommand<DocumentSymbol[] | undefined>(
    "vscode.executeDocumentSymbolProvider",
    uri,
  );
  return symbols?.filter(({ detail }) => detail === "test") ?? [];
}

async function runTestUnderCursor(): Promise<void> {
  const editor = window.activeTextEditor;
  const line = editor?.selection.active.line ?? -1;
  const test =
    editor && (await testsIn(editor.document)).find(({ range }) => range.start.line <= line && line <= range.end.line);
  if (editor && test) await runTest(editor.document.uri, test.name);
  else void window.showInformationMessage("The cursor is not in a test.");
}

async function runTest(uri: Uri, name: string): Promise<void> {
  if (uri.scheme !== "file") return void window.showInformationMessage("Save this file to run its tests.");
  await workspace.saveAll(false);
  const folder = workspace.getWorkspaceFolder(uri);
  const { command, args, env } = ori2js("test", uri.fsPath, "--filter", name, "--exact", "--verbose");
  const execution = new ProcessExecution(command, args, { cwd: folder?.uri.fsPath ?? dirname(uri.fsPath), env });
  const task = new Task({ type: "ori", test: name }, folder ?? TaskScope.Workspace, name, "ori", execution, []);
  task.presentationOptions = { clear: true };
  await tasks.executeTask(task);
}

async function provideCodeLenses(document: TextDocument): Promise<CodeLens[]> {
  return (await testsIn(document)).map(
    ({ name, range }) =>
      new CodeLens(range, { title: "Run test", command: "ori.runNamedTest", arguments: [document.uri, name] }),
  );
}

export async function activate({ subscriptions }: ExtensionContext): Promise<void> {
  subscriptions.push(
    commands.registerCommand("ori.restart", restart),
    commands.registerCommand("ori.runTest", runTestUnderCursor),
    commands.registerCommand("ori.runNamedTest", runTest),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration("ori") && restart()),
  );
  await restart();
  // The lenses come from the server's outline, so they are asked for once it runs.
  subscriptions.push(languages.registerCodeLensProvider(FILES, { provideCodeLenses }));
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  // One that never started cannot be stopped.
  await running?.dispose().catch(() => {});
}
