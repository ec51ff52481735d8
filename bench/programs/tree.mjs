// tree.ori as a JavaScript programmer would write it: the nodes change in place.

const height = (tree) => (tree === null ? 0 : tree.height);

function measured(tree) {
  tree.height = Math.max(height(tree.left), height(tree.right)) + 1;
  return tree;
}

function rotatedRight(tree) {
  const top = tree.left;
  tree.left = top.right;
  top.right = measured(tree);
  return measured(top);
}

function rotatedLeft(tree) {
  const top = tree.right;
  tree.right = top.left;
  top.left = measured(tree);
  return measured(top);
}

function balanced(tree) {
  const lean = height(tree.left) - height(tree.right);
  if (lean > 1) {
    if (height(tree.left.right) > height(tree.left.left)) tree.left = rotatedLeft(tree.left);
    return rotatedRight(tree);
  }
  if (lean >= -1) return measured(tree);
  if (height(tree.right.left) > height(tree.right.right)) tree.right = rotatedRight(tree.right);
  return rotatedLeft(tree);
}

function insert(tree, key, value, compare) {
  if (tree === null) return { left: null, key, value, right: null, height: 1 };
  const order = compare(key, tree.key);
  if (order < 0) tree.left = insert(tree.left, key, value, compare);
  else if (order > 0) tree.right = insert(tree.right, key, value, compare);
  else tree.value = value;
  return balanced(tree);
}

function lookup(root, key, compare) {
  for (let tree = root; tree !== null; ) {
    const order = compare(key, tree.key);
    if (order === 0) return tree.value;
    tree = order < 0 ? tree.left : tree.right;
  }
  return undefined;
}

function moveLeast(tree, to) {
  if (tree.left === null) {
    to.key = tree.key;
    to.value = tree.value;
    return tree.right;
  }
  tree.left = moveLeast(tree.left, to);
  return balanced(tree);
}

function remove(tree, key, compare) {
  if (tree === null) return null;
  const order = compare(key, tree.key);
  if (order < 0) tree.left = remove(tree.left, key, compare);
  else if (order > 0) tree.right = remove(tree.right, key, compare);
  else if (tree.right === null) return tree.left;
  else tree.right = moveLeast(tree.right, tree);
  return balanced(tree);
}

function keys(tree, found) {
  if (tree === null) return found;
  keys(tree.left, found).push(tree.key);
  return keys(tree.right, found);
}

const size = Number(process.argv[2] ?? 500000);
const byValue = (a, b) => a - b;
let tree = null;
let [seed, total] = [11, 0];
for (let step = 0; step < size; step++) {
  seed = (seed * 48271) % 2147483647;
  const key = Math.floor(seed / 4) % 50000;
  if (seed % 4 < 2) tree = insert(tree, key, step, byValue);
  else if (seed % 4 === 2) total += lookup(tree, key, byValue) ?? 0;
  else tree = remove(tree, key, byValue);
}
const all = keys(tree, []);
console.log(`tree ${total} ${all.length} ${height(tree)} ${all.reduce((hash, key) => (hash * 31 + key) % 1000003, 0)}`);
