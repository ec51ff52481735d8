// The kernels of kernels.ori in ReScript. Its ints wrap at 32 bits, so the values that pass that are floats.

let rec fib = n =>
  switch n {
  | 0 => 0
  | 1 => 1
  | n => fib(n - 1) + fib(n - 2)
  }

let collatz = limit => {
  let longest = ref(0)
  for start in 1 to limit - 1 {
    let (n, steps) = (ref(start), ref(0))
    while n.contents != 1 {
      n := (mod(n.contents, 2) == 0 ? n.contents / 2 : 3 * n.contents + 1)
      steps := steps.contents + 1
    }
    longest := Math.Int.max(longest.contents, steps.contents)
  }
  longest.contents
}

let wide_sum = limit => {
  let total = ref(0.)
  for i in 0 to limit - 1 {
    for j in 0 to 999 {
      total := total.contents +. Int.toFloat(i * j + mod(i, 7))
    }
  }
  total.contents
}

let checksum = limit => {
  let (a, b) = (ref(1), ref(0))
  for i in 0 to limit - 1 {
    a := mod(a.contents + i * 7 - i / 3, 65521)
    b := mod(b.contents + a.contents, 65521)
  }
  Int.toFloat(b.contents) *. 65536. +. Int.toFloat(a.contents)
}

type body = {
  mutable x: float,
  mutable y: float,
  mutable z: float,
  mutable vx: float,
  mutable vy: float,
  mutable vz: float,
  mass: float,
}

let advance = (bodies, dt) => {
  for i in 0 to Array.length(bodies) - 1 {
    for j in i + 1 to Array.length(bodies) - 1 {
      let (a, b) = (bodies->Array.getUnsafe(i), bodies->Array.getUnsafe(j))
      let (dx, dy, dz) = (a.x -. b.x, a.y -. b.y, a.z -. b.z)
      let squared = dx *. dx +. dy *. dy +. dz *. dz
      let pull = dt /. (squared *. Math.sqrt(squared))
      a.vx = a.vx -. dx *. b.mass *. pull
      a.vy = a.vy -. dy *. b.mass *. pull
      a.vz = a.vz -. dz *. b.mass *. pull
      b.vx = b.vx +. dx *. a.mass *. pull
      b.vy = b.vy +. dy *. a.mass *. pull
      b.vz = b.vz +. dz *. a.mass *. pull
    }
  }
  bodies->Array.forEach(body => {
    body.x = body.x +. dt *. body.vx
    body.y = body.y +. dt *. body.vy
    body.z = body.z +. dt *. body.vz
  })
}

let n_body = steps => {
  let bodies = Array.fromInitializer(~length=5, i => {
    let k = Int.toFloat(i)
    {x: k *. 1.5, y: k *. k *. 0.25, z: 0.5 -. k, vx: 0.1 *. k, vy: 0.3 -. 0.1 *. k, vz: 0.05, mass: 1.5 +. k}
  })
  for _ in 1 to steps {
    advance(bodies, 0.001)
  }
  bodies->Array.reduce(0., (total, body) => total +. body.x *. body.mass +. body.vy)
}

type rec tree = Leaf | Node(tree, tree)

let rec grow = depth => depth == 0 ? Leaf : Node(grow(depth - 1), grow(depth - 1))

let rec nodes = tree =>
  switch tree {
  | Leaf => 0
  | Node(left, right) => 1 + nodes(left) + nodes(right)
  }

let binary_trees = rounds => {
  let total = ref(0)
  for round in 0 to rounds - 1 {
    total := total.contents + nodes(grow(10 + mod(round, 5)))
  }
  total.contents
}

type rec expr = Number(int) | Variable(int) | Plus(expr, expr) | Times(expr, expr) | IfEven(expr, expr, expr)

let rec program = depth =>
  switch mod(depth, 3) {
  | _ if depth <= 0 => depth == 0 ? Variable(0) : Number(3)
  | 0 => Plus(program(depth - 1), program(depth - 2))
  | 1 => Times(program(depth - 1), program(depth - 2))
  | _ => IfEven(Variable(1), program(depth - 1), program(depth - 2))
  }

let rec evaluate = (expr, slots) =>
  switch expr {
  | Number(value) => value
  | Variable(slot) => slots->Array.getUnsafe(slot)
  | Plus(left, right) => evaluate(left, slots) + evaluate(right, slots)
  | Times(left, right) => mod(evaluate(left, slots) * evaluate(right, slots), 10007)
  | IfEven(test, yes, no) => evaluate(mod(evaluate(test, slots), 2) == 0 ? yes : no, slots)
  }

let interpreter = rounds => {
  let expr = program(18)
  let total = ref(0)
  for round in 0 to rounds - 1 {
    total := total.contents + evaluate(expr, [mod(round, 100), round])
  }
  total.contents
}

let sieve = limit => {
  let isPrime = Array.make(~length=limit + 1, true)
  let count = ref(0)
  for n in 2 to limit {
    if isPrime->Array.getUnsafe(n) {
      count := count.contents + 1
      let multiple = ref(n * 2)
      while multiple.contents <= limit {
        isPrime[multiple.contents] = false
        multiple := multiple.contents + n
      }
    }
  }
  count.contents
}

let table = size => {
  let a = Array.fromInitializer(~length=size, i => mod(i * 7, 13))
  let b = Array.fromInitializer(~length=size, i => mod(i * 5, 11))
  let best = Array.fromInitializer(~length=size + 1, _ => Array.make(~length=size + 1, 0))
  for i in 1 to size {
    let (above, row) = (best->Array.getUnsafe(i - 1), best->Array.getUnsafe(i))
    for j in 1 to size {
      row[j] = if a->Array.getUnsafe(i - 1) == b->Array.getUnsafe(j - 1) {
        above->Array.getUnsafe(j - 1) + 1
      } else {
        Math.Int.max(above->Array.getUnsafe(j), row->Array.getUnsafe(j - 1))
      }
    }
  }
  best->Array.getUnsafe(size)->Array.getUnsafe(size)
}

type entry = {rank: int, id: int}

let merged = (left, right, compare) => {
  let (out, i, j) = ([], ref(0), ref(0))
  while i.contents < Array.length(left) || j.contents < Array.length(right) {
    if (
      j.contents == Array.length(right) ||
        (i.contents < Array.length(left) &&
          compare(left->Array.getUnsafe(i.contents), right->Array.getUnsafe(j.contents)) <= 0)
    ) {
      out->Array.push(left->Array.getUnsafe(i.contents))
      i := i.contents + 1
    } else {
      out->Array.push(right->Array.getUnsafe(j.contents))
      j := j.contents + 1
    }
  }
  out
}

let rec mergeSort = (items, compare) =>
  switch Array.length(items) / 2 {
  | 0 => items
  | half =>
    merged(
      mergeSort(items->Array.slice(~start=0, ~end=half), compare),
      mergeSort(items->Array.slice(~start=half), compare),
      compare,
    )
  }

let sorting = size => {
  let numbers = Array.fromInitializer(~length=size, i => mod(i * 7919, 10007))->mergeSort((a, b) => a - b)
  let entries =
    Array.fromInitializer(~length=size, id => {rank: mod(id * 7919, 1009), id})->mergeSort((a, b) =>
      a.rank == b.rank ? a.id - b.id : a.rank - b.rank
    )
  numbers->Array.getUnsafe(size / 3) + (entries->Array.getUnsafe(size / 2)).id
}

let word_counts = rounds => {
  let words =
    Array.fromInitializer(~length=20000, i => `word${Int.toString(mod(i * i, 1999))}`)
    ->Array.join(" ")
    ->String.split(" ")
  let counts = Map.make()
  for _ in 1 to rounds {
    words->Array.forEach(word => counts->Map.set(word, counts->Map.get(word)->Option.getOr(0) + 1))
  }
  Map.size(counts) + counts->Map.get("word1")->Option.getOr(0)
}

let pipeline = rounds => {
  let numbers = Array.fromInitializer(~length=10000, n => n)
  let total = ref(0.)
  for round in 0 to rounds - 1 {
    let sum =
      numbers
      ->Array.filter(n => mod(n, 3) != 0)
      ->Array.map(n => n * 2 + round)
      ->Array.reduceWithIndex(0, (sum, n, position) => sum + mod(position, 5) + n)
    total := total.contents +. Int.toFloat(sum)
  }
  total.contents
}

let string_building = lines => {
  let text = ref("")
  for i in 0 to lines - 1 {
    text := text.contents ++ `${Int.toString(i)}: ${mod(i, 3) == 0 ? "fizz" : "buzz"}\n`
  }
  let count = ref(0)
  for at in 0 to String.length(text.contents) - 1 {
    if text.contents->String.getUnsafe(at) == "z" {
      count := count.contents + 1
    }
  }
  count.contents
}
