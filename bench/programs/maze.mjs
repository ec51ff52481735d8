// maze.ori as a JavaScript programmer would write it: a point's key is a number, and the queue is an array with an index.

function randomGrid(size, start) {
  let seed = start;
  return Array.from({ length: size }, (_, y) =>
    Array.from({ length: size }, (_, x) => {
      seed = (seed * 48271) % 2147483647;
      return seed % 100 < 27 && x + y > 4 && x + y < 2 * size - 6 ? "wall" : "open";
    }),
  );
}

const STEPS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];

function neighbours(grid, point) {
  const around = STEPS.map(([dx, dy]) => ({ x: point.x + dx, y: point.y + dy }));
  return around.filter(({ x, y }) => x >= 0 && y >= 0 && grid[y]?.[x] === "open");
}

const keyOf = ({ x, y }) => y * 65536 + x;

function search(grid, start, goal) {
  const parents = new Map([[keyOf(start), start]]);
  const queue = [start];
  for (const point of queue) {
    if (point.x === goal.x && point.y === goal.y) {
      const path = [point];
      for (let at = point; at !== start; path.push(at)) at = parents.get(keyOf(at));
      return `${path.reverse().length}/${parents.size}`;
    }
    for (const next of neighbours(grid, point)) {
      if (parents.has(keyOf(next))) continue;
      parents.set(keyOf(next), point);
      queue.push(next);
    }
  }
  return `none/${parents.size}`;
}

const size = Number(process.argv[2] ?? 400);
const goal = { x: size - 1, y: size - 1 };
const outcomes = [1, 2, 3, 4, 5].map((start) => search(randomGrid(size, start), { x: 0, y: 0 }, goal));
console.log(`maze ${outcomes.join(" ")}`);
