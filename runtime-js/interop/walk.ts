/** One pass of a value over the border. It sees to what no rule should have to: depth, sharing, cycles and the path. */
import { forgetOrigins, panic } from "../core.ts";
import type { Shape } from "./shapes.ts";

/** How deep the walk recurses. What lies deeper is done first, as a segment of its own, and then the walk is redone. */
const DEEPEST = 128;
/** A part that took more steps than this is remembered. To remember each would cost more than to walk small ones again. */
const WORTH_REMEMBERING = 48;

type Key = string | number;
type Results = Map<Shape, Map<unknown, unknown>>;
type Segment = Readonly<{ value: unknown; shape: Shape; what: string }>;

function note(results: Results, shape: Shape, value: unknown, result: unknown): Results {
  return results.set(shape, (results.get(shape) ?? new Map()).set(value, result));
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

export function isPlain(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function described(value: unknown): string {
  if (typeof value === "number") return `the ${value % 1 ? "fraction" : "number"} ${value}`;
  if (typeof value === "string" && value.length < 40) return `a value of type string, ${JSON.stringify(value)}`;
  if (value === undefined || value === null) return `${value}`;
  return Array.isArray(value) ? "an array" : `a value of type ${typeof value}`;
}

export function mismatch(what: string, wanted: string, value: unknown): never {
  return panic(`${what}: ${wanted}, but JavaScript gave ${described(value)}`);
}

export class Walk {
  private readonly path: Key[] = [];
  private depth = 0;
  private steps = 0;
  private results: Results | undefined;
  private deferred: Segment[] | undefined;

  /** `finished` has the results of the deeper segments. */
  constructor(
    readonly inward: boolean,
    private readonly what: string,
    private readonly finished?: Results,
  ) {}

  /** The name of the value at hand, or of one of its fields, for a message. */
  place(field?: string): string {
    const keys = [...this.path.slice(0, this.depth), field ?? ""];
    return this.what + keys.map((key) => (typeof key === "number" ? `[${key}]` : key && `.${key}`)).join("");
  }

  refuse(wanted: string, value: unknown): never {
    return mismatch(this.place(), wanted, value);
  }

  /** Converts what is at `key` in the value at hand. An empty key adds nothing to the path. */
  part(value: unknown, shape: Shape, key: Key): unknown {
    const { rule } = shape;
    this.steps++;
    if (!rule) return value;
    this.path[this.depth++] = key;
    const result =
      typeof value === "object" && value !== null ? this.once(value, shape, rule) : rule(value, shape, this);
    this.depth--;
    return result;
  }

  private once(value: object, shape: Shape, rule: NonNullable<Shape["rule"]>): unknown {
    if (shape.clean?.has(value)) return value;
    const known = this.results?.get(shape);
    if (known?.has(value)) return known.get(value);
    if (this.finished?.get(shape)?.has(value)) return this.finished.get(shape)?.get(value);
    if (this.depth > DEEPEST) {
      this.deferred ??= [];
      this.deferred.push({ value, shape, what: this.what.endsWith("…") ? this.what : `${this.what}…` });
      return value;
    }
    const before = this.steps;
    const result = rule(value, shape, this);
    const isLarge = this.steps - before > WORTH_REMEMBERING;
    // A part that was shared stays so. `#convert` copies everything, and promises no sharing.
    if (!isLarge && (result === value || shape.converts || this.depth === 1)) return result;
    if (isLarge) this.steps = before;
    this.results = note(this.results ?? new Map(), shape, value, result);
    return result;
  }

  /** Keeps what was learnt, once it rests on nothing that was put off. */
  private settle(finished?: Results): void {
    for (const [shape, results] of this.results ?? []) {
      for (const [value, result] of results) {
        if (result === value && !shape.converts) shape.clean = (shape.clean ?? new WeakSet()).add(value as object);
        else if (finished) note(finished, shape, value, result);
      }
    }
  }

  /** The value as the other side wants it. */
  run(value: unknown, shape: Shape): unknown {
    const result = this.part(value, shape, "");
    if (this.deferred) return this.inSegments({ value, shape, what: this.what });
    if (this.results) this.settle();
    return result;
  }

  private inSegments(root: Segment): unknown {
    const finished: Results = new Map();
    // The segments that wait for deeper ones. To meet one again is to have found a cycle, which only JavaScript can make.
    const open: Results = new Map();
    const cyclic: Results = new Map();
    const has = (results: Results, { value, shape }: Segment): boolean => results.get(shape)?.has(value) === true;
    const pending = [root];
    for (let segment = pending.at(-1); segment; segment = pending.at(-1)) {
      const { value, shape, what } = segment;
      const isSecondTime = has(open, segment);
      if (!has(finished, segment)) {
        const walk = new Walk(this.inward, what, finished);
        const result = walk.part(value, shape, "");
        note(open, shape, value, true);
        const waiting = pending.length;
        for (const deeper of walk.deferred ?? []) {
          if (has(open, deeper)) note(cyclic, deeper.shape, deeper.value, true);
          else pending.push(deeper);
        }
        if (pending.length > waiting) continue;
        if (result !== value && (has(cyclic, segment) || (isSecondTime && walk.deferred)))
          panic(`${root.what}: JavaScript gave a value that contains itself, which no Ori value can`);
        if (!walk.deferred) walk.settle(finished);
        note(finished, shape, value, result);
      }
      pending.pop();
    }
    return finished.get(root.shape)?.get(root.value);
  }
}

/** `what` names the value in a message. */
export function cross(value: unknown, shape: Shape, inward: boolean, what: string): unknown {
  if (!shape.rule) return value;
  if (inward && typeof value === "object") forgetOrigins();
  return new Walk(inward, what).run(value, shape);
}
