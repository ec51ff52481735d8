/** Ori's iterators are values: a step gives an item and another iterator. JavaScript's are iterables. */
import { awaitable, canonical, type Int } from "../core.ts";
import { returning, standIn } from "./origins.ts";
import type { Shape } from "./shapes.ts";
import { cross, isObject, type Walk } from "./walk.ts";

type Step = Readonly<{ $tag: "Done" } | { $tag: "Yield"; item: unknown; rest: Iter }>;
type Iter = Readonly<{ __step: (back: boolean) => Step }>;

function iterable(iter: Iter, shape: Shape, what: string): Iter {
  const item = (value: unknown): unknown => cross(value, shape.parts[0], false, `an item of ${what}`);
  const made = {
    __step(back: boolean): Step {
      const step = iter.__step(back);
      return step.$tag === "Done" ? step : { ...step, item: item(step.item), rest: iterable(step.rest, shape, what) };
    },
    *[Symbol.iterator](): Iterator<unknown> {
      for (let step = iter.__step(false); step.$tag === "Yield"; step = step.rest.__step(false)) yield item(step.item);
    },
    async *[Symbol.asyncIterator](): AsyncIterator<unknown> {
      const next = ({ __step }: Iter): Step | Promise<Step> => awaitable(__step)(false);
      for (let step = await next(iter); step.$tag === "Yield"; step = await next(step.rest)) yield item(step.item);
    },
  };
  return standIn(made, iter, shape, false);
}

/** Each step is kept, since Ori may take it again. */
function stepping(source: Iterator<unknown>, convert: (item: unknown) => unknown): Iter {
  let step: Step | undefined;
  const take = (): Step => {
    const { done, value } = source.next();
    return done ? { $tag: "Done" } : { $tag: "Yield", item: convert(value), rest: stepping(source, convert) };
  };
  return { __step: () => (step ??= take()) };
}

function between(items: readonly unknown[], start: number, end: number): Iter {
  return {
    __step: (back) =>
      start === end
        ? { $tag: "Done" }
        : back
          ? { $tag: "Yield", item: items[end - 1], rest: between(items, start, end - 1) }
          : { $tag: "Yield", item: items[start], rest: between(items, start + 1, end) },
  };
}

/** The rule for `iter`, and for `ends`, which Ori may also run backwards. */
export function iterator(value: unknown, shape: Shape, walk: Walk): unknown {
  const what = walk.place();
  if (!walk.inward) return iterable(value as Iter, shape, what);
  if (isObject(value) && "__step" in value) return returning(value, shape, true) ?? value;
  if (!isObject(value) || !(Symbol.iterator in value)) return walk.refuse("expected an iterable", value);
  const source = value as unknown as Iterable<unknown>;
  const convert = (item: unknown): unknown => cross(item, shape.parts[0], true, `an item of ${what}`);
  if (shape.kind === "iter") return stepping(source[Symbol.iterator](), convert);
  const items = Array.from(source, convert);
  return between(items, 0, items.length);
}

type Range = Readonly<{ start: Int; end: Int; step: Int; inclusive: boolean; bounded: boolean }>;

/** The rule for a range of ints on its way out, where it is iterable. */
export function range(value: unknown, { parts: [ints] }: Shape, walk: Walk): unknown {
  const { start, end, step, inclusive, bounded } = value as Range;
  walk.part(start, ints, "start");
  walk.part(end, ints, "end");
  function* items(): Iterator<Int> {
    const isInside = (at: bigint): boolean => (step > 0 ? at < end : at > end) || (inclusive && at === BigInt(end));
    for (let at = BigInt(start); !bounded || isInside(at); at += BigInt(step)) yield canonical(at);
  }
  return Object.defineProperty({ ...(value as Range) }, Symbol.iterator, { value: items });
}

/** The rule for a channel's end under `--int number`. What is made inherits from the end, and so still is one to Ori. */
export function channel(value: unknown, { parts: [received, sent] }: Shape, walk: Walk): unknown {
  const end = value as AsyncIterable<unknown> & { send(item: unknown): Promise<void> };
  const what = `an item of ${walk.place()}`;
  return Object.assign(Object.create(end), {
    send: async (item: unknown) => end.send(cross(item, sent, true, what)),
    async *[Symbol.asyncIterator](): AsyncIterator<unknown> {
      for await (const item of end) yield cross(item, received, false, what);
    },
  });
}
