// The kernels of kernels.ori, as a JavaScript programmer would write them: no checks, and mutation where it helps.

export function fib(n) {
  return n < 2 ? n : fib(n - 1) + fib(n - 2);
}

export function collatz(limit) {
  let longest = 0;
  for (let start = 1; start < limit; start++) {
    let steps = 0;
    for (let n = start; n !== 1; steps++) n = n % 2 === 0 ? n / 2 : 3 * n + 1;
    longest = Math.max(longest, steps);
  }
  return longest;
}

export function wide_sum(limit) {
  let total = 0;
  for (let i = 0; i < limit; i++) for (let j = 0; j < 1000; j++) total += i * j + (i % 7);
  return total;
}

export function checksum(limit) {
  let a = 1;
  let b = 0;
  for (let i = 0; i < limit; i++) {
    a = (a + i * 7 - Math.trunc(i / 3)) % 65521;
    b = (b + a) % 65521;
  }
  return b * 65536 + a;
}

function advance(bodies, dt) {
  for (let i = 0; i < bodies.length; i++) {
    for (let j = i + 1; j < bodies.length; j++) {
      const a = bodies[i];
      const b = bodies[j];
      const dx = a.x - b.x;
      const dy = a.y - b.y;
      const dz = a.z - b.z;
      const squared = dx * dx + dy * dy + dz * dz;
      const pull = dt / (squared * Math.sqrt(squared));
      a.vx -= dx * b.mass * pull;
      a.vy -= dy * b.mass * pull;
      a.vz -= dz * b.mass * pull;
      b.vx += dx * a.mass * pull;
      b.vy += dy * a.mass * pull;
      b.vz += dz * a.mass * pull;
    }
  }
  for (const body of bodies) {
    body.x += dt * body.vx;
    body.y += dt * body.vy;
    body.z += dt * body.vz;
  }
}

export function n_body(steps) {
  const bodies = Array.from({ length: 5 }, (_, k) => ({
    x: k * 1.5,
    y: k * k * 0.25,
    z: 0.5 - k,
    vx: 0.1 * k,
    vy: 0.3 - 0.1 * k,
    vz: 0.05,
    mass: 1.5 + k,
  }));
  for (let step = 0; step < steps; step++) advance(bodies, 0.001);
  return bodies.reduce((total, body) => total + body.x * body.mass + body.vy, 0);
}

function grow(depth) {
  return depth === 0 ? null : { left: grow(depth - 1), right: grow(depth - 1) };
}

function nodes(tree) {
  return tree === null ? 0 : 1 + nodes(tree.left) + nodes(tree.right);
}

export function binary_trees(rounds) {
  let total = 0;
  for (let round = 0; round < rounds; round++) total += nodes(grow(10 + (round % 5)));
  return total;
}

function program(depth) {
  if (depth <= 0) return depth === 0 ? { kind: "variable", slot: 0 } : { kind: "number", value: 3 };
  const [left, right] = [program(depth - 1), program(depth - 2)];
  if (depth % 3 === 2) return { kind: "ifEven", test: { kind: "variable", slot: 1 }, yes: left, no: right };
  return { kind: depth % 3 === 0 ? "plus" : "times", left, right };
}

function evaluate(expr, slots) {
  switch (expr.kind) {
    case "number":
      return expr.value;
    case "variable":
      return slots[expr.slot];
    case "plus":
      return evaluate(expr.left, slots) + evaluate(expr.right, slots);
    case "times":
      return (evaluate(expr.left, slots) * evaluate(expr.right, slots)) % 10007;
    default:
      return evaluate(evaluate(expr.test, slots) % 2 === 0 ? expr.yes : expr.no, slots);
  }
}

export function interpreter(rounds) {
  const expr = program(18);
  let total = 0;
  for (let round = 0; round < rounds; round++) total += evaluate(expr, [round % 100, round]);
  return total;
}

export function sieve(limit) {
  const isPrime = new Array(limit + 1).fill(true);
  let count = 0;
  for (let n = 2; n <= limit; n++) {
    if (!isPrime[n]) continue;
    count++;
    for (let multiple = n * 2; multiple <= limit; multiple += n) isPrime[multiple] = false;
  }
  return count;
}

export function table(size) {
  const a = Array.from({ length: size }, (_, i) => (i * 7) % 13);
  const b = Array.from({ length: size }, (_, i) => (i * 5) % 11);
  const best = Array.from({ length: size + 1 }, () => new Array(size + 1).fill(0));
  for (let i = 1; i <= size; i++) {
    for (let j = 1; j <= size; j++)
      best[i][j] = a[i - 1] === b[j - 1] ? best[i - 1][j - 1] + 1 : Math.max(best[i - 1][j], best[i][j - 1]);
  }
  return best[size][size];
}

function merged(left, right, compare) {
  const out = [];
  let i = 0;
  let j = 0;
  while (i < left.length || j < right.length)
    out.push(j === right.length || (i < left.length && compare(left[i], right[j]) <= 0) ? left[i++] : right[j++]);
  return out;
}

function mergeSort(items, compare) {
  const half = items.length >> 1;
  if (half === 0) return items;
  return merged(mergeSort(items.slice(0, half), compare), mergeSort(items.slice(half), compare), compare);
}

export function sorting(size) {
  const numbers = mergeSort(
    Array.from({ length: size }, (_, i) => (i * 7919) % 10007),
    (a, b) => a - b,
  );
  const entries = mergeSort(
    Array.from({ length: size }, (_, id) => ({ rank: (id * 7919) % 1009, id })),
    (a, b) => a.rank - b.rank || a.id - b.id,
  );
  return numbers[Math.trunc(size / 3)] + entries[size >> 1].id;
}

export function word_counts(rounds) {
  const words = Array.from({ length: 20000 }, (_, i) => `word${(i * i) % 1999}`)
    .join(" ")
    .split(" ");
  const counts = new Map();
  for (let round = 0; round < rounds; round++) for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts.size + (counts.get("word1") ?? 0);
}

// A loop, since that is what the chain has to match. `filter`, `map` and `reduce` are several times slower.
export function pipeline(rounds) {
  const numbers = Array.from({ length: 10000 }, (_, n) => n);
  let total = 0;
  for (let round = 0; round < rounds; round++) {
    let position = 0;
    for (const n of numbers) if (n % 3 !== 0) total += (position++ % 5) + n * 2 + round;
  }
  return total;
}

export function string_building(lines) {
  let text = "";
  for (let i = 0; i < lines; i++) text += `${i}: ${i % 3 === 0 ? "fizz" : "buzz"}\n`;
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text[at] === "z") count++;
  return count;
}
