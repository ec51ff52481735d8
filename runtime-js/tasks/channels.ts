/** A channel's buffer stays on the thread that made it. An end on another thread asks that one by mail. */
import { type Int, NONE, type Option, Panic, panic, some } from "../core.ts";
import { ask, handle, post, tell } from "./mail.ts";
import { nativeThroughout } from "./plain.ts";
import { type Parcel, pack, Unportable, unpack } from "./portable.ts";
import { Queue } from "./queue.ts";
import { beforeExchange, currentTask, type Task } from "./task.ts";
import { pinsChannels, sharedInts } from "./threads.ts";
import { fairly, wait } from "./waiting.ts";

const PRODUCERS = 0;
const CONSUMERS = 1;
type Side = typeof PRODUCERS | typeof CONSUMERS;

/** What an end is on any thread. Closing is seen at once everywhere, since these counters are shared. */
export interface EndState {
  readonly home: number;
  readonly id: number;
  readonly side: Side;
  /** How many ends of each side are open. */
  readonly open: Int32Array;
  /** 1 once this end is closed. Copies that tasks captured are the same end. */
  readonly closed: Int32Array;
}

interface Sender {
  readonly value: unknown;
  readonly done: (wasTaken: boolean) => void;
}

/** Another package's copy of the runtime may wait here too. It does not know this one's handles. */
type Receiver = ((item: Option<unknown>) => void) & { takesHandles?: boolean };

/** A value from another thread. It is unpacked only by whoever receives it. */
class Packed {
  constructor(readonly parcel: Parcel) {}

  /** The receiver may be another package's copy of the runtime, which knows neither this class nor these modules. */
  $unpack(): unknown {
    return unpack(this.parcel);
  }
}

function isPacked(value: unknown): value is Packed {
  return typeof value === "object" && value !== null && "$unpack" in value;
}

class Channel {
  readonly buffer = new Queue<unknown>();
  readonly senders = new Queue<Sender>();
  readonly receivers = new Queue<Receiver>();
  /** What its consumer throws at the end, because the task that filled it panicked. */
  failure?: unknown;

  constructor(
    readonly id: number,
    readonly capacity: number,
    readonly open: Int32Array,
    readonly isPinned: boolean,
  ) {}

  /** False if the sender has to wait. */
  offer(value: unknown): boolean {
    if (this.receivers.length > 0) {
      const receiver = this.receivers.take();
      receiver(some(receiver.takesHandles ? value : nativeThroughout(value)));
    } else if (this.buffer.length < this.capacity) this.buffer.push(value);
    else return false;
    return true;
  }

  /** Undefined if the receiver has to wait. */
  poll(takesHandles = false): Option<unknown> | undefined {
    if (this.senders.length > 0) {
      const { value, done } = this.senders.take();
      this.buffer.push(value);
      done(true);
    }
    if (this.buffer.length > 0) return some(takesHandles ? this.buffer.take() : nativeThroughout(this.buffer.take()));
    if (Atomics.load(this.open, PRODUCERS) > 0) return undefined;
    // The letter that tells of the closing may still be on its way, and would then find the channel gone.
    this.review();
    shared.delete(this.id);
    return NONE;
  }

  /** Tells those who wait that the other side has closed. */
  review(): void {
    if (Atomics.load(this.open, PRODUCERS) === 0) while (this.receivers.length > 0) this.receivers.take()(NONE);
    if (Atomics.load(this.open, CONSUMERS) > 0) return;
    while (this.senders.length > 0) this.senders.take().done(false);
    shared.delete(this.id);
  }
}

/** The channels of this thread that another may ask about. */
const shared = new Map<number, Channel>();
let lastId = 0;

class End<T> implements AsyncIterable<T> {
  constructor(
    readonly state: EndState,
    /** Undefined away from home. */
    readonly channel: Channel | undefined,
  ) {}

  /** For JavaScript. */
  send(value: T): Promise<void> {
    return (async () => send(this, value))();
  }

  close(): void {
    closeEnd(this);
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    const step = (item: Option<T>): IteratorResult<T> =>
      item.$tag === "Some" ? { done: false, value: nativeThroughout(item.value) } : { done: true, value: undefined };
    return {
      next: async () => {
        const item = receive<T>(this);
        return step(item instanceof Promise ? await item : item);
      },
      [Symbol.asyncIterator]() {
        return this;
      },
    };
  }
}

export type Producer<T> = Pick<End<T>, "send" | "close">;
export type Consumer<T> = Pick<End<T>, "close"> & AsyncIterable<T>;
type AnyEnd<T> = Producer<T> | Consumer<T>;

export function channel<T>(buffer: Int, isPinned: boolean): readonly [Producer<T>, Consumer<T>] {
  if (buffer < 0) panic(`a channel's buffer cannot hold ${buffer} values`);
  const open = sharedInts(4).fill(1, 0, 2);
  const made = new Channel(++lastId, Number(buffer), open, isPinned);
  const end = (side: Side): End<T> =>
    new End({ home: post.self, id: made.id, side, open, closed: open.subarray(2 + side, 3 + side) }, made);
  return [end(PRODUCERS), end(CONSUMERS)];
}

const CLOSED = "cannot send on a closed channel";

/** An answer from the channel's thread. Undefined when that thread has ended. */
type Answer = "taken" | "closed" | "withdrawn" | Parcel | undefined;

function askHome<T>(
  { home, id }: EndState,
  kind: string,
  parcel: Parcel | undefined,
  task: Task | undefined,
  read: (answer: Answer) => T,
): Promise<T> {
  return wait((resolve, reject) => {
    const withdraw = ask<Answer>(home, kind, [id, parcel], (answer) => {
      try {
        if (answer === "withdrawn") reject(task?.unwind());
        else resolve(read(answer));
      } catch (error) {
        reject(error);
      }
    });
    // The other thread may have acted already, so the wait ends only with its answer, and no value is lost.
    return () => {
      withdraw();
      return false;
    };
  });
}

/** A value has changed hands, so the task must not be reported as cancelled if it now returns. */
function exchanged<T>(task: Task | undefined, item: Option<T>): Option<T> {
  if (item.$tag === "Some") task?.commit();
  return item;
}

export function send<T>(producer: Producer<T>, given: T): Promise<void> | undefined {
  const { state, channel: local } = producer as End<T>;
  const value = producer instanceof End ? given : nativeThroughout(given);
  if (Atomics.load(state.closed, 0) === 1 || Atomics.load(state.open, CONSUMERS) === 0) panic(CLOSED);
  const task = currentTask();
  beforeExchange(task);
  if (local?.offer(value)) {
    task?.commit();
    return fairly(undefined);
  }
  task?.throwIfCancelled();
  if (!local)
    return askHome(state, "send", pack(value, new Set()), task, (answer) =>
      answer === "taken" ? task?.commit() : panic(CLOSED),
    );
  const sent = wait<void>((resolve, reject) => {
    const sender = {
      value,
      done: (wasTaken: boolean) => (wasTaken ? resolve(task?.commit()) : reject(new Panic(CLOSED))),
    };
    local.senders.push(sender);
    return () => local.senders.remove(sender);
  });
  return local.capacity > 0 ? aStepLater(sent) : sent;
}

/** Lets the other side get one value ahead. Otherwise two that keep pace would stay at a full or an empty buffer, and wait at every step. */
function aStepLater<T>(waited: Promise<T>): Promise<T> {
  return waited.then();
}

export function failWith<T>(producer: Producer<T>, error: unknown): void {
  const local = (producer as End<T>).channel;
  if (local) local.failure ??= error;
}

function opened<T>(item: Option<unknown>, failure: unknown): Option<T> {
  if (failure && item.$tag === "None") throw failure;
  return (item.$tag === "Some" && isPacked(item.value) ? some(item.value.$unpack()) : item) as Option<T>;
}

export function receive<T>(consumer: Consumer<T>): Option<T> | Promise<Option<T>> {
  const { state, channel: local } = consumer as End<T>;
  if (Atomics.load(state.closed, 0) === 1) return NONE;
  const task = currentTask();
  beforeExchange(task);
  const takesHandles = consumer instanceof End;
  const item = local?.poll(takesHandles);
  if (item) return fairly(exchanged(task, opened(item, local?.failure)));
  task?.throwIfCancelled();
  if (!local)
    return askHome(state, "receive", undefined, task, (answer) =>
      typeof answer === "object" ? exchanged(task, some(unpack(answer) as T)) : NONE,
    );
  const received = wait<Option<T>>((resolve, reject) => {
    const receiver: Receiver = (found) =>
      local.failure && found.$tag === "None"
        ? reject(local.failure)
        : resolve(exchanged(task, opened(found, undefined)));
    receiver.takesHandles = takesHandles;
    local.receivers.push(receiver);
    return () => local.receivers.remove(receiver);
  });
  return local.capacity > 0 ? aStepLater(received) : received;
}

export function closeEnd<T>(end: AnyEnd<T>): void {
  const { state, channel: local } = end as End<T>;
  if (Atomics.exchange(state.closed, 0, 1) === 1 || Atomics.sub(state.open, state.side, 1) > 1) return;
  if (local) local.review();
  else tell(state.home, "closed", state.id);
}

export function isClosed<T>(end: AnyEnd<T>): boolean {
  const { closed, open } = (end as End<T>).state;
  return Atomics.load(closed, 0) === 1 || Atomics.load(open, PRODUCERS) === 0 || Atomics.load(open, CONSUMERS) === 0;
}

/** A clone of a closed end is closed, so a side that has closed stays so. */
export function cloneEnd<Given extends AnyEnd<unknown>>(end: Given): Given {
  const { state, channel: local } = end as unknown as End<unknown>;
  if (Atomics.load(state.closed, 0) === 1) return end;
  Atomics.add(state.open, state.side, 1);
  return new End({ ...state, closed: sharedInts(1) }, local) as unknown as Given;
}

/** Undefined if the value is no channel end. */
export function stateOfEnd(value: object): EndState | undefined {
  if (!(value instanceof End)) return undefined;
  if (value.channel?.isPinned) throw new Unportable("a channel of closures cannot move to another thread");
  if (pinsChannels()) throw new Unportable("this host cannot share a channel between threads");
  if (value.channel) {
    serveChannels();
    shared.set(value.channel.id, value.channel);
  }
  return value.state;
}

/** A channel that is no longer listed at home is closed and empty, and one made afresh behaves the same. */
export function endFrom(state: EndState): object {
  return new End(
    state,
    state.home === post.self ? (shared.get(state.id) ?? new Channel(state.id, 0, state.open, false)) : undefined,
  );
}

function serveChannels(): void {
  if (shared.size > 0) return;
  handle<number>("closed", (id) => void shared.get(id)?.review());
  handle<[number, Parcel]>("send", ([id, parcel], reply) => {
    const local = shared.get(id);
    const sender = { value: new Packed(parcel), done: (wasTaken: boolean) => reply(wasTaken ? "taken" : "closed") };
    if (!local || Atomics.load(local.open, CONSUMERS) === 0) sender.done(false);
    else if (local.offer(sender.value)) sender.done(true);
    else local.senders.push(sender);
    return () => local?.senders.remove(sender) && reply("withdrawn");
  });
  handle<[number]>("receive", ([id], reply) => {
    const local = shared.get(id);
    const receiver: Receiver = (item) =>
      reply(
        item.$tag === "None"
          ? "closed"
          : item.value instanceof Packed
            ? item.value.parcel
            : pack(item.value, new Set()),
      );
    receiver.takesHandles = true;
    const item = local ? local.poll(true) : NONE;
    if (item) receiver(item);
    else local?.receivers.push(receiver);
    return () => local?.receivers.remove(receiver) && reply("withdrawn");
  });
}
