// Every kind of request, at random positions of files that are cut short or have a hole in them.
// ORI_SEED and ORI_ROUNDS give another run.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import * as assert from "uvu/assert";
import { serverSuite } from "../support/lsp-projects.js";
import { root } from "../support/programs.js";

const { test, project } = serverSuite("language server, at random");

const REFUSED = -32803;
const seed = Number(process.env.ORI_SEED ?? 1);
const numRuns = Number(process.env.ORI_ROUNDS ?? 40);

const texts = readdirSync(join(root, "fixtures"), { recursive: true })
  .filter((name) => name.endsWith(".ori"))
  .sort()
  .map((name) => [name, readFileSync(join(root, "fixtures", name), "utf8")]);

const METHODS = [
  "hover",
  "definition",
  "references",
  "documentHighlight",
  "prepareRename",
  "rename",
  "completion",
  "signatureHelp",
  "documentSymbol",
  "inlayHint",
  "semanticTokens/full",
  "semanticTokens/range",
  "codeAction",
  "formatting",
];

const share = fc.noBias(fc.nat(1000)).map((number) => number / 1000);
const cases = fc.record({
  source: fc.noBias(fc.nat(texts.length - 1)),
  cut: share,
  hole: fc.constantFrom(Infinity, Infinity, 1, 12),
  places: fc.tuple(share, share),
});

test("no request fails", async () => {
  for (const { source, cut, hole, places } of fc.sample(cases, { seed, numRuns })) {
    const [name, whole] = texts[source];
    const at = Math.floor(cut * Math.min(whole.length, 3000));
    const text = whole.slice(0, at) + whole.slice(at + hole, 4000);
    const { client, uri, ask } = project(text);
    const document = client.documents.get(uri);
    const positions = [at, ...places.map((place) => Math.floor(place * at))].map((one) => document.positionAt(one));
    for (const position of [...positions, { line: 1e6, character: 1e6 }]) {
      const where = `${name}, cut at ${at} for ${hole}, at ${JSON.stringify(position)}`;
      const range = { start: position, end: position };
      const params = { position, range, newName: "renamed", context: { diagnostics: [], includeDeclaration: true } };
      for (const method of METHODS)
        await ask(method, params).catch(({ code, message }) =>
          assert.ok(code === REFUSED && /rename/i.test(method), `${method} of ${where}: ${message} ${client.failures}`),
        );
    }
    await client.request("workspace/symbol", { query: text.slice(at - 3, at) });
    await client.diagnostics(uri);
  }
});

test("nor does one about a file that the server has never heard of", async () => {
  const { ask, cursor } = project("");
  const params = { range: { start: cursor, end: cursor }, newName: "a", context: { diagnostics: [] } };
  for (const uri of ["file:///nowhere/a.ori", "odd:thing"])
    for (const method of METHODS) assert.not((await ask(method, { ...params, textDocument: { uri } }))?.length, method);
});

test.run();
