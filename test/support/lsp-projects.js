// Small projects for one language server to look at in turn. In a source, `‸` marks the cursor.
import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Client } from "./lsp.js";
import { folderWith } from "./programs.js";

const unmarked = (text) => text.replace("‸", "");

/** A suite, and a function that makes a project the server's only folder, and opens its first file or the one with the cursor. */
export function serverSuite(name) {
  const test = suite(name);
  let client;
  let removed = [];
  test.before(async () => {
    client = await Client.start();
  });
  test.after(async () => {
    assert.is(await client.stop(), 0);
  });
  test.after.each(() => assert.equal(client.failures.splice(0), []));

  const project = (sources) => {
    const files = Object.entries(typeof sources === "string" ? { "main.ori": sources } : sources);
    const folder = folderWith(Object.fromEntries(files.map(([path, text]) => [path, unmarked(text)])));
    const uriOf = (path) => pathToFileURL(join(folder, path)).href;
    const added = [{ uri: pathToFileURL(folder).href, name: "case" }];
    for (const uri of [...client.documents.keys()]) client.close(uri);
    client.notify("workspace/didChangeWorkspaceFolders", { event: { added, removed } });
    removed = added;
    const [path, text] = files.find(([, text]) => text.includes("‸")) ?? files[0];
    const uri = uriOf(path);
    client.open(uri, unmarked(text));
    const documentOf = (other) =>
      client.documents.get(other) ?? TextDocument.create(other, "ori", 0, readFileSync(fileURLToPath(other), "utf8"));
    const cursor = documentOf(uri).positionAt(Math.max(0, text.indexOf("‸")));
    const nameOf = (other) => relative(folder, fileURLToPath(other));
    return {
      client,
      folder,
      uri,
      uriOf,
      cursor,
      ask: (method, more) =>
        client.request(`textDocument/${method}`, { textDocument: { uri }, position: cursor, ...more }),
      /** "main.ori:3 width" */
      show: ({ uri: other, range }) =>
        `${nameOf(other).replace(/^\.\..*\/dist\//, "")}:${range.start.line + 1} ${documentOf(other).getText(range)}`.trim(),
      /** The texts that an edit changes, by path. */
      apply: ({ changes }) =>
        Object.fromEntries(
          Object.entries(changes).map(([other, edits]) => [
            nameOf(other),
            TextDocument.applyEdits(documentOf(other), edits),
          ]),
        ),
    };
  };
  return { test, project };
}
