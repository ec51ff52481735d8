// The verifier sees it when a tree is unsound. `.ci/run` applies it to the fixtures, and the fuzzer to each program.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { analyseText } from "./support/programs.js";
import { verifyUnit } from "./verify/ir.js";
import { printBody, printDeclaration } from "./verify/print.js";
import { bodiesOf, eachUnit } from "./verify/programs.js";
import { verifyBody } from "./verify/typed.js";

const analysis = analyseText(`
@f (n: int) -> int = n
@g (x: int) -> () -> (int, int) = { let y = x + 1; () -> (f(y), f(2)) }`);
const [def, checked] = bodiesOf(analysis).at(-1);
const { statements, result: lambda } = checked.body;
let unit;
eachUnit(analysis, false, (one) => {
  unit = one;
});
const lowered = unit.declarations.find(({ global }) => global.name === "g");

function faultsOf(verify) {
  const messages = [];
  verify((_, message) => messages.push(message));
  return messages.join("\n");
}

test("each rule of the typed tree can fail", () => {
  const broken = (changes) =>
    faultsOf((fault) => verifyBody(def, { ...checked, body: { ...checked.body, ...changes } }, fault));
  const [binding] = statements;
  const withSum = (changes) => broken({ statements: [{ ...binding, value: { ...binding.value, ...changes } }] });
  const { callee } = binding.value;
  const unproved = callee.witnesses.map(({ predicate }) => ({ predicate }));
  assert.is(broken({}), "");
  assert.match(broken({ statements: [] }), "`y` is read where it is not declared");
  assert.match(broken({ statements: [binding, binding] }), "`y` is declared twice");
  assert.match(broken({ result: { ...lambda, frame: { captures: new Set() } } }), "not captured");
  assert.match(
    broken({ result: { ...lambda, body: { ...lambda.body, items: lambda.body.items.toReversed() } } }),
    "runs after",
  );
  assert.match(withSum({ kind: "deferred", cell: {} }), "deferred is left");
  assert.match(withSum({ type: { kind: "error" } }), "not settled");
  assert.match(withSum({ callee: { ...callee, witnesses: unproved } }), "no proof");
  assert.match(
    withSum({ callee: { ...callee, typeArgs: callee.typeArgs.map(() => lambda.type) } }),
    "another predicate",
  );
});

test("each rule of the IR can fail", () => {
  const broken = (...body) =>
    faultsOf((fault) =>
      verifyUnit(
        { ...unit, declarations: unit.declarations.map((one) => (one === lowered ? { ...one, body } : one)) },
        fault,
      ),
    );
  const [binding, end] = lowered.body;
  assert.is(broken(binding, end), "");
  assert.match(broken(end), "`y` is read where it is not declared");
  assert.match(broken(binding, binding, end), "declared twice");
  assert.match(broken(binding, { ...binding, kind: "assign" }, end), "which changes");
  assert.match(broken({ kind: "break", label: { name: "out" } }), "has no target");
  assert.match(
    broken({ kind: "evaluate", value: { kind: "unary", operator: "await", operand: binding.value } }),
    "outside an async",
  );
});

test("both trees print", () => {
  assert.match(
    printBody(def, checked),
    /^function g \(x\)\n {2}block .*\n {4}let y : void\n {6}call add \[int: Add.* by impl\] : int\n {8}local x : int\n/,
  );
  assert.match(printDeclaration(lowered), /^function g \(x\)\n {2}let y\n[\s\S]* {2}return\n {4}lambda \(\)\n/);
});

test.run();
