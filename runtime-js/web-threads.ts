// Web Workers. For a browser, the bundler plugins put this module in the place of node-threads.ts.
import type { Child, ChildEvents, Parent, Script } from "./tasks/links.ts";

interface Endpoint {
  postMessage(message: unknown): void;
  addEventListener(kind: string, listener: (event: Event & Record<string, never>) => void): void;
}

const scope = globalThis as unknown as Endpoint & {
  readonly ORI_WORKERS?: unknown;
  readonly Worker?: new (url: string, options: object) => Endpoint & { terminate(): void };
  readonly navigator?: { readonly hardwareConcurrency?: number };
  readonly document?: { readonly baseURI: string };
  readonly location: { readonly href: string };
  readonly name: string;
  reportError(error: unknown): void;
};

export function hostThreadId(): number | undefined {
  return undefined;
}

export function wantedWorkers(): string | number {
  return scope.Worker ? String(scope.ORI_WORKERS ?? scope.navigator?.hardwareConcurrency ?? 0) : 0;
}

export function sharesChannels(): boolean {
  return true;
}

export function clockOrigin(): number {
  return performance.timeOrigin;
}

const addresses = new Map<string, string>();

function addressOf(source: string): string {
  const address = addresses.get(source) ?? URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  addresses.set(source, address);
  return address;
}

/** A page whose Content Security Policy forbids the worker throws here, or ends it before it says anything. */
export function startWorker(script: Script, events: ChildEvents): Child {
  if (!scope.Worker) throw new Error("there are no Web Workers");
  const name = scope.document?.baseURI ?? scope.location.href;
  const worker =
    "url" in script
      ? new scope.Worker(script.url, { name, type: "module" })
      : new scope.Worker(addressOf(script.source), { name });
  let isOver = false;
  const end = (how: string): void => {
    if (isOver) return;
    isOver = true;
    worker.terminate();
    queueMicrotask(() => events.end(how, false));
  };
  worker.addEventListener("message", ({ data }) => isOver || events.hear(data));
  worker.addEventListener("error", (event) => {
    event.preventDefault();
    end(`failed: ${event.message}`);
  });
  // Nothing keeps a page open, so there is nothing to hold.
  return { post: (letter) => worker.postMessage(letter), stop: () => end("ended"), ref() {}, unref() {} };
}

/** A worker's own address is a `blob:`, against which no path resolves. Its name is the page's, which takes its place. */
function adoptPageAddress(): void {
  const [page, fetchFromHere] = [new URL(scope.name), fetch];
  Object.defineProperty(scope, "location", { value: page });
  globalThis.fetch = (target, options) =>
    fetchFromHere(
      typeof target === "string" && URL.canParse(target, page.href) ? new URL(target, page) : target,
      options,
    );
}

export function parentThread(): Parent | undefined {
  adoptPageAddress();
  return {
    noticesIdle: false,
    post: (letter) => scope.postMessage(letter),
    listen(hear) {
      scope.addEventListener("message", ({ data }) => hear(data));
      // As in Node, a rejection that nothing handles fails the worker's tasks, which might otherwise wait for ever.
      scope.addEventListener("unhandledrejection", (event) => {
        event.preventDefault();
        scope.reportError(event.reason);
      });
    },
  };
}
