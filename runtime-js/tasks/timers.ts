import { clockOrigin } from "../node-threads.ts";
import { heldWhileAwaited } from "./holds.ts";

const LONGEST_TIMER = 2 ** 31 - 1;

let origin: number | undefined;

/** In milliseconds. Every thread reads the same, and setting the system's clock does not move it. */
export function now(): number {
  origin ??= clockOrigin();
  return origin + performance.now();
}

/** Calls `action` when `now()` reaches `time`, and never before. Gives the function that calls it off. */
export function at(time: number, isBackground: boolean, action: () => void): () => void {
  let stop: () => void;
  const arm = (): void => {
    const timer = setTimeout(
      () => {
        forget?.();
        if (now() >= time) action();
        else arm();
      },
      Math.min(Math.max(0, Math.ceil(time - now())), LONGEST_TIMER),
    );
    const forget = isBackground && typeof timer === "object" ? heldWhileAwaited(timer) : undefined;
    stop = () => {
      clearTimeout(timer);
      forget?.();
    };
  };
  arm();
  return () => stop();
}

/** When a `Duration` from now ends. */
export function after(nanoseconds: number | bigint): number {
  return now() + millisecondsOf(nanoseconds);
}

export function millisecondsOf(nanoseconds: number | bigint): number {
  return Math.ceil(Number(nanoseconds) / 1e6);
}
