// The runtime's lists, maps, sets and text against a model that copies, with reads and updates of old versions.
// The sizes pass those at which a list becomes a window, an array is left for another, and arrays give way to ropes.
import assert from "node:assert/strict";
import * as core from "../../dist/runtime/core.mjs";
import { arbitraryOf } from "./dice.js";

/** Keeps versions beside their models. A style says which version the next step starts from. */
function history(dice, first, steps, step, agree) {
  const kept = [first];
  let now = first;
  const style = dice.pick([0, 0.01, 0.1, 0.5, 1]);
  const thrownAway = dice.pick([0, 0, 0.3, 0.9]);
  for (let at = 0; at < steps; at++) {
    const base = dice.chance(style) ? dice.pick(kept) : now;
    const next = step(base, dice.pick(kept), at);
    if (!dice.chance(thrownAway)) now = next;
    if (dice.chance(0.2)) kept.push(next);
    if (dice.chance(0.01)) agree(dice.pick(kept));
  }
  for (const one of dice.shuffled(kept).slice(0, 40)) agree(one);
  agree(now);
}

function lists(dice) {
  const origin = Object.freeze(Array.from({ length: dice.pick([0, 15, 17, 130, 300, 1100]) }, (_, at) => -at - 1));
  const anywhere = (model) => dice.pick([0, model.length - 1, dice.between(0, Math.max(0, model.length - 1))]);
  const updates = [
    [4, ([list, model], value) => [core.listPush(list, value), [...model, value]]],
    [2, ([list, model], value) => [core.listConcat([value], list), [value, ...model]]],
    [2, ([list, model]) => [core.listSlice(list, 1), model.slice(1)]],
    [2, ([list, model]) => [core.listSlice(list, 0, model.length - 1), model.slice(0, -1)]],
    [
      6,
      ([list, model], value, at = anywhere(model)) =>
        model.length > 0 && [core.listSet(list, at, value), model.with(at, value)],
    ],
    [
      1,
      ([list, model], value, at = dice.between(0, model.length)) => [
        core.listInsert(list, at, value),
        model.toSpliced(at, 0, value),
      ],
    ],
    [
      1,
      ([list, model], _, at = anywhere(model)) =>
        model.length > 0 && [core.listRemove(list, at), model.toSpliced(at, 1)],
    ],
  ];
  const step = (base, other, value) => {
    const [list, model] = base;
    for (const [read, expected] of [base, other].slice(0, dice.between(0, 2))) {
      const at = anywhere(expected);
      assert.equal(core.listFind(read, at), expected[at]);
    }
    if (!dice.chance(0.01)) return dice.first(updates, base, value);
    const [start, end] = [dice.between(0, model.length >> 1), dice.between(model.length >> 1, model.length + 1)];
    if (dice.chance(0.4)) return [core.listSlice(list, start, end), model.slice(start, end)];
    if (dice.chance(0.5)) return [Object.freeze(core.native(list)), model];
    return model.length > 2000 ? base : [core.listConcat(list, other[0]), [...model, ...other[1]]];
  };
  history(dice, [origin, origin], 2500, step, ([list, model]) => {
    assert.deepEqual(dice.chance(0.2) ? core.native(list) : [...list], model);
  });
}

/** Keys are equal whatever their sign, and many share a hash. */
const UNSIGNED = { hash: ([n]) => Math.abs(n) % 23, equals: ([a], [b]) => Math.abs(a) === Math.abs(b) };

function keyed(dice) {
  const [isSet, keys] = [dice.chance(0.3), dice.pick([undefined, UNSIGNED])];
  const keyFor = (n) => (keys ? [dice.chance(0.5) ? n : -n] : n);
  const spread = dice.pick([5, 100, 400]);
  const entries = Array.from({ length: dice.pick([0, 3, spread]) }, (_, n) => [n + 1, [keyFor(n + 1), n]]);
  const shown = (model) => [...model.values()].map((entry) => (isSet ? entry[0] : entry));
  const originModel = new Map(entries);
  const origin = new (isSet ? Set : Map)(shown(originModel));
  const removals = dice.pick([0.1, 0.5, 0.7]);
  const step = ([owner, model], [other, otherModel], at) => {
    const n = dice.chance(0.2) && model.size > 0 ? model.keys().next().value : dice.between(1, spread);
    const key = keyFor(n);
    assert.equal(core.hasKey(other, key, keys), otherModel.has(n));
    if (!isSet) assert.equal(core.mapFind(owner, key, keys), model.get(n)?.[1]);
    const copy = new Map(model);
    if (dice.chance(removals)) {
      copy.delete(n);
      return [(isSet ? core.setRemove : core.mapRemove)(owner, key, keys), copy];
    }
    const value = at % 7 === 0 ? undefined : at;
    copy.set(n, [model.get(n)?.[0] ?? key, value]);
    return [isSet ? core.setInsert(owner, key, keys) : core.mapInsert(owner, key, value, keys), copy];
  };
  history(dice, [origin, originModel], 1500, step, ([owner, model]) => {
    assert.equal(owner.size, model.size);
    assert.deepEqual([...(dice.chance(0.2) ? core.native(owner) : owner)], shown(model));
  });
  assert.deepEqual([...origin], shown(originModel));
}

function text(dice) {
  const alphabet = dice.pick([["a", "b"], ["a", "é", "語"], ["a", "😀", "é"], ["😀"]]);
  const word = (most) => dice.some(0, most, () => dice.pick(alphabet));
  const versionOf = (points) => [points.join(""), points];
  const agree = ([string, points]) => {
    assert.equal(core.byteLength(string), Buffer.byteLength(points.join("")));
    assert.equal(core.charCount(string), points.length);
    for (const at of points.length > 0 ? [points.length - 1, dice.between(0, points.length - 1)] : [])
      assert.equal(core.charAt(string, at), points[at]);
    const found = points.lastIndexOf("a");
    assert.equal(core.lastIndexOf(string, "a").value, found < 0 ? undefined : found);
  };
  const step = ([string, points], other) => {
    if (dice.chance(0.7)) agree([string, points]);
    if (dice.chance(0.4)) {
      const [start, end] = [dice.between(0, 3), points.length - dice.between(-1, 2)];
      return [core.substring(string, start, end), points.slice(start, Math.max(0, end))];
    }
    const [added, addedPoints] = dice.chance(0.02) && points.length < 900 ? other : versionOf(word(4));
    return dice.chance(0.7)
      ? [core.concat(string, added), [...points, ...addedPoints]]
      : [core.concat(added, string), [...addedPoints, ...points]];
  };
  history(dice, versionOf(word(600)), 200, step, agree);
}

const MODELS = [lists, lists, keyed, text];

export default {
  runs: 40,
  // The history is made as it is checked, so a case holds its dice.
  cases: arbitraryOf(
    (dice) => ({ model: dice.pick(MODELS), dice }),
    () => [].values(),
  ),
  describe: ({ model }) => `a history of ${model.name}`,
  check: ({ model, dice }) => model(dice),
};
