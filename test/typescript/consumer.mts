// Uses library.ori as a strict TypeScript project would. It is both checked and run.
import { type Int, type Option, Panic, withCapability } from "../../ori-runtime/index.mjs";
import * as ori from "./library.mjs";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/** Compiles only if the value has just this type. */
function exactly<Wanted>(): <Found>(value: Found, ...same: Same<Found, Wanted> extends true ? [] : [never]) => Found {
  return (value, ..._) => value;
}

function shown(value: unknown): string | undefined {
  return JSON.stringify(value, (_, part) =>
    typeof part === "bigint" ? `${part}n` : part instanceof Map || part instanceof Set ? [...part] : part,
  );
}

function expect<T>(actual: T, wanted: NoInfer<T>): void {
  if (shown(actual) !== shown(wanted)) throw new Error(`expected ${shown(wanted)}, but got ${shown(actual)}`);
}

function widthOf(shape: ori.Shape): number {
  switch (shape.$tag) {
    case "Circle":
      return 2 * shape.radius;
    case "Rectangle":
      return shape.width;
    case "Dot":
      return 0;
  }
}

function scalarsAndCollections(): void {
  expect(exactly<Int>()(ori.huge()), 2n ** 63n - 1n);
  expect(exactly<readonly [number, number, boolean, string]>()(ori.scalars(1.5, 7, true, "é")), [3, 8, false, "é"]);
  expect(ori.quantities(1, 24n), [1_000_001, 1024]);
  expect(exactly<void>()(ori.nothing()), undefined);
  expect(exactly<ReadonlyMap<string, Int>>()(ori.lengths(["é", "abc"])).get("é"), 2);
  expect(exactly<ReadonlySet<Int>>()(ori.distinct([1, 1n, 2])), new Set([1, 2]));
  expect(ori.label_at(new Map([[{ x: 0, y: 0 }, "home"]]), ori.ORIGIN), { $tag: "Some", value: "home" });
}

function declaredTypes(): void {
  expect([ori.Circle(1), { $tag: "Rectangle", width: 3, height: 4 } as const, ori.Dot].map(widthOf), [2, 3, 0]);
  expect(ori.Shape$area(ori.shapes.Rectangle(2, 3)), 6);
  expect(ori.Shape$equals(ori.Dot, { $tag: "Dot" }), true);
  expect(
    [ori.Text("a"), ori.Both(1, true)],
    [
      { $tag: "Text", value: "a" },
      { $tag: "Both", _0: 1, _1: true },
    ],
  );
  const tree: ori.Tree<string> = ori.Branch(ori.Branch(ori.Leaf, "a", ori.Leaf), "b", ori.Leaf);
  expect(exactly<readonly string[]>()(ori.items(tree)), ["a", "b"]);
  expect(exactly<ori.Pair<string, number>>()(ori.swap({ first: 1, second: "a" })), { first: "a", second: 1 });
  exactly<number>()(({ low: 1, high: 2 } as ori.Span).low);
  expect<Int>(ori.next_user(ori.UserId(1)), 2);
  expect(ori.unlock(ori.lock(7)), 7);
  expect([ori.or_zero({ $tag: "None" }), ori.or_zero({ $tag: "Some", value: 4 })], [0, 4]);
  const half = ori.halve(3);
  expect(half.$tag === "Err" && half.error.message, "odd");
}

function functions(): void {
  expect([ori.echo("a"), ori.echo("a", 3), ori.echo("a", undefined)], ["aa", "aaa", "aa"]);
  expect([ori.between(undefined, 5), ori.total([1, 2, 3]), ori.bump(1)], [5, 6, 2]);
  expect(ori.twice((text: string) => `${text}!`)("a"), "a!!");
  expect(ori.add_up(ori.evens(7)), 12);
  expect([ori.largest(1, [3, 2]), ori.largest("b", ["a"])], [3, "b"]);
  expect(ori.largest<ori.Point>(ori.ORIGIN, [{ x: 1, y: 0 }]), { x: 1, y: 0 });
  const longest = ori.largest("b", ["aa"], {
    equals: (left, right) => left.length === right.length,
    compare: (left, right) => ({ $tag: left.length > right.length ? "Greater" : "Less" }),
  });
  expect(longest, "aa");
}

function traits(): void {
  const dogs: ori.HasName<{ called: string }> = { name: (dog) => dog.called, greeting: (dog) => `Woof, ${dog.called}` };
  expect(ori.greet({ $value: { called: "Rex" }, Named: dogs }), "Woof, Rex");
  const someone = ori.someone();
  expect(someone.Named.greeting(someone.$value), "Hello, 1/2");
  const stacks: ori.Stock<boolean[], boolean> = { top: (stack) => ({ $tag: "Some", value: stack[0] }) };
  const top: Option<boolean> = ori.peek([true], stacks);
  expect(top.$tag === "Some" && exactly<boolean>()(top.value), true);
  const lines: string[] = [];
  const ledger: ori.Ledger$Provider = { record: (line) => lines.push(line) };
  expect([withCapability("Ledger", ledger, () => ori.audit("paid")), lines], [1, ["paid"]]);
}

function panics(): void {
  let caught: unknown;
  try {
    ori.echo("a", -1);
  } catch (error) {
    caught = error;
  }
  expect(caught instanceof Panic && caught instanceof Error && [caught.name, caught.message], [
    "Panic",
    "a negative count",
  ]);
}

async function suspension(): Promise<void> {
  const received: Int[] = [];
  const waiting: Promise<AsyncIterable<Int>> = ori.squares(3);
  for await (const square of await waiting) received.push(square);
  expect(received, [0, 1, 4]);
}

export function refused(shape: ori.Shape): void {
  // @ts-expect-error: only a circle has a radius.
  shape.radius;
  // @ts-expect-error: there is no such variant.
  ori.Shape$area({ $tag: "Square" });
  // @ts-expect-error: a field is read-only.
  ori.ORIGIN.x = 1;
  // @ts-expect-error: so is a list.
  ori.items(ori.Leaf).push(1);
  // @ts-expect-error: an int is no `UserId`.
  ori.next_user(1);
  // @ts-expect-error: nor is an `OrderId`.
  ori.next_user(ori.OrderId(1));
  // @ts-expect-error: a float is never a bigint.
  ori.Circle(1n);
  // @ts-expect-error: only a parameter with a default can be left out.
  ori.between(1);
  // @ts-expect-error: the result has to be awaited.
  ori.squares(1).close();
  // @ts-expect-error: a private type has no public name.
  ori.unlock(ori.lock(1) satisfies ori.Secret);
  // @ts-expect-error: the provider's method gives the wrong type.
  ({ record: () => "" }) satisfies ori.Ledger$Provider;
  exactly<(why: string) => never>()(ori.fail);
}

export const checks = { scalarsAndCollections, declaredTypes, functions, traits, panics, suspension };
