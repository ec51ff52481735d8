/** As much of Node as `compile` asks for, on a machine whose disk holds nothing but the runtime's files. */
import { runtimeFile } from "./runtime.ts";

function missing(path: unknown): never {
  throw Object.assign(new Error(`there is no file ${path}`), { code: "ENOENT" });
}

export function readFileSync(path: string | URL): string {
  const name = typeof path === "string" ? "" : path.pathname.slice(path.pathname.lastIndexOf("/") + 1);
  return runtimeFile(name) ?? missing(path);
}

export function statSync(path: string): Readonly<{ isDirectory(): boolean }> | undefined {
  return path === "/" || path === "." ? { isDirectory: () => true } : undefined;
}

export const existsSync = (path: string): boolean => statSync(path) !== undefined;
export const readdirSync = (): string[] => [];
export const realpathSync: (path: string) => string = missing;

export const fileURLToPath = (url: string | URL): string => decodeURIComponent(new URL(url).pathname);
export const pathToFileURL = (path: string): URL =>
  new URL(`file://${path.split("/").map(encodeURIComponent).join("/")}`);

export const isBuiltin = (specifier: string): boolean => specifier.startsWith("node:");
export const moduleResolve: (specifier: string) => URL = missing;
