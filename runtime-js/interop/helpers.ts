/** `Option` and `Result`, for programmers of JavaScript. */
import { NONE, type Option, Panic, type Result } from "../core.ts";

export const None: Option<never> = NONE;

export function Some<T>(value: T): Option<T> {
  return { $tag: "Some", value };
}

export function Ok<T, E = never>(value: T): Result<T, E> {
  return { $tag: "Ok", value };
}

export function Err<E, T = never>(error: E): Result<T, E> {
  return { $tag: "Err", error };
}

export function isSome<T>(option: Option<T>): option is Extract<Option<T>, { $tag: "Some" }> {
  return option.$tag === "Some";
}

export function isNone<T>(option: Option<T>): option is Extract<Option<T>, { $tag: "None" }> {
  return option.$tag === "None";
}

export function isOk<T, E>(result: Result<T, E>): result is Extract<Result<T, E>, { $tag: "Ok" }> {
  return result.$tag === "Ok";
}

export function isErr<T, E>(result: Result<T, E>): result is Extract<Result<T, E>, { $tag: "Err" }> {
  return result.$tag === "Err";
}

/** The value of a `Some` or an `Ok`. Otherwise it throws a `Panic`, whose `cause` is the error of an `Err`. */
export function unwrap<T>(given: Option<T> | Result<T, unknown>): T {
  if (given.$tag === "Some" || given.$tag === "Ok") return given.value;
  if (given.$tag === "None") throw new Panic("called `unwrap` on `None`");
  const { error } = given;
  const message = typeof error === "object" && error !== null ? Reflect.get(error, "message") : String(error);
  throw new Panic(`called \`unwrap\` on an \`Err\`${typeof message === "string" ? `: ${message}` : ""}`, {
    cause: error,
  });
}

/** The value of a `Some` or an `Ok`, or else `fallback`. */
export function unwrapOr<T, Fallback>(given: Option<T> | Result<T, unknown>, fallback: Fallback): T | Fallback {
  return given.$tag === "Some" || given.$tag === "Ok" ? given.value : fallback;
}

/** `None` for `null` and `undefined`, and `Some` of any other value. */
export function fromNullable<T>(value: T | null | undefined): Option<T> {
  return value === undefined || value === null ? None : Some(value);
}
