// The default `Process` of std.process.
import type * as children from "node:child_process";
import { host, native, type Option, type Result } from "./core.ts";
import { builtin, NEEDS_NODE } from "./library/builtins.ts";
import { codeOf, err, ok, reasonOf } from "./library/results.ts";
import { currentTask, wait } from "./tasks.ts";

type Stdio = Readonly<{ $tag: "Inherit" | "Piped" | "Null" }>;
type Command = Readonly<
  { program: string; args: readonly string[]; env: ReadonlyMap<string, string> } & Record<
    "cwd" | "input",
    Option<string>
  > &
    Record<"stdin" | "stdout" | "stderr", Stdio>
>;
type Output = Readonly<{ status: number; stdout: string; stderr: string }>;
type ProcessError = Readonly<
  { $tag: "NotFound"; program: string } | { $tag: "PermissionDenied" } | { $tag: "IoError"; value: string }
>;
type Outcome<T> = Result<T, ProcessError>;

const MODES = { Inherit: "inherit", Piped: "pipe", Null: "ignore" } as const;

function failure(value: string): Outcome<never> {
  return err({ $tag: "IoError", value });
}

function notStarted({ program, cwd }: Command, error: unknown): Outcome<never> {
  // The host gives the same code for a missing directory as for a missing program.
  if (cwd.$tag === "Some" && !builtin("fs")?.existsSync(`${cwd.value}/.`))
    return failure(`cannot run ${program} in ${cwd.value}: no such directory`);
  if (codeOf(error) === "ENOENT" || program === "") return err({ $tag: "NotFound", program });
  if (codeOf(error) === "EACCES" || codeOf(error) === "EPERM") return err({ $tag: "PermissionDenied" });
  return failure(`cannot run ${program}: ${reasonOf(error)}`);
}

/** As a shell reports it: a process that a signal ended has 128 and the signal's number. */
function statusOf(code: number | null, signal: NodeJS.Signals | null): number {
  return code ?? 128 + ((signal && builtin("os")?.constants.signals[signal]) || 0);
}

/** A child process. It is of a class, so that a task that holds one stays on this thread. */
class Running {
  readonly status: Promise<number>;

  constructor(readonly child: children.ChildProcess) {
    this.status = new Promise((resolve) => child.once("close", (code, signal) => resolve(statusOf(code, signal))));
  }
}

/** Calls `onStart` before any output can arrive, and `onFailure` if there will be none. */
function launch(command: Command, onStart: (running: Running) => void, onFailure: (why: Outcome<never>) => void): void {
  const spawn = builtin("child_process")?.spawn;
  const { program, cwd, input, stdin, stdout, stderr } = command;
  const variables = [...native(command.env)];
  const [badName] = variables.find(([name]) => name === "" || name.includes("=")) ?? [];
  if (!spawn) onFailure(failure(`running a program ${NEEDS_NODE}`));
  else if (badName !== undefined) onFailure(failure(`${JSON.stringify(badName)} cannot name an environment variable`));
  else
    try {
      host.flush?.();
      const child = spawn(program, native(command.args), {
        cwd: cwd.$tag === "Some" ? cwd.value : undefined,
        env: { ...process.env, ...Object.fromEntries(variables) },
        stdio: [input.$tag === "Some" ? "pipe" : MODES[stdin.$tag], MODES[stdout.$tag], MODES[stderr.$tag]],
      });
      child.on("error", (error) => child.pid === undefined && onFailure(notStarted(command, error)));
      // A child may end without reading its input.
      child.stdin?.on("error", () => {}).end(input.$tag === "Some" ? input.value : "");
      if (child.pid !== undefined) onStart(new Running(child));
    } catch (error) {
      onFailure(notStarted(command, error));
    }
}

function outputOf({ program }: Command, status: number, [stdout, stderr]: readonly Buffer[][]): Outcome<Output> {
  try {
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(Buffer.concat(stdout));
    return ok({ status, stdout: text, stderr: Buffer.concat(stderr).toString() });
  } catch (error) {
    const reason = error instanceof TypeError ? "it is not valid UTF-8" : reasonOf(error);
    return failure(`cannot read the output of ${program}: ${reason}`);
  }
}

export function runToEnd(command: Command): Promise<Outcome<Output>> {
  currentTask()?.throwIfCancelled();
  return wait((resolve) => {
    let started: children.ChildProcess | undefined;
    const collect = ({ child, status }: Running): void => {
      started = child;
      const chunks = [child.stdout, child.stderr].map((stream) => {
        const read: Buffer[] = [];
        stream?.on("data", (chunk: Buffer) => read.push(chunk));
        return read;
      });
      status.then((code) => resolve(outputOf(command, code, chunks)));
    };
    launch(command, collect, resolve);
    return () => {
      started?.kill("SIGKILL");
      // The child's own children may hold the pipes open.
      for (const stream of started?.stdio ?? []) stream?.destroy();
      return true;
    };
  });
}

export function startChild(command: Command): Promise<Outcome<readonly [id: number, running: Running]>> {
  currentTask()?.throwIfCancelled();
  return wait((resolve) => {
    const release = (running: Running): void => {
      running.child.unref();
      resolve(ok([running.child.pid ?? 0, running]));
    };
    launch(command, release, resolve);
    return () => true;
  });
}

export function waitForChild({ child, status }: Running): Promise<number> {
  currentTask()?.throwIfCancelled();
  return wait((resolve) => {
    child.ref();
    status.then(resolve);
    return () => {
      child.unref();
      return true;
    };
  });
}

export function killChild({ child }: Running): Outcome<undefined> {
  const hasEnded = child.exitCode !== null || child.signalCode !== null;
  return hasEnded || child.kill("SIGKILL") ? ok(undefined) : err({ $tag: "PermissionDenied" });
}

export function processId(): number {
  return globalThis.process?.pid ?? 0;
}
