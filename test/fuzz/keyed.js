// Maps and sets against lists of entries. Each step changes the current version, keeps it, or goes back to a kept one.
import fc from "fast-check";
import { fuzzerOfCalls, ints } from "./calls.js";
import { compare, Data, Keyed, optional, Tuple } from "./values.js";

const declarations = `#derive(Eq) pub type Clash = { n: int }
impl Clash: Hashable { @hash (self) -> int = self.n % 2 }`;

const small = fc.bigInt(0n, 4n);
const KEYS = {
  int: ints,
  str: fc.constantFrom("", "0", "a", "__proto__", "size", "😀"),
  "[int]": fc.array(small, { maxLength: 2 }),
  "(int, bool)": fc.tuple(ints, fc.boolean()).map((items) => new Tuple(items)),
  "Option<int>": fc.option(small, { nil: undefined }).map(optional),
  Clash: small.map((n) => new Data("Clash", { n })),
};

const stepsOf = (key) =>
  fc.array(key, { minLength: 1, maxLength: 6 }).chain((keys) => {
    const step = fc.tuple(small, fc.constantFrom(...keys), fc.bigInt(0n, 9n)).map((items) => new Tuple(items));
    return fc.array(step, { maxLength: 30, size: "max" });
  });

const body = (type, empty, insert, look) => `{
  let now: ${type} = ${empty};
  let kept = [now];
  for (action, key, n) in steps do match action {
    0 | 1 -> ${insert},
    2 -> now = now.remove(key),
    3 -> kept = kept.push(now),
    _ -> now = kept[n % kept.len()],
  };
  for one in kept.push(now) yield (one, one == now, for (_, key, _) in steps yield ${look})
}`;

const model = (isSet) => (steps) => {
  let now = new Keyed(isSet);
  const kept = [now];
  for (const [action, key, n] of steps.map(({ items }) => items)) {
    if (action < 2n) now = now.insert(key, isSet ? undefined : n);
    else if (action === 2n) now = now.remove(key);
    else if (action === 3n) kept.push(now);
    else now = kept[Number(n) % kept.length];
  }
  const look = (entry) => (isSet ? entry !== undefined : optional(entry?.[1]));
  return [...kept, now].map(
    (one) => new Tuple([one, compare(one, now) === 0, steps.map(({ items }) => look(one.find(items[1])))]),
  );
};

const rows = Object.keys(KEYS).flatMap((key) => {
  const [steps, map, set] = [`steps: [(int, ${key}, int)]`, `{${key}: int}`, `Set<${key}>`];
  return [
    [steps, `[(${map}, bool, [Option<int>])]`, body(map, "{}", "now[key] = n", "one[key]"), model(false)],
    [
      steps,
      `[(${set}, bool, [bool])]`,
      body(set, "Set.new()", "now = now.insert(key)", "one.contains(key)"),
      model(true),
    ],
  ];
});

const arbitraries = Object.fromEntries(
  Object.entries(KEYS).map(([type, key]) => [`[(int, ${type}, int)]`, stepsOf(key)]),
);

export default fuzzerOfCalls(rows, { arbitraries, declarations, runs: 500 });
