import { withForeignProvider } from "../core.ts";
import { admit } from "./crossing.ts";

/**
 * `with Name = provider in action()`, for JavaScript. It holds across the suspensions of the Ori code that `action`
 * calls, and in Node across those of `action` itself.
 */
export function withCapability<Result>(name: string, provider: object, action: () => Result): Result {
  return withForeignProvider(name, provider, action, (methods, shape) => admit(methods, shape, name));
}
