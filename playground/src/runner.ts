/** The worker in which a program runs. Its tasks' workers are its own, so ending it ends them. */
import type * as Core from "../../runtime-js/core.ts";
import type { Call, Line, Outcome, Report } from "./messages.ts";

/** So many lines are sent as they come. Of a flood, only the last few of each interval are. */
const PROMPT_LINES = 2000;
const FLOOD = { lines: 100, milliseconds: 100 };
const LONGEST_LINE = 2000;

let lines: Line[] = [];
let [printed, dropped, sentAt] = [0, 0, 0];
let timer: ReturnType<typeof setTimeout> | undefined;

function send(outcome?: Outcome): void {
  const kept = lines.slice(-FLOOD.lines);
  postMessage({ lines: kept, dropped: dropped + lines.length - kept.length, outcome } satisfies Report);
  clearTimeout(timer);
  [lines, dropped, sentAt, timer] = [[], 0, performance.now(), undefined];
}

function print(descriptor: 1 | 2, text: string): void {
  for (const line of text.split("\n")) {
    lines.push([
      descriptor,
      line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}… (${line.length} characters)` : line,
    ]);
    if (lines.length === 2 * FLOOD.lines) dropped += lines.splice(0, FLOOD.lines).length;
    // A timer alone would never fire in a loop that does not wait.
    if (++printed <= PROMPT_LINES || performance.now() - sentAt >= FLOOD.milliseconds) send();
    else timer ??= setTimeout(send, FLOOD.milliseconds);
  }
}

for (const [name, descriptor] of [
  ["log", 1],
  ["info", 1],
  ["warn", 2],
  ["error", 2],
] as const)
  console[name] = (...values: unknown[]) => print(descriptor, values.map(String).join(" "));

function threw(error: unknown, core: typeof Core): Outcome {
  const { name = "", stack = "" } = error instanceof Error ? error : {};
  const message = error instanceof Error && core.isUncatchable(error) ? error.message : core.caught(error);
  return { kind: "threw", name, message, stack: stack.replace(message, "") };
}

let address: string | undefined;

addEventListener("message", async ({ data: { code, main, test } }: MessageEvent<Call>) => {
  Error.stackTraceLimit = 50;
  const core: typeof Core = await import(new URL("runtime/core.mjs", location.href).href);
  core.host.line = print;
  self.onunhandledrejection = ({ reason }) => send(threw(reason, core));
  try {
    address ??= URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
    const program = await import(address);
    const value = await (test === undefined ? program[main ?? "main"]([]) : program.$tests[test]());
    const status = test === undefined ? core.exitStatus(value ?? 0) : 0;
    send({ kind: "returned", status, isErr: value?.$tag === "Err" });
  } catch (error) {
    send(threw(error, core));
  }
});
