// maze.ori in Gleam. JavaScript's mutable map stands in for a dictionary, for the grid and for the parents.

type Map(v)

@external(javascript, "./host.mjs", "print")
fn print(text: String) -> Nil

@external(javascript, "./host.mjs", "show")
fn show(number: Int) -> String

@external(javascript, "./host.mjs", "newMap")
fn new_map() -> Map(v)

@external(javascript, "./host.mjs", "has")
fn has(map: Map(v), key: Int) -> Bool

@external(javascript, "./host.mjs", "get")
fn get(map: Map(v), key: Int) -> v

@external(javascript, "./host.mjs", "set")
fn set(map: Map(v), key: Int, value: v) -> Map(v)

@external(javascript, "./host.mjs", "size")
fn size(map: Map(v)) -> Int

type Point {
  Point(x: Int, y: Int)
}

const side = 400

fn key_of(point: Point) {
  point.y * 65_536 + point.x
}

fn open_cells(cell, seed, open) {
  let #(x, y) = #(cell % side, cell / side)
  let seed = seed * 48_271 % 2_147_483_647
  case seed % 100 < 27 && x + y > 4 && x + y < 2 * side - 6 {
    _ if y == side -> open
    True -> open_cells(cell + 1, seed, open)
    False -> open_cells(cell + 1, seed, set(open, key_of(Point(x, y)), Nil))
  }
}

fn reversed(list, onto) {
  case list {
    [] -> onto
    [first, ..rest] -> reversed(rest, [first, ..onto])
  }
}

fn length_to(parents, point, length) {
  let parent = get(parents, key_of(point))
  case key_of(parent) == key_of(point) {
    True -> length
    False -> length_to(parents, parent, length + 1)
  }
}

fn visit(open, parents, point: Point, steps, back) {
  case steps {
    [] -> back
    [#(dx, dy), ..rest] -> {
      let next = Point(point.x + dx, point.y + dy)
      case has(open, key_of(next)) && !has(parents, key_of(next)) {
        True -> visit(open, set(parents, key_of(next), point), point, rest, [next, ..back])
        False -> visit(open, parents, point, rest, back)
      }
    }
  }
}

fn search(open, parents, front: List(Point), back) {
  case front, back {
    [], [] -> "none"
    [], _ -> search(open, parents, reversed(back, []), [])
    [point, ..], _ if point.x == side - 1 && point.y == side - 1 -> show(length_to(parents, point, 1))
    [point, ..rest], _ ->
      search(open, parents, rest, visit(open, parents, point, [#(1, 0), #(0, 1), #(-1, 0), #(0, -1)], back))
  }
}

fn outcomes(start, text) {
  case start > 5 {
    True -> text
    False -> {
      let parents = set(new_map(), 0, Point(0, 0))
      let length = search(open_cells(0, start, new_map()), parents, [Point(0, 0)], [])
      outcomes(start + 1, text <> " " <> length <> "/" <> show(size(parents)))
    }
  }
}

pub fn main() {
  print(outcomes(1, "maze"))
}
