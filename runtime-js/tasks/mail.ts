/**
 * Requests between threads. The thread that started the pool is number 0. Each worker has a port to it alone,
 * so it passes on what one worker says to another, and what a worker prints stays in order with the rest.
 */

export interface Letter {
  readonly kind: string;
  readonly to: number;
  readonly from: number;
  /** Pairs a request with its `reply` and its `withdraw`. */
  readonly id?: number;
  readonly body?: unknown;
}

/** Serves a request, and gives the function that is called if the asker withdraws it or is gone. */
export type Handler<Body> = (
  body: Body,
  reply: (answer: unknown) => void,
  from: number,
) => ((isGone: boolean) => void) | undefined;

export const post = {
  self: 0,
  /** Set by the pool, or by the worker. */
  deliver: (_letter: Letter): void => {},
};

const handlers = new Map<string, Handler<never>>();
const asked = new Map<number, { readonly to: number; readonly answer: (body: unknown) => void }>();
const serving = new Map<string, (isGone: boolean) => void>();
let lastId = 0;

export function handle<Body>(kind: string, handler: Handler<Body>): void {
  handlers.set(kind, handler);
}

export function tell(to: number, kind: string, body?: unknown, id?: number): void {
  post.deliver({ kind, to, from: post.self, id, body });
}

/** `answer` gets `undefined` if the other thread ends first. Gives the function that asks to withdraw the request. */
export function ask<Answer>(
  to: number,
  kind: string,
  body: unknown,
  answer: (body: Answer | undefined) => void,
): () => void {
  const id = ++lastId;
  asked.set(id, { to, answer: answer as (body: unknown) => void });
  tell(to, kind, body, id);
  return () => tell(to, "withdraw", undefined, id);
}

export function receiveLetter({ kind, from, id, body }: Letter): void {
  const key = `${from} ${id}`;
  if (kind === "reply") {
    const request = asked.get(id ?? 0);
    asked.delete(id ?? 0);
    request?.answer(body);
  } else if (kind === "withdraw") serving.get(key)?.(false);
  else if (kind === "gone") forget(Number(body));
  else {
    let isAnswered = id === undefined;
    const reply = (answer: unknown): void => {
      isAnswered = true;
      serving.delete(key);
      tell(from, "reply", answer, id);
    };
    const withdraw = handlers.get(kind)?.(body as never, reply, from);
    if (withdraw && !isAnswered) serving.set(key, withdraw);
  }
}

function forget(thread: number): void {
  for (const [key, withdraw] of [...serving]) if (key.startsWith(`${thread} `) && serving.delete(key)) withdraw(true);
  for (const [id, { to, answer }] of [...asked]) if (to === thread && asked.delete(id)) answer(undefined);
}
