// The two examples that show the library at work: a command-line tool and a service.
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { folderWith, node, ori2js, root } from "../support/programs.js";
import { whileServing } from "../support/serving.js";

test("grep searches files, directories and its input", () => {
  const cwd = folderWith({ "a.txt": "Alpha 1\nbeta\nALPHA 22\n", "deep/er/b.txt": "alpha 😀\r\n" });
  assert.is(ori2js(["build", join(root, "examples/grep/main.ori"), "--bundle", "--out-dir", "out"], { cwd }).status, 0);
  const grep = (args, input) => Object.values(node(["out/main.mjs", ...args], { cwd, input }));
  assert.equal(grep(["-in", "^alpha", "a.txt"]), [0, "1:Alpha 1\n3:ALPHA 22\n", ""]);
  assert.equal(grep(["-o", " .$", "deep", "absent", "a.txt"]), [
    2,
    `${join("deep/er/b.txt")}: 😀\na.txt: 1\n`,
    "grep: absent: no such file or directory\n",
  ]);
  assert.equal(grep(["-vc", "--max-count=1", "a"], "a\nb\nc\n"), [0, "1\n", ""]);
  assert.equal(grep(["gamma", "a.txt"]), [1, "", ""]);
  const advice = "\nTry 'grep --help' for more information.\n";
  assert.equal(grep(["a("]), [2, "", `grep: invalid pattern at position 1: unterminated group${advice}`]);
  const [status, help] = grep(["--help"]);
  assert.equal([status, help.split("\n")[0]], [0, "Usage: grep [OPTIONS] PATTERN [PATH...]"]);
});

test("notes keeps its state between requests, and stops when it is told to", async () => {
  const args = [join(root, "examples/notes/main.ori"), "--", "--listen", "127.0.0.1:0"];
  const { status, stdout, stderr } = await whileServing(args, async (origin) => {
    const ask = async (method, path, body) => {
      const response = await fetch(origin + path, { method, body: body && JSON.stringify(body) });
      return [response.status, response.status === 204 ? undefined : await response.json()];
    };
    const made = await Promise.all(["a", "b", "c"].map((text) => ask("POST", "/notes", { text })));
    assert.equal(made.map(([, { id }]) => id).sort(), [1, 2, 3]);
    const note = { id: 2, text: "é😀", tags: ["to do"] };
    assert.equal(await ask("PUT", "/notes/2", note), [200, note]);
    assert.equal(await ask("GET", "/notes?tag=to+do"), [200, [note]]);
    assert.equal(await ask("POST", "/notes", { text: 1 }), [400, { error: ".text: expected a string, found 1" }]);
    assert.equal(await ask("DELETE", "/notes/1"), [204, undefined]);
    assert.equal(await ask("GET", "/notes/1"), [404, { error: "not found" }]);
    await ask("POST", "/stop");
  });
  assert.equal([status, stdout.split("\n")[1], stderr], [0, "stopped with 2 notes", ""]);
});

test.run();
