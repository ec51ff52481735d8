// What `#derive(Serialize, Deserialize)` and `#json` refuse. What they accept is in fixtures/library.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyseText, renderAll } from "./support/programs.js";

const BOTH = "#derive(Serialize, Deserialize)";

const REFUSED = [
  [`${BOTH} type T = { #json(renam: "b") a: int }`, "renam", "did you mean `rename`?"],
  [`${BOTH} type T = { #json(flatten) a: int }`, "flatten", "has no option `flatten`"],
  [`${BOTH} type T = { #json(rename: 1) a: int }`, "rename", "takes a string literal"],
  [`${BOTH} type T = { #json(skip: false) a: int }`, "skip", "takes no value"],
  [`${BOTH} type T = { #json(skip) #json(skip) a: int }`, "skip", "given twice"],
  [`${BOTH} type T = { a: int, #json(rename: "a") b: int }`, "rename", "used twice in JSON"],
  [`${BOTH} type T = A | #json(rename: "A") B`, "rename", "used twice in JSON"],
  [`${BOTH} #json(tag: "kind") type T = A(kind: int) | B`, "kind", "used twice in JSON"],
  [`${BOTH} #json(tag: "kind") type T = A(int) | B`, "A", "need names"],
  [`${BOTH} #json(content: "data") type T = A | B`, "content", "needs a `tag`"],
  [`${BOTH} #json(tag: "kind") type T = { a: int }`, "tag", "on a struct or a newtype has no option"],
  [`${BOTH} type T = A(#json(skip) int) | B`, "skip", "on an unnamed field"],
  [`${BOTH} type T = { #json(default: "one") a: int }`, "Deserialize", "expected `int`"],
  ["type T = { #json(skip) a: int }", "#json(skip)", "has no effect"],
  ["type T = { #inline a: int }", "#inline", "cannot stand on a field"],
];

for (const [source, marked, words] of REFUSED) {
  test(source, () => {
    const { diagnostics } = analyseText(source);
    const shown = renderAll(diagnostics);
    assert.equal(
      diagnostics.map(({ span }) => source.slice(span.start, span.end)),
      [marked],
      shown,
    );
    assert.ok(shown.includes(words), shown);
  });
}

test.run();
