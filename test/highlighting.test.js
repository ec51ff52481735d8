// The TextMate grammar, run by the engine that VS Code uses.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";
import { root } from "./support/programs.js";

const read = (path) => readFileSync(join(root, path), "utf8");

await oniguruma.loadWASM(readFileSync(createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm")));
const grammar = await new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async () => JSON.parse(read("editors/vscode/syntaxes/ori.tmLanguage.json")),
}).loadGrammar("source.ori");

/** Each token's text and innermost scope, and how many constructs are left open. */
function tokenize(text) {
  const tokens = [];
  let stack = textmate.INITIAL;
  for (const line of text.split("\n")) {
    const result = grammar.tokenizeLine(line, stack);
    for (const { startIndex, endIndex, scopes } of result.tokens)
      tokens.push([line.slice(startIndex, endIndex), scopes.at(-1)]);
    stack = result.ruleStack;
  }
  return { tokens, open: stack.depth - 1 };
}

const CASES = {
  "pub @area<T> (self, by: int) -> Option<T> uses Http": {
    pub: "storage.modifier",
    "@area": "entity.name.function",
    self: "variable.language",
    by: "variable.parameter",
    int: "support.type",
    Option: "entity.name.type",
    uses: "storage.modifier",
  },
  "#derive(Eq) type P = { type: str } // it's `open": {
    "#derive": "storage.modifier.attribute",
    "// it's `open": "comment",
  },
  "@checks tests @area () -> void = xs[# - 1].match(f(int(2)))": {
    tests: "storage.modifier",
    "#": "keyword.operator",
    match: "entity.name.function.member",
    f: "entity.name.function.call",
    int: "entity.name.function.call",
  },
  "let $wait = [1.5e3, 0xFF, 100ms, 4kb, pair.0, 1..=n by 2]": {
    $wait: "variable.other.constant",
    "1.5e3": "constant.numeric",
    "0xFF": "constant.numeric",
    "100ms": "constant.numeric",
    "4kb": "constant.numeric",
    0: "variable.other.property",
    "..=": "keyword.operator",
    n: "variable.other",
    by: "keyword.operator.word",
  },
  '"a\\n // b" + r"\\d\\" + \'"\' + x': {
    "\\n": "constant.character.escape",
    " // b": "string.quoted.double",
    'r"\\d\\"': "string.quoted.double.raw",
    "'\"'": "string.quoted.single",
    x: "variable.other",
  },
  "`{{a}} {f(key: { 1 }):>8.2}\nnext {`in{n}`}` + end": {
    "{{": "constant.character.escape",
    key: "variable.parameter",
    1: "constant.numeric",
    ":>8.2": "constant.other.placeholder",
    "next ": "string.template",
    in: "string.template",
    n: "variable.other",
    end: "variable.other",
  },
  "use std.net.http { get }\nfor:rows x in xs do break:rows; let tests = iffy": {
    "std.net.http": "entity.name.namespace",
    ":rows": "entity.name.label",
    break: "keyword.control",
    tests: "variable.other",
    iffy: "variable.other",
  },
};

test("each kind of token has its scope", () => {
  for (const [source, expected] of Object.entries(CASES)) {
    const { tokens, open } = tokenize(source);
    assert.is(open, 0, source);
    for (const [text, scope] of Object.entries(expected)) {
      const found = tokens.find(([token]) => token === text)?.[1];
      assert.ok(found?.startsWith(`${scope}.`), `${text} is ${found} in ${source}`);
    }
  }
});

test("every reserved word of the grammar is a keyword", () => {
  const words = /^ {2}reserved\b([^~]*)/m.exec(read("grammar/ori.ohm"))[1].match(/\w+/g);
  assert.ok(words.length > 20);
  for (const word of words)
    assert.match(tokenize(word).tokens[0][1], /^(?:keyword|storage|constant\.language)\./, word);
});

test("no string or brace of a real program is left open", () => {
  const names = readdirSync(join(root, "fixtures/pitfalls")).filter((name) => name.endsWith(".ori"));
  assert.ok(names.length > 0);
  for (const name of names) assert.is(tokenize(read(`fixtures/pitfalls/${name}`)).open, 0, name);
});

test.run();
