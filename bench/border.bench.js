// A call over the border that passes only scalars, against a call of the same function from its own language.
import { mix } from "./border/host.mjs";
import { alternate, atMost, importOri, table } from "./harness.js";

const CALLS = 20_000_000;

export default async function run() {
  const ori = await importOri("border/calls.ori");
  const numbers = await importOri("border/calls.ori", ["--int", "number"]);
  // Each contender has a loop of its own, so that the engine sees one callee in it.
  const times = await alternate({
    "JavaScript to JavaScript"() {
      let total = 0;
      for (let at = 0; at < CALLS; at++) total = mix(total, at);
      return total;
    },
    "Ori to Ori": () => ori.call_own(CALLS),
    "an export"() {
      let total = 0;
      for (let at = 0; at < CALLS; at++) total = ori.mix(total, at);
      return total;
    },
    "an export, --int number"() {
      let total = 0;
      for (let at = 0; at < CALLS; at++) total = numbers.mix(total, at);
      return total;
    },
    "an extern": () => ori.call_plain(CALLS),
    "an extern, #convert": () => ori.call_converted(CALLS),
  });
  table(
    ["Call", "ns", "Over a direct call"],
    Object.entries(times).map(([name, time]) => [
      name,
      ((time * 1e6) / CALLS).toFixed(1),
      name.startsWith("an ")
        ? atMost(name, time / times[name.startsWith("an export") ? "Ori to Ori" : "JavaScript to JavaScript"], 2)
        : "",
    ]),
  );
}
