// Fixtures with a few words changed: both matchers agree, and the compiler gives diagnostics or JavaScript that parses.
import { readFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { isError } from "../../dist/internals.js";
import { matchersDisagree, oriFilesUnder } from "../support/matchers.js";
import { analyseText, generateFlat, renderAll } from "../support/programs.js";
import { arbitraryOf } from "./dice.js";
import { bounded, Fault } from "./faults.js";

const TOKEN = /\/\/.*|"(?:[^"\\\n]|\\.)*"|\w+|\s+|->|\.\.[.=]?|[=!<>]=|\?\?|&&|\|\||./gsu;
const STRANGERS = [
  "{",
  "}",
  "(",
  ")",
  "[",
  "]",
  "`",
  '"',
  "'",
  "\\",
  "$",
  "#",
  "?",
  ";",
  ",",
  "_",
  "self",
  "Self",
  "Never",
  "void",
  "break",
  "continue",
  "()",
  "[]",
  "{}",
  "None",
  "é",
  "\u2028",
  "\0",
  'panic(msg: "")',
  "9223372036854775807",
];

/** Each file as its declarations, and each of those as its tokens. */
const files = oriFilesUnder("fixtures", "examples").map((path) =>
  readFileSync(path, "utf8")
    .split(/(?<=\n\n)(?=\S)/)
    .map((text) => text.match(TOKEN) ?? []),
);

const classOf = (token) =>
  [/^[a-z_]/, /^[A-Z]/, /^[\d"]/, /^\s/, /^[-+*/%<>=!&|^?]/, /^/].findIndex((one) => one.test(token));

function randomMutant(dice) {
  const file = dice.pick(files);
  const changed = dice.between(0, file.length - 1);
  const tokens = [...file[changed]];
  for (let left = dice.pick([1, 1, 1, 2, 4]); left > 0; left--) {
    const at = dice.pick([...tokens.keys()].filter((position) => !/^\s|^\/\//.test(tokens[position]))) ?? 0;
    // A word of the same class usually keeps the syntax sound, and so reaches the later phases.
    const alike = () => [
      dice.pick(
        (dice.chance(0.6) ? tokens : file.flat()).filter((one) => classOf(one) === classOf(tokens[at] ?? "")),
      ) ?? "",
    ];
    const edits = [
      alike,
      alike,
      alike,
      alike,
      () => [],
      () => [dice.pick(STRANGERS)],
      () => [dice.pick(STRANGERS), tokens[at] ?? ""],
      () => tokens.slice(at, at + 4),
    ];
    tokens.splice(at, 1, ...dice.pick(edits)());
  }
  const mutant = tokens.join("");
  return { mutant, others: file.toSpliced(changed, 1).map((one) => one.join("")) };
}

function* fewerDeclarations({ mutant, others }) {
  for (const at of others.keys()) yield { mutant, others: others.toSpliced(at, 1) };
}

const sourceOf = ({ mutant, others }) => [...others, mutant].join("\n");

function check(changed) {
  const disagreement = matchersDisagree({ path: "main.ori", text: changed.mutant });
  if (disagreement) throw new Fault("the matchers disagree", disagreement);
  const analysis = analyseText(sourceOf(changed));
  const text = renderAll(analysis.diagnostics);
  const internal = analysis.diagnostics.find(({ code }) => code === "E0004");
  if (internal) throw new Fault(internal.message, text);
  if (analysis.diagnostics.some(isError)) return;
  for (const optimize of [false, true]) {
    const generated = generateFlat(analysis, {
      optimize,
      testing: analysis.excused.length > 0 ? undefined : analysis.graph.entries[0],
    });
    for (const { code } of generated) transformSync(code, { format: "esm" });
  }
}

export default {
  runs: 50,
  cases: arbitraryOf(randomMutant, fewerDeclarations),
  describe: sourceOf,
  check: (changed) => bounded(() => check(changed)),
};
