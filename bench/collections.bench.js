// std.collections, whose values are persistent, against JavaScript packages that change theirs in place.
import { createRequire } from "node:module";
import { alternate, atMost, importOri, isSelected, peer, table } from "./harness.js";

const load = (name) => createRequire(import.meta.url)(peer(name));
const WAYS = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
];
const next = (seed) => (seed * 48271) % 2147483647;

function twins() {
  const [Denque, { Heap }, { default: BTree }] = ["denque", "heap-js", "sorted-btree"].map(load);
  return {
    queue(size, steps) {
      const waiting = new Denque();
      let total = 0;
      for (let n = 0; n < steps; n++) {
        waiting.push(n);
        if (waiting.length > size) total += waiting.shift();
      }
      return total;
    },
    window_maxima(size, steps) {
      const candidates = new Denque();
      let [seed, total] = [1, 0];
      for (let at = 0; at < steps; at++) {
        seed = next(seed);
        while (candidates.length > 0 && candidates.peekBack()[1] <= seed) candidates.pop();
        candidates.push([at, seed]);
        if (candidates.peekFront()[0] <= at - size) candidates.shift();
        total += candidates.peekFront()[1] % 1000;
      }
      return total;
    },
    breadth_first(side) {
      const distances = new Array(side * side).fill(-1);
      const frontier = new Denque([[0, 0]]);
      let total = 0;
      distances[0] = 0;
      while (frontier.length > 0) {
        const [x, y] = frontier.shift();
        const distance = distances[y * side + x];
        total += distance;
        for (const way of WAYS) {
          const toX = x + way[0];
          const toY = y + way[1];
          if (toX < 0 || toX >= side || toY < 0 || toY >= side || distances[toY * side + toX] >= 0) continue;
          distances[toY * side + toX] = distance + 1;
          frontier.push([toX, toY]);
        }
      }
      return total;
    },
    heap_sort(size) {
      const heap = new Heap((a, b) => a - b);
      let [seed, total] = [1, 0];
      for (let at = 0; at < size; at++) {
        seed = next(seed);
        heap.push(seed % 1e9);
      }
      for (let at = 0; at < size; at++) total += (heap.pop() % 1000) * (at % 7);
      return total;
    },
    events(size, steps) {
      const agenda = new Heap((a, b) => a[0] - b[0] || a[1] - b[1]);
      for (let id = 0; id < size; id++) agenda.push([0, id]);
      let [seed, total] = [1, 0];
      for (let step = 0; step < steps; step++) {
        const [time, id] = agenda.pop();
        seed = next(seed);
        total += id;
        agenda.push([time + (seed % 1000), id]);
      }
      return total;
    },
    sorted_map(size) {
      const map = new BTree();
      let [seed, total] = [1, 0];
      const key = () => {
        seed = next(seed);
        return seed % (2 * size);
      };
      for (let at = 0; at < size; at++) map.set(key(), at);
      for (let at = 0; at < size; at++) total += map.get(key()) ?? 0;
      for (const [one] of map.toArray()) total += one;
      for (let at = 0; at < size; at++) map.delete(key());
      return total + map.size;
    },
    sorted_words(size) {
      const words = new BTree();
      let [seed, total] = [1, 0];
      for (let at = 0; at < size; at++) {
        seed = next(seed);
        const word = `w${seed % size}`;
        if (!words.set(word, undefined)) total += words.getRange(word, `${word}5`).length;
      }
      return total + words.size;
    },
  };
}

const CASES = [
  ["Deque: a queue of 1,000, and no other work", "denque", "queue", 1000, 5e6],
  ["Deque: the maxima of a sliding window", "denque", "window_maxima", 1000, 1e6],
  ["Deque: breadth-first search of a grid", "denque", "breadth_first", 1000],
  ["PriorityQueue: 200,000 ints in, then out", "heap-js", "heap_sort", 2e5],
  ["PriorityQueue: a simulation with 1,000 events", "heap-js", "events", 1000, 3e5],
  ["BTreeMap: 100,000 inserts, lookups and removals", "sorted-btree", "sorted_map", 1e5],
  ["BTreeSet: 100,000 words, with ranges", "sorted-btree", "sorted_words", 1e5],
];

export default async function run() {
  const [ours, theirs] = [await importOri("collections/cases.ori"), twins()];
  const rows = [];
  for (const [title, name, which, ...args] of CASES.filter(([title]) => isSelected(title))) {
    const { ori, other } = await alternate(
      { ori: () => ours[which](...args), other: () => theirs[which](...args) },
      { warmUp: 2 },
    );
    rows.push([title, name, ori.toFixed(0), other.toFixed(0), atMost(title, ori / other, 2)]);
  }
  table(["Case", "Package", "Ori, ms", "Package, ms", "Ratio"], rows);
}
