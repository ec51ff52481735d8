// Tasks, channels and the pool of threads. A program that uses none of them does not import this module.
export {
  type Consumer,
  channel,
  cloneEnd,
  closeEnd,
  isClosed,
  type Producer,
  receive,
  send,
} from "./tasks/channels.ts";
export { cancelFuture, type Future, future, futureIsReady, futureValue, race, sleep } from "./tasks/futures.ts";
export { heldWhileAwaited } from "./tasks/holds.ts";
export { type Nursery, nursery, parallel, spawn, spawnIn, timeout } from "./tasks/patterns.ts";
export { closure, named } from "./tasks/portable.ts";
export { merge, once, stream } from "./tasks/streams.ts";
export { checkpoint, currentTask, isCancelled } from "./tasks/task.ts";
export { pinsChannels, threadId } from "./tasks/threads.ts";
export { interruptible, wait } from "./tasks/waiting.ts";
export { serve } from "./tasks/worker.ts";
