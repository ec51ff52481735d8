// maze.ori in ReScript, with JavaScript's own mutable array and map.

type point = {x: int, y: int}
type cell = Open | Wall

let randomGrid = (size, start) => {
  let seed = ref(Int.toFloat(start))
  Array.fromInitializer(~length=size, y =>
    Array.fromInitializer(~length=size, x => {
      seed := Float.mod(seed.contents * 48271.0, 2147483647.0)
      Float.toInt(seed.contents) % 100 < 27 && x + y > 4 && x + y < 2 * size - 6 ? Wall : Open
    })
  )
}

let isOpen = (grid, {x, y}) => x >= 0 && y >= 0 && grid[y]->Option.flatMap(row => row[x]) == Some(Open)

let neighbours = (grid, point) =>
  [(1, 0), (0, 1), (-1, 0), (0, -1)]
  ->Array.map(((dx, dy)) => {x: point.x + dx, y: point.y + dy})
  ->Array.filter(next => isOpen(grid, next))

let keyOf = ({x, y}) => y * 65536 + x

let rec pathTo = (parents, point, path) =>
  switch parents->Map.get(keyOf(point)) {
  | Some(parent) if keyOf(parent) != keyOf(point) => pathTo(parents, parent, list{point, ...path})
  | _ => list{point, ...path}
  }

let search = (grid, start, goal) => {
  let parents = Map.fromArray([(keyOf(start), start)])
  let queue = [start]
  let rec from = at =>
    switch queue[at] {
    | None => "none"
    | Some(point) if keyOf(point) == keyOf(goal) => pathTo(parents, point, list{})->List.length->Int.toString
    | Some(point) =>
      neighbours(grid, point)->Array.forEach(next =>
        if !(parents->Map.has(keyOf(next))) {
          parents->Map.set(keyOf(next), point)
          queue->Array.push(next)
        }
      )
      from(at + 1)
    }
  let length = from(0)
  `${length}/${parents->Map.size->Int.toString}`
}

let size = 400
let outcomes = [1, 2, 3, 4, 5]->Array.map(start => search(randomGrid(size, start), {x: 0, y: 0}, {x: size - 1, y: size - 1}))
Console.log(`maze ${outcomes->Array.join(" ")}`)
