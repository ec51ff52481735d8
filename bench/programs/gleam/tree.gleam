// tree.ori in Gleam.

@external(javascript, "./host.mjs", "print")
fn print(text: String) -> Nil

@external(javascript, "./host.mjs", "show")
fn show(number: Int) -> String

type Tree(k, v) {
  Leaf
  Node(left: Tree(k, v), key: k, value: v, right: Tree(k, v), height: Int)
}

fn height(tree) {
  case tree {
    Leaf -> 0
    Node(height:, ..) -> height
  }
}

fn node(left, key, value, right) {
  let #(a, b) = #(height(left), height(right))
  case a > b {
    True -> Node(left, key, value, right, a + 1)
    False -> Node(left, key, value, right, b + 1)
  }
}

fn balanced(left, key, value, right) {
  let lean = height(left) - height(right)
  case left, right {
    Node(a, k, v, inner, _), _ if lean > 1 ->
      case inner, height(a) {
        Node(b, ik, iv, c, tall), outer if tall > outer -> node(node(a, k, v, b), ik, iv, node(c, key, value, right))
        _, _ -> node(a, k, v, node(inner, key, value, right))
      }
    _, Node(inner, k, v, d, _) if lean < -1 ->
      case inner, height(d) {
        Node(b, ik, iv, c, tall), outer if tall > outer -> node(node(left, key, value, b), ik, iv, node(c, k, v, d))
        _, _ -> node(node(left, key, value, inner), k, v, d)
      }
    _, _ -> node(left, key, value, right)
  }
}

fn insert(tree, key, value, compare) {
  case tree {
    Leaf -> node(Leaf, key, value, Leaf)
    Node(left, k, v, right, _) ->
      case compare(key, k) {
        order if order < 0 -> balanced(insert(left, key, value, compare), k, v, right)
        order if order > 0 -> balanced(left, k, v, insert(right, key, value, compare))
        _ -> node(left, key, value, right)
      }
  }
}

fn lookup(tree, key, compare) {
  case tree {
    Leaf -> Error(Nil)
    Node(left, k, value, right, _) ->
      case compare(key, k) {
        order if order < 0 -> lookup(left, key, compare)
        order if order > 0 -> lookup(right, key, compare)
        _ -> Ok(value)
      }
  }
}

fn take_least(tree) {
  case tree {
    Leaf -> Error(Nil)
    Node(left, key, value, right, _) ->
      case take_least(left) {
        Error(_) -> Ok(#(key, value, right))
        Ok(#(k, v, rest)) -> Ok(#(k, v, balanced(rest, key, value, right)))
      }
  }
}

fn remove(tree, key, compare) {
  case tree {
    Leaf -> Leaf
    Node(left, k, v, right, _) ->
      case compare(key, k) {
        order if order < 0 -> balanced(remove(left, key, compare), k, v, right)
        order if order > 0 -> balanced(left, k, v, remove(right, key, compare))
        _ ->
          case take_least(right) {
            Error(_) -> left
            Ok(#(next, value, rest)) -> balanced(left, next, value, rest)
          }
      }
  }
}

fn keys(tree, found) {
  case tree {
    Leaf -> found
    Node(left, key, _, right, _) -> keys(left, [key, ..keys(right, found)])
  }
}

fn digest(keys, count, hash) {
  case keys {
    [] -> #(count, hash)
    [key, ..rest] -> digest(rest, count + 1, { hash * 31 + key } % 1_000_003)
  }
}

fn by_value(a, b) {
  a - b
}

fn run(step, seed, tree, total) {
  let seed = seed * 48_271 % 2_147_483_647
  let key = seed / 4 % 50_000
  case seed % 4 {
    _ if step == 500_000 -> #(tree, total)
    0 | 1 -> run(step + 1, seed, insert(tree, key, step, by_value), total)
    2 ->
      case lookup(tree, key, by_value) {
        Ok(value) -> run(step + 1, seed, tree, total + value)
        Error(_) -> run(step + 1, seed, tree, total)
      }
    _ -> run(step + 1, seed, remove(tree, key, by_value), total)
  }
}

pub fn main() {
  let #(tree, total) = run(0, 11, Leaf, 0)
  let #(count, hash) = digest(keys(tree, []), 0, 0)
  print("tree " <> show(total) <> " " <> show(count) <> " " <> show(height(tree)) <> " " <> show(hash))
}
