// One project in three languages. It is made of sections of 50 lines of Ori, each with its own names and constants,
// and each module calls the one before it. All three print the same number.

const ori = (n, k) => `#derive(Eq)
pub type Item${n} = { name: str, price: int, count: int }

pub type Event${n} =
    | Added${n}(item: Item${n})
    | Discounted${n}(name: str, percent: int)
    | Cleared${n}

// The stock after one event.
pub @apply${n} (stock: [Item${n}], event: Event${n}) -> [Item${n}] = match event {
    Added${n}(item) -> if stock.any(other -> other == item) then stock else [...stock, item],
    Discounted${n}(name, percent) -> stock.map(item -> {
        let price = item.price * (100 - percent) / 100;
        if item.name == name then Item${n} { ...item, price } else item
    }),
    Cleared${n} -> [],
}

@first_where${n}<T> (items: [T], test: (T) -> bool) -> Option<T> = {
    let kept = items.filter(test);
    if kept.len() > 0 then Some(kept[0]) else None
}

@digits${n} (0: int, total: int) -> int = total
@digits${n} (rest, total) -> int = digits${n}(rest / 10, total + rest % 10)

pub @worth${n} (stock: [Item${n}]) -> int = {
    let total = 0;
    for item in stock do {
        if item.count > ${k % 3} && item.price < 900 then total = total + item.price * item.count;
    };
    total
}

pub @describe${n} (stock: [Item${n}]) -> str =
    match first_where${n}(items: stock, test: item -> item.price > ${k}) {
        Some(item) -> \`{item.name} costs {item.price}\`,
        None -> "nothing dear",
    }

pub @section${n} (seed: int) -> int = {
    let stock = apply${n}(stock: [], event: Cleared${n});
    for at in 0..${4 + (k % 5)} do {
        let item = Item${n} { name: \`item{at}\`, price: (seed + at * ${k}) % 1000, count: at };
        stock = apply${n}(stock: stock, event: Added${n}(item: item));
    };
    stock = apply${n}(stock: stock, event: Discounted${n}(name: "item2", percent: ${k % 50}));
    (worth${n}(stock: stock) + describe${n}(stock: stock).len() + digits${n}(seed, 0)) % 10007
}
`;

const typescript = (n, k) => `export type Item${n} = { name: string; price: number; count: number };

export type Event${n} =
  | { kind: "added"; item: Item${n} }
  | { kind: "discounted"; name: string; percent: number }
  | { kind: "cleared" };

const same${n} = (a: Item${n}, b: Item${n}): boolean => a.name === b.name && a.price === b.price && a.count === b.count;

// The stock after one event.
export function apply${n}(stock: Item${n}[], event: Event${n}): Item${n}[] {
  switch (event.kind) {
    case "added": return stock.some((other) => same${n}(other, event.item)) ? stock : [...stock, event.item];
    case "discounted": return stock.map((item) => {
      const price = Math.trunc((item.price * (100 - event.percent)) / 100);
      return item.name === event.name ? { ...item, price } : item;
    });
    case "cleared": return [];
  }
}

function firstWhere${n}<T>(items: T[], test: (item: T) => boolean): T | undefined {
  const kept = items.filter(test);
  return kept.length > 0 ? kept[0] : undefined;
}

const digits${n} = (rest: number, total: number): number => rest === 0 ? total : digits${n}(Math.trunc(rest / 10), total + (rest % 10));

export function worth${n}(stock: Item${n}[]): number {
  let total = 0;
  for (const item of stock) {
    if (item.count > ${k % 3} && item.price < 900) total = total + item.price * item.count;
  }
  return total;
}

export function describe${n}(stock: Item${n}[]): string {
  const item = firstWhere${n}(stock, (item) => item.price > ${k});
  return item ? \`\${item.name} costs \${item.price}\` : "nothing dear";
}

export function section${n}(seed: number): number {
  let stock = apply${n}([], { kind: "cleared" });
  for (let at = 0; at < ${4 + (k % 5)}; at++) {
    const item = { name: \`item\${at}\`, price: (seed + at * ${k}) % 1000, count: at };
    stock = apply${n}(stock, { kind: "added", item });
  }
  stock = apply${n}(stock, { kind: "discounted", name: "item2", percent: ${k % 50} });
  return (worth${n}(stock) + describe${n}(stock).length + digits${n}(seed, 0)) % 10007;
}
`;

const rescript = (n, k) => `type item${n} = {name: string, price: int, count: int}

type event${n} =
  | Added${n}(item${n})
  | Discounted${n}({name: string, percent: int})
  | Cleared${n}

// The stock after one event.
let apply${n} = (stock: array<item${n}>, event: event${n}): array<item${n}> =>
  switch event {
  | Added${n}(item) => stock->Array.some(other => other == item) ? stock : [...stock, item]
  | Discounted${n}({name, percent}) => stock->Array.map(item => {
      let price = item.price * (100 - percent) / 100
      item.name == name ? {...item, price} : item
    })
  | Cleared${n} => []
  }

let firstWhere${n} = (items: array<'a>, test: 'a => bool): option<'a> => {
  let kept = items->Array.filter(test)
  Array.length(kept) > 0 ? kept[0] : None
}

let rec digits${n} = (rest: int, total: int): int => rest == 0 ? total : digits${n}(rest / 10, total + mod(rest, 10))

let worth${n} = (stock: array<item${n}>): int => {
  let total = ref(0)
  stock->Array.forEach(item => {
    if item.count > ${k % 3} && item.price < 900 { total := total.contents + item.price * item.count }
  })
  total.contents
}

let describe${n} = (stock: array<item${n}>): string =>
  switch firstWhere${n}(stock, item => item.price > ${k}) {
  | Some(item) => \`\${item.name} costs \${Int.toString(item.price)}\`
  | None => "nothing dear"
  }

let section${n} = (seed: int): int => {
  let stock = ref(apply${n}([], Cleared${n}))
  for at in 0 to ${3 + (k % 5)} {
    let item = {name: \`item\${Int.toString(at)}\`, price: mod(seed + at * ${k}, 1000), count: at}
    stock := apply${n}(stock.contents, Added${n}(item))
  }
  stock := apply${n}(stock.contents, Discounted${n}({name: "item2", percent: ${k % 50}}))
  mod(worth${n}(stock.contents) + String.length(describe${n}(stock.contents)) + digits${n}(seed, 0), 10007)
}
`;

/** `run(name, calls)` is a module's entry: it passes a seed through each of the named functions. */
const LANGUAGES = {
  ori: {
    section: ori,
    file: (name) => `${name}.ori`,
    use: (name) => `use "./${name}" { ${name} }\n`,
    run: (name, calls) =>
      `pub @${name} (seed: int) -> int = {\n    let n = seed;\n${calls.map((f) => `    n = ${f}(n);\n`).join("")}    n\n}\n`,
    main: (name) => `@main () -> void = print(msg: str(${name}(1)))\n`,
  },
  typescript: {
    section: typescript,
    file: (name) => `${name}.mts`,
    use: (name) => `import { ${name} } from "./${name}.mjs";\n`,
    run: (name, calls) =>
      `export function ${name}(seed: number): number {\n  let n = seed;\n${calls.map((f) => `  n = ${f}(n);\n`).join("")}  return n;\n}\n`,
    main: (name) => `declare const console: { log(n: number): void };\nconsole.log(${name}(1));\n`,
  },
  rescript: {
    section: rescript,
    file: (name) => `${name[0].toUpperCase()}${name.slice(1)}.res`,
    use: (name) => `let ${name} = ${name[0].toUpperCase()}${name.slice(1)}.${name}\n`,
    run: (name, calls) =>
      `let ${name} = (seed: int): int => {\n  let n = seed\n${calls.map((f) => `  let n = ${f}(n)\n`).join("")}  n\n}\n`,
    main: (name) => `Console.log(${name}(1))\n`,
  },
};

/** Texts by file name. The entry is `main`, and the modules are `part0` and up. */
export function project(language, { modules = 20, sections = 10 } = {}) {
  const { section, file, use, run, main } = LANGUAGES[language];
  const files = {};
  for (let module = 0; module < modules; module++) {
    const numbers = Array.from({ length: sections }, (_, at) => module * sections + at);
    const earlier = module > 0 ? [`part${module - 1}`] : [];
    files[file(`part${module}`)] = [
      ...earlier.map(use),
      ...numbers.map((n) => section(n, 7 + ((n * 37) % 400))),
      run(`part${module}`, [...earlier, ...numbers.map((n) => `section${n}`)]),
    ].join("\n");
  }
  files[file("main")] = `${use(`part${modules - 1}`)}\n${main(`part${modules - 1}`)}`;
  return files;
}
