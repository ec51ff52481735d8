// A client of `ori2js lsp --stdio`.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

const cli = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const PATIENCE = 60_000;

export class Client {
  /** The last diagnostics that were sent, by URI. */
  published = new Map();
  /** What the server logged as errors. */
  failures = [];
  documents = new Map();
  #listeners = new Set();

  static async start({ rootUri = null, nodeFlags = [], args = [], stdio = [] } = {}) {
    const client = new Client();
    const options = { stdio: ["pipe", "pipe", "inherit", ...stdio] };
    client.process = spawn(process.execPath, [...nodeFlags, cli, "lsp", "--stdio", ...args], options);
    const { stdin, stdout } = client.process;
    client.connection = createMessageConnection(new StreamMessageReader(stdout), new StreamMessageWriter(stdin));
    client.connection.onClose(() => client.connection.dispose());
    client.connection.onNotification(
      "window/logMessage",
      ({ type, message }) => type === 1 && client.failures.push(message),
    );
    client.connection.onNotification("textDocument/publishDiagnostics", (params) => {
      client.published.set(params.uri, params);
      for (const listener of client.#listeners) listener();
    });
    client.connection.listen();
    const capabilities = { textDocument: { documentSymbol: { hierarchicalDocumentSymbolSupport: true } } };
    client.initialized = await client.request("initialize", { processId: process.pid, rootUri, capabilities });
    client.notify("initialized", {});
    return client;
  }

  request(method, ...params) {
    return this.connection.sendRequest(method, ...params);
  }

  notify(method, params) {
    void this.connection.sendNotification(method, params);
  }

  open(uri, text) {
    this.documents.set(uri, TextDocument.create(uri, "ori", 1, text));
    this.notify("textDocument/didOpen", { textDocument: { uri, languageId: "ori", version: 1, text } });
  }

  /** Replaces the text between two offsets. */
  edit(uri, start, end, text) {
    const document = this.documents.get(uri);
    const contentChanges = [{ range: { start: document.positionAt(start), end: document.positionAt(end) }, text }];
    TextDocument.update(document, contentChanges, document.version + 1);
    this.notify("textDocument/didChange", { textDocument: { uri, version: document.version }, contentChanges });
  }

  replace(uri, before, after) {
    const at = this.documents.get(uri).getText().indexOf(before);
    if (at < 0) throw new Error(`there is no ${before} in ${uri}`);
    this.edit(uri, at, at + before.length, after);
  }

  close(uri) {
    this.documents.delete(uri);
    this.notify("textDocument/didClose", { textDocument: { uri } });
  }

  /** Waits for diagnostics of the file's present text that pass the test. */
  diagnostics(uri, test = () => true) {
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => reject(new Error(`no such diagnostics came; the last were ${JSON.stringify(this.published.get(uri))}`)),
        PATIENCE,
      );
      const look = () => {
        const last = this.published.get(uri);
        if (!last || last.version !== this.documents.get(uri)?.version || !test(last.diagnostics)) return;
        this.#listeners.delete(look);
        clearTimeout(timer);
        resolve(last.diagnostics);
      };
      this.#listeners.add(look);
      look();
    });
  }

  /** Gives the exit code. */
  async stop() {
    const ended = once(this.process, "exit");
    await this.request("shutdown");
    this.notify("exit");
    return (await ended)[0];
  }
}
