// What JavaScript may import from the runtime. The other modules are for compiled code, and change with the compiler.
export type { Int, Option, Result } from "./core.ts";
export { Panic } from "./core.ts";
export {
  Err,
  fromNullable,
  isErr,
  isNone,
  isOk,
  isSome,
  None,
  Ok,
  Some,
  unwrap,
  unwrapOr,
  withCapability,
} from "./interop.ts";
