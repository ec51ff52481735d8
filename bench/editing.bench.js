// How soon the language server answers in a project of 10,000 lines, beside a cold `check`, and whether its memory stays level.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Client } from "../test/support/lsp.js";
import { project } from "./compiling/project.js";
import { alternate, atMost, cli, execute, here, isSelected, median, scratch, table } from "./harness.js";

const SHAPES = {
  "20 files": [{}, "part10.ori"],
  "1 file": [{ modules: 1, sections: 200 }, "part0.ori"],
};
const KEYSTROKES = 40;
const EDITS = 1000;
const ms = (time) => `${time.toFixed(1)} ms`;

async function open([size, name]) {
  const folder = scratch();
  const files = project("ori", size);
  for (const [path, text] of Object.entries(files)) writeFileSync(join(folder, path), text);
  const nodeFlags = ["--expose-gc", "--import", pathToFileURL(join(here, "editing/heap.js")).href];
  const client = await Client.start({ rootUri: pathToFileURL(folder).href, nodeFlags, stdio: ["ipc"] });
  const uri = pathToFileURL(join(folder, name)).href;
  client.open(uri, files[name]);
  await client.diagnostics(uri);
  const at = files[name].indexOf("item.count >", files[name].length / 2) + "item.count".length;
  return { client, folder, uri, at };
}

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Types a letter and takes it back, so that an error comes and goes. */
async function keystroke({ client, uri, at }, number) {
  const isWrong = number % 2 === 0;
  client.edit(uri, at, at + (isWrong ? 0 : 1), isWrong ? "x" : "");
  await client.diagnostics(uri, (found) => found.some(({ severity }) => severity === 1) === isWrong);
}

/** Types a dot, and asks at once. */
async function completion({ client, uri, at }) {
  client.edit(uri, at, at, ".");
  const position = client.documents.get(uri).positionAt(at + 1);
  const items = await client.request("textDocument/completion", { textDocument: { uri }, position });
  if (!items.some(({ label }) => label === "abs")) throw new Error("completion lacks the methods of int");
}

async function latencies(name, shape) {
  const session = await open(shape);
  const { client, folder, uri, at } = session;
  const [keys, completions] = [[], []];
  for (let number = 0; number < KEYSTROKES; number++) {
    // Each is timed in a body that differs from the one last checked in full.
    if (number === 0) client.edit(uri, at, at, " ");
    keys.push(await timed(() => keystroke(session, number)));
  }
  for (let number = 0; number < KEYSTROKES; number++) {
    completions.push(await timed(() => completion(session)));
    client.edit(uri, at, at + 1, "");
    await client.diagnostics(uri);
  }
  await client.stop();
  const { cold } = await alternate({ cold: () => execute(process.execPath, [cli, "check", folder]) }, { rounds: 5 });
  const cells = Object.entries({ diagnostics: keys, completion: completions }).flatMap(([what, times]) => [
    ms(median(times)),
    atMost(`${what} in ${name}`, median(times) / cold, 0.05),
  ]);
  return [name, ms(cold), ...cells];
}

/** Every 20th edit is to a signature, after which the whole module and its importers are checked. */
async function memory() {
  const session = await open(SHAPES["20 files"]);
  const { client, uri } = session;
  const heap = async () => {
    client.process.send("heap");
    return (await once(client.process, "message"))[0] / 2 ** 20;
  };
  const sizes = [];
  for (let number = 0; number < EDITS; number++) {
    await keystroke(session, number);
    if (number % 20 !== 19) continue;
    client.replace(
      uri,
      ...(number % 40 === 19 ? ["@digits100 (0", "@digits100 (1"] : ["@digits100 (1", "@digits100 (0"]),
    );
    await client.diagnostics(uri);
    if (number === 199 || number === EDITS - 1) sizes.push(await heap());
  }
  await client.stop();
  const [early, late] = sizes;
  table(
    ["Heap after 200 edits", `After ${EDITS}`, "Ratio"],
    [[`${early.toFixed(1)} MB`, `${late.toFixed(1)} MB`, atMost("the server's heap", late / early, 1.1)]],
  );
}

export default async function run() {
  const rows = [];
  for (const [name, shape] of Object.entries(SHAPES)) if (isSelected(name)) rows.push(await latencies(name, shape));
  if (rows.length > 0) table(["10,000 lines in", "Cold check", "Diagnostics", "Ratio", "Completion", "Ratio"], rows);
  if (isSelected("memory")) await memory();
}
