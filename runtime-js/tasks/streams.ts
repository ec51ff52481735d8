/** Channels that a task of their own fills. */
import { awaitable, context, type Option, park, restore, suspending } from "../core.ts";
import { type Consumer, channel, closeEnd, failWith, type Producer, receive, send } from "./channels.ts";
import { Group } from "./group.ts";
import { panicOf } from "./patterns.ts";
import { Cancelled } from "./task.ts";

/** If a filler panics, the consumer does, once it has taken what was sent before. */
function filledBy<T>(fillers: readonly ((producer: Producer<T>) => unknown)[]): Consumer<T> {
  const [producer, consumer] = channel<T>(0, true);
  let remaining = fillers.length;
  const group = new Group({
    detached: true,
    staysHere: true,
    onEnd(ending) {
      if (ending.kind !== "returned") failWith(producer, panicOf(ending));
      if (--remaining === 0 || ending.kind !== "returned") closeEnd(producer);
    },
  });
  for (const filler of fillers) group.add(() => awaitable(filler)(producer));
  if (remaining === 0) closeEnd(producer);
  return consumer;
}

export function stream<T>(task: (producer: Producer<T>) => unknown): Consumer<T> {
  return filledBy([task]);
}

export function merge<T>(sources: readonly Consumer<T>[]): Consumer<T> {
  const forward = async (source: Consumer<T>, producer: Producer<T>): Promise<void> => {
    const own = context();
    for (;;) {
      const item: Option<T> = await park(receive(source));
      if (item.$tag === "None") return;
      restore(own);
      await park(send(producer, item.value));
      restore(own);
    }
  };
  return filledBy(sources.map((source) => (producer: Producer<T>) => forward(source, producer)));
}

/** A suspending closure that runs once, and gives the same result from then on. A run that was cancelled does not count. */
export function once<Argument, Result>(closure: (argument: Argument) => Result): (argument: Argument) => Result {
  let result: Promise<Result> | undefined;
  const run = (argument: Argument): Promise<Result> => {
    if (!result) {
      result = Promise.resolve(awaitable(closure)(argument));
      result.catch((error) => {
        if (error instanceof Cancelled) result = undefined;
      });
      return result;
    }
    // The task that was cancelled is not this one, which then tries for itself.
    const own = context();
    return result.catch((error) => {
      if (!(error instanceof Cancelled)) throw error;
      restore(own);
      return park(run(argument));
    });
  };
  return suspending(run);
}
