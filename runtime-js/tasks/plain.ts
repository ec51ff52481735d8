/** Values for JavaScript, or for another copy of the runtime: neither knows this one's handles. */
import { type Int, limited, native } from "../core.ts";

interface Visit {
  readonly given: object;
  readonly value: object;
  readonly parts: unknown[];
  next: number;
  hasChanged: boolean;
}

/** Undefined for what Ori does not look into, such as a channel's end. */
function partsOf(value: object): unknown[] | undefined {
  if (Array.isArray(value) || value instanceof Set) return [...value];
  if (value instanceof Map) return [...value].flat();
  return Object.getPrototypeOf(value) === Object.prototype ? Object.values(value) : undefined;
}

function rebuilt(value: object, parts: unknown[]): object {
  if (Array.isArray(value)) return limited(parts, Reflect.get(value, "$capacity") as Int | undefined);
  if (value instanceof Set) return new Set(parts);
  if (value instanceof Map)
    return new Map(Array.from({ length: parts.length / 2 }, (_, at) => [parts[2 * at], parts[2 * at + 1]]));
  return Object.fromEntries(Object.keys(value).map((key, at) => [key, parts[at]]));
}

/** The value with no handle at any depth. What holds none is not copied, and no depth overflows the stack. */
export function nativeThroughout<T>(root: T): T {
  if (typeof root !== "object" || root === null) return root;
  const results = new Map<object, object>();
  const stack: Visit[] = [];
  const enter = (given: object): void => {
    const value = native(given);
    results.set(given, value);
    stack.push({ given, value, parts: partsOf(value) ?? [], next: 0, hasChanged: false });
  };
  enter(root);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const part = top.parts[top.next];
    if (top.next === top.parts.length) {
      if (top.hasChanged) results.set(top.given, rebuilt(top.value, top.parts));
      stack.pop();
    } else if (typeof part !== "object" || part === null) top.next++;
    else if (!results.has(part)) enter(part);
    else {
      top.hasChanged ||= results.get(part) !== part;
      top.parts[top.next++] = results.get(part);
    }
  }
  return results.get(root) as T;
}
