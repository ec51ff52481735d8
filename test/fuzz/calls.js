// Fuzzers that compile one program, both ways, and call its functions with random arguments.
import fc from "fast-check";
import { importText } from "../support/programs.js";
import { expectCall } from "./faults.js";
import { clamped, debug, EDGES, INT_MAX, INT_MIN, Panic, toJavaScript } from "./values.js";

export const ints = fc.oneof(
  fc.bigInt(-70n, 70n),
  fc.tuple(fc.constantFrom(...EDGES), fc.bigInt(-3n, 3n)).map(([edge, offset]) => clamped(edge + offset)),
  fc.tuple(fc.bigInt(INT_MIN, INT_MAX), fc.bigInt(0n, 63n)).map(([value, shift]) => value >> shift),
);

/**
 * A row is `[parameters, result type, body, model]`. `arbitraries` gives the values of each parameter's type,
 * and `declarations` is whatever else the bodies need.
 */
export function fuzzerOfCalls(rows, { arbitraries, declarations = "", runs }) {
  const functions = rows.map(([params, result, body, model], at) => {
    const types = params.split(/(?:^|, )\w+: /).slice(1);
    const args = fc.tuple(...types.map((type) => arbitraries[type]));
    return { name: `f${at}`, text: `pub @f${at} (${params}) -> ${result} = ${body};\n`, args, model };
  });
  const source = `${declarations}\n${functions.map(({ text }) => text).join("")}`;
  let builds;
  return {
    runs,
    cases: fc.oneof(...functions.map((one) => one.args.map((args) => ({ ...one, args })))),
    describe: ({ text }) => text,
    async check({ name, args, model }) {
      builds ??= [await importText(source, { optimize: false }), await importText(source)];
      const outcome = { printed: [] };
      try {
        outcome.value = toJavaScript(model(...args));
      } catch (thrown) {
        if (!(thrown instanceof Panic)) throw thrown;
        outcome.panic = thrown.message;
      }
      const call = { args, outcome, text: `${name}(${args.map(debug).join(", ")})` };
      for (const [at, build] of builds.entries())
        await expectCall(build[name], call, `${at ? "" : "un"}optimised ${name}`);
    },
  };
}
