// The `Server` of std.net.http.
import type * as http from "node:http";
import {
  awaitable,
  type Closure,
  type Context,
  context,
  type Int,
  leave,
  printError,
  type Result,
  restore,
  some,
  suspending,
} from "./core.ts";
import { builtin, NEEDS_NODE } from "./library/builtins.ts";
import { type Answer, faultOf, type Question, receive, refusal, transmit } from "./library/http-messages.ts";
import { codeOf, err, ok, reasonOf } from "./library/results.ts";
import { currentTask, heldWhileAwaited, timeout, wait } from "./tasks.ts";

type Outcome<T> = Result<T, Readonly<{ $tag: "IoError"; value: string }>>;
type Cancellation = Readonly<{ reason: { readonly $tag: string; readonly message?: string } }>;
type Limits = Readonly<{ body: Int; time: Int }>;

const LONGEST_TIMER = 2 ** 31 - 1;
/** How often Node looks for requests that have taken too long to arrive. */
const CHECK_MILLISECONDS = 250;

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the address is in use",
  EADDRNOTAVAIL: "this machine has no such address",
  EACCES: "permission denied",
};

function failure(value: string): Outcome<never> {
  return err({ $tag: "IoError", value });
}

/** A socket that listens. It is of a class, so that a task that holds one stays on this thread. */
class Listener {
  private isStopping = false;
  private hasServed = false;
  /** Requests that arrive between `bind` and `serve` wait for this. */
  private readonly early: [http.IncomingMessage, http.ServerResponse][] = [];
  private take = (message: http.IncomingMessage, target: http.ServerResponse): unknown =>
    this.early.push([message, target]);
  /** The handlers that run, and the responses that are not yet written. */
  private unfinished = 0;
  private whenStopping = (): void => void this.server.closeAllConnections();
  private whenIdle = (): void => {};

  constructor(private readonly server: http.Server) {
    server.on("request", (message, target) => this.take(message, target));
    // The listening socket alone decides whether the process stays alive.
    server.on("connection", (socket) => socket.unref()).unref();
  }

  stop(): void {
    if (this.isStopping) return;
    this.isStopping = true;
    this.server.close();
    this.whenStopping();
  }

  /** Ends when it has been stopped and has sent its last answer. */
  serve(limits: Limits, answer: (question: Question) => Promise<Answer>): Promise<Outcome<undefined>> {
    const milliseconds = Math.max(1, Math.min(Math.ceil(Number(limits.time) / 1e6), LONGEST_TIMER));
    const task = currentTask();
    if (task?.isCancelled) this.stop();
    task?.throwIfCancelled();
    return wait((resolve, reject) => {
      if (this.hasServed || this.isStopping) {
        resolve(this.isStopping ? ok(undefined) : failure("this server is already serving"));
        return () => true;
      }
      this.hasServed = true;
      this.server.requestTimeout = this.server.headersTimeout = milliseconds;
      const release = heldWhileAwaited(this.server);
      this.whenStopping = () => {
        release();
        this.drain().then(() => resolve(ok(undefined)));
      };
      this.take = async (message, target) => {
        const received = await receive(message, Number(limits.body));
        this.unfinished++;
        try {
          const given = "status" in received ? received : this.isStopping ? refusal(503) : await answer(received);
          await this.send(target, given, milliseconds);
        } catch (error) {
          // The program is ending, or the task that serves was cancelled.
          reject(error);
          this.stop();
          await this.send(target, refusal(503), milliseconds);
        } finally {
          if (--this.unfinished === 0) this.whenIdle();
        }
      };
      for (const [message, target] of this.early.splice(0)) this.take(message, target);
      return () => {
        this.stop();
        return false;
      };
    });
  }

  /** A client that does not read its answer in time loses it. */
  private send(target: http.ServerResponse, answer: Answer, milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        resolve();
      };
      const timer = setTimeout(() => {
        target.destroy();
        resolve();
      }, milliseconds);
      target.once("close", finish);
      if (this.isStopping) target.setHeader("connection", "close");
      if (target.destroyed) finish();
      else transmit(target, answer);
    });
  }

  private async drain(): Promise<void> {
    if (this.unfinished > 0) await new Promise<void>((resolve) => (this.whenIdle = resolve));
    this.server.closeAllConnections();
  }
}

export function listen(address: string): Promise<Outcome<readonly [address: string, listener: Listener]>> {
  currentTask()?.throwIfCancelled();
  return wait((resolve) => {
    const createServer = builtin("http")?.createServer;
    const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([^:[\]]*)):(\d+)$/.exec(address) ?? [];
    const refuse = (reason: string): void => resolve(failure(`cannot listen on ${JSON.stringify(address)}: ${reason}`));
    if (!createServer || !(Number(port) <= 65535)) {
      refuse(createServer ? "an address is HOST:PORT, with a port up to 65535" : `a server ${NEEDS_NODE}`);
      return () => true;
    }
    const server = createServer({ connectionsCheckingInterval: CHECK_MILLISECONDS });
    server.on("error", (error) => {
      if (server.listening) printError(`the server could not accept a connection: ${reasonOf(error)}`);
      else refuse(REASONS[codeOf(error)] ?? reasonOf(error));
    });
    server.listen({ host: bracketed ?? (plain || undefined), port: Number(port) }, () => {
      const bound = server.address() as { address: string; port: number };
      const name = bound.address.includes(":") ? `[${bound.address}]` : bound.address;
      resolve(ok([`${name}:${bound.port}`, new Listener(server)]));
    });
    return () => {
      server.close();
      return true;
    };
  });
}

/** Runs a handler as a child of the task that serves, on this thread. Gives its result only if that can be sent. */
async function attempt<T>(
  caller: Context,
  limits: Limits,
  question: Question,
  handle: () => T | Promise<T>,
  answerIn: (result: T) => Answer,
): Promise<readonly [answer: Answer, result?: T]> {
  restore(caller);
  const pending = timeout<T, Cancellation>(
    suspending(handle),
    limits.time,
    true,
    some((error: Cancellation) => error),
    true,
  );
  leave();
  const ending = await pending;
  const fail = (status: 500 | 503, reason: string): readonly [Answer] => {
    printError(`${question.method.$tag} ${question.url} failed: ${reason}`);
    return [refusal(status)];
  };
  if (ending.$tag === "Err") {
    const { message } = ending.error.reason;
    return message === undefined ? fail(503, "its handler ran out of time") : fail(500, `panic: ${message}`);
  }
  const answer = answerIn(ending.value);
  const fault = faultOf(answer);
  return fault === undefined ? [answer, ending.value] : fail(500, fault);
}

export function serveAtOnce(
  listener: Listener,
  limits: Limits,
  handler: Closure<[Question], Answer>,
): Promise<Outcome<undefined>> {
  const caller = context();
  return listener.serve(limits, async (question) => {
    const handle = (): Answer | Promise<Answer> => awaitable(handler)(question);
    return (await attempt(caller, limits, question, handle, (answer) => answer))[0];
  });
}

export async function serveInTurn<State>(
  listener: Listener,
  limits: Limits,
  initial: State,
  handler: Closure<[State, Question], readonly [State, Answer]>,
): Promise<Outcome<State>> {
  const caller = context();
  let state = initial;
  let latest: Promise<unknown> = Promise.resolve();
  const ending = await listener.serve(limits, (question) => {
    const turn = latest.then(async () => {
      const handle = (): ReturnType<typeof handler> | Promise<ReturnType<typeof handler>> =>
        awaitable(handler)(state, question);
      const [answer, result] = await attempt(caller, limits, question, handle, ([, given]) => given);
      if (result) [state] = result;
      return answer;
    });
    latest = turn;
    return turn;
  });
  return ending.$tag === "Ok" ? ok(state) : ending;
}

export function stopListening(listener: Listener): void {
  listener.stop();
}
