/** Output that is written by the time the call returns, on any thread. */
import { writeSync } from "node:fs";

/** A descriptor that someone made non-blocking fails with EAGAIN where it should wait. */
export function patiently(transfer: () => number, wait: () => void): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") throw error;
      wait();
    }
  }
}

const consoles: (NodeJS.WritableStream | false)[] = [];

/** A Windows console shows a descriptor's bytes in its own code page. Only a terminal stream gives it Unicode. */
function consoleAt(descriptor: number): NodeJS.WritableStream | false {
  const tty = process.platform === "win32" && process.getBuiltinModule?.("tty");
  consoles[descriptor] ??= tty ? tty.isatty(descriptor) && new tty.WriteStream(descriptor) : false;
  return consoles[descriptor];
}

export function writeAll(descriptor: number, bytes: Uint8Array, wait: () => void): void {
  const terminal = consoleAt(descriptor);
  if (terminal) terminal.write(bytes);
  else for (let done = 0; done < bytes.length; ) done += patiently(() => writeSync(descriptor, bytes, done), wait);
}
