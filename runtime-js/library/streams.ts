/** Makes each write to one of Node's streams a call of `write`, which is over when it returns. */
export function divert(stream: NodeJS.WritableStream, write: (bytes: Uint8Array) => void): void {
  stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    const encoding = typeof rest[0] === "string" ? (rest[0] as BufferEncoding) : undefined;
    write(chunk instanceof Uint8Array ? chunk : Buffer.from(chunk, encoding));
    const done = rest.at(-1);
    if (typeof done === "function") process.nextTick(done);
    return true;
  };
}

/** Node queues what a full pipe does not take, and loses the queue at `process.exit`. A blocking pipe has none. */
export function makeBlocking(stream: NodeJS.WritableStream): void {
  (stream as { _handle?: { setBlocking?(blocks: boolean): void } })._handle?.setBlocking?.(true);
}
