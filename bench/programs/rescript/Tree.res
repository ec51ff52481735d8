// tree.ori in ReScript.

type rec tree<'k, 'v> = Leaf | Node(tree<'k, 'v>, 'k, 'v, tree<'k, 'v>, int)

let height = tree =>
  switch tree {
  | Leaf => 0
  | Node(_, _, _, _, height) => height
  }

let node = (left, key, value, right) => Node(left, key, value, right, Math.Int.max(height(left), height(right)) + 1)

let balanced = (left, key, value, right) => {
  let lean = height(left) - height(right)
  switch (left, right) {
  | (Node(a, k, v, inner, _), _) if lean > 1 =>
    switch inner {
    | Node(b, ik, iv, c, tall) if tall > height(a) => node(node(a, k, v, b), ik, iv, node(c, key, value, right))
    | _ => node(a, k, v, node(inner, key, value, right))
    }
  | (_, Node(inner, k, v, d, _)) if lean < -1 =>
    switch inner {
    | Node(b, ik, iv, c, tall) if tall > height(d) => node(node(left, key, value, b), ik, iv, node(c, k, v, d))
    | _ => node(node(left, key, value, inner), k, v, d)
    }
  | _ => node(left, key, value, right)
  }
}

let rec insert = (tree, key, value, compare) =>
  switch tree {
  | Leaf => node(Leaf, key, value, Leaf)
  | Node(left, k, v, right, _) =>
    switch compare(key, k) {
    | order if order < 0 => balanced(insert(left, key, value, compare), k, v, right)
    | order if order > 0 => balanced(left, k, v, insert(right, key, value, compare))
    | _ => node(left, key, value, right)
    }
  }

let rec lookup = (tree, key, compare) =>
  switch tree {
  | Leaf => None
  | Node(left, k, value, right, _) =>
    switch compare(key, k) {
    | 0 => Some(value)
    | order => lookup(order < 0 ? left : right, key, compare)
    }
  }

let rec takeLeast = tree =>
  switch tree {
  | Leaf => None
  | Node(left, key, value, right, _) =>
    switch takeLeast(left) {
    | None => Some((key, value, right))
    | Some((k, v, rest)) => Some((k, v, balanced(rest, key, value, right)))
    }
  }

let rec remove = (tree, key, compare) =>
  switch tree {
  | Leaf => Leaf
  | Node(left, k, v, right, _) =>
    switch compare(key, k) {
    | order if order < 0 => balanced(remove(left, key, compare), k, v, right)
    | order if order > 0 => balanced(left, k, v, remove(right, key, compare))
    | _ =>
      switch takeLeast(right) {
      | None => left
      | Some((next, value, rest)) => balanced(left, next, value, rest)
      }
    }
  }

let rec keys = (tree, found) =>
  switch tree {
  | Leaf => found
  | Node(left, key, _, right, _) =>
    keys(left, found)->Array.push(key)
    keys(right, found)
  }

let byValue = (a, b) => a - b
let tree = ref(Leaf)
// ReScript's ints have 32 bits, so what passes that is a float.
let seed = ref(11.0)
let total = ref(0.0)
for step in 0 to 499999 {
  seed := Float.mod(seed.contents * 48271.0, 2147483647.0)
  let drawn = Float.toInt(seed.contents)
  let key = drawn / 4 % 50000
  switch drawn % 4 {
  | 0 | 1 => tree := insert(tree.contents, key, step, byValue)
  | 2 => total := total.contents + lookup(tree.contents, key, byValue)->Option.getOr(0)->Int.toFloat
  | _ => tree := remove(tree.contents, key, byValue)
  }
}
let all = keys(tree.contents, [])
let hash = all->Array.reduce(0, (hash, key) => (hash * 31 + key) % 1000003)
let counts = [Array.length(all), height(tree.contents), hash]->Array.map(count => Int.toString(count))
Console.log(`tree ${Float.toString(total.contents)} ${counts->Array.join(" ")}`)
