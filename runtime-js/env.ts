// The default `Env` of std.env.
import { NONE, type Option, panic, type Result, some } from "./core.ts";
import { inherited } from "./library/inherited.ts";
import { err, ok, reasonOf } from "./library/results.ts";

// A worker's own `process.argv` names the worker's script, and has none of the arguments.
const ARGUMENTS: readonly string[] = inherited("ori2js.arguments", () => process.argv.slice(1));

export function commandLine(): readonly string[] {
  return ARGUMENTS;
}

export function variable(name: string): Option<string> {
  // `process.env.toString` is an inherited function.
  const value: unknown = process.env[name];
  return typeof value === "string" ? some(value) : NONE;
}

export function setVariable(name: string, value: string): void {
  if (name === "" || name.includes("=") || `${name}${value}`.includes("\0"))
    panic(
      `cannot set the environment variable ${JSON.stringify(name)}: a name is not empty and has no "=", and neither part has a NUL`,
    );
  process.env[name] = value;
}

export function removeVariable(name: string): void {
  delete process.env[name];
}

export function variables(): ReadonlyMap<string, string> {
  return new Map(Object.entries(process.env).map(([name, value]) => [name, value ?? ""]));
}

export function workingDirectory(): Result<string, { readonly message: string }> {
  try {
    return ok(process.cwd());
  } catch (error) {
    return err({ message: `cannot read the working directory: ${reasonOf(error)}` });
  }
}
