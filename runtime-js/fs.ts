// The default `FileSystem` of std.fs, and the platform's rules for paths.
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as paths from "node:path";
import { canonical, type Int, NONE, type Option, type Result, some } from "./core.ts";
import { listOf } from "./library/byte-lists.ts";
import { nameOf, systemPath } from "./library/file-names.ts";
import { codeOf, err, ok, reasonOf } from "./library/results.ts";

type Path = Readonly<{ raw: string }>;
type Instant = Readonly<{ nanoseconds: Int }>;
type Outcome<T> = Result<T, Readonly<{ kind: { readonly $tag: string }; path: Path; message: string }>>;

type FileInfo = Readonly<
  { path: Path; size: Int; modified: Instant; created: Option<Instant> } & Record<
    "is_file" | "is_dir" | "is_symlink" | "readonly",
    boolean
  >
>;

/** The `FileErrorKind` for each of Node's codes, and the message where Node's own would not help. */
const FAULTS: Readonly<Record<string, readonly [kind: string, message?: string]>> = {
  ENOENT: ["NotFound"],
  EACCES: ["PermissionDenied"],
  EPERM: ["PermissionDenied"],
  EROFS: ["PermissionDenied"],
  EEXIST: ["AlreadyExists"],
  EISDIR: ["NotAFile", "is a directory"],
  ENOTDIR: ["NotADirectory"],
  ENOTEMPTY: ["DirectoryNotEmpty"],
  ENAMETOOLONG: ["InvalidPath"],
  ELOOP: ["InvalidPath"],
  ERR_INVALID_ARG_VALUE: ["InvalidPath", "a path cannot hold a NUL character"],
  ERR_ENCODING_INVALID_ENCODED_DATA: ["IoError", "the file is not valid UTF-8"],
};

function failure(path: string, code: string, reason: string): Outcome<never> {
  const [kind, message = reason] = FAULTS[code] ?? ["IoError"];
  return err({ kind: { $tag: kind }, path: { raw: path }, message });
}

function attempt<T>(path: string, action: () => T): Outcome<T> {
  try {
    return ok(action());
  } catch (error) {
    return failure(path, codeOf(error), reasonOf(error));
  }
}

export function readText(path: string): Outcome<string> {
  return attempt(path, () => new TextDecoder("utf-8", { fatal: true }).decode(fs.readFileSync(systemPath(path))));
}

export function readBytes(path: string): Outcome<readonly number[]> {
  return attempt(path, () => listOf(fs.readFileSync(systemPath(path))));
}

export function write(path: string, content: string | readonly number[]): Outcome<void> {
  return attempt(path, () => fs.writeFileSync(systemPath(path), Buffer.from(content)));
}

export function writeNew(path: string, content: string): Outcome<void> {
  return attempt(path, () => fs.writeFileSync(systemPath(path), content, { flag: "wx" }));
}

export function append(path: string, content: string): Outcome<void> {
  return attempt(path, () => fs.appendFileSync(systemPath(path), content));
}

export function exists(path: string): boolean {
  return fs.existsSync(systemPath(path));
}

export function info(path: string): Outcome<FileInfo> {
  return attempt(path, () => {
    const own = fs.lstatSync(systemPath(path), { bigint: true });
    const stats = own.isSymbolicLink() && exists(path) ? fs.statSync(systemPath(path), { bigint: true }) : own;
    return {
      path: { raw: path },
      size: canonical(stats.size),
      is_file: stats.isFile(),
      is_dir: stats.isDirectory(),
      is_symlink: own.isSymbolicLink(),
      modified: { nanoseconds: canonical(stats.mtimeNs) },
      created: stats.birthtimeNs > 0n ? some({ nanoseconds: canonical(stats.birthtimeNs) }) : NONE,
      readonly: (stats.mode & 0o222n) === 0n,
    };
  });
}

export function listDirectory(path: string): Outcome<readonly string[]> {
  return attempt(path, () => fs.readdirSync(systemPath(path), "buffer").map(nameOf));
}

export function canonicalize(path: string): Outcome<Path> {
  return attempt(path, () => ({ raw: nameOf(fs.realpathSync.native(systemPath(path), "buffer")) }));
}

// Node does not say which of the two paths is at fault, so `copy` and `rename` try the source first.
export function copy(from: string, to: string, overwrite: boolean): Outcome<void> {
  const source = attempt(from, () => {
    fs.accessSync(systemPath(from), fs.constants.R_OK);
    return fs.statSync(systemPath(from));
  });
  if (source.$tag === "Err") return source;
  if (source.value.isDirectory()) return failure(from, "EISDIR", "");
  return attempt(to, () =>
    fs.copyFileSync(systemPath(from), systemPath(to), overwrite ? 0 : fs.constants.COPYFILE_EXCL),
  );
}

export function rename(from: string, to: string): Outcome<void> {
  const source = attempt(from, () => fs.lstatSync(systemPath(from)));
  return source.$tag === "Err" ? source : attempt(to, () => fs.renameSync(systemPath(from), systemPath(to)));
}

export function remove(path: string): Outcome<void> {
  return attempt(path, () => fs.unlinkSync(systemPath(path)));
}

export function createDirectory(path: string, parents: boolean): Outcome<void> {
  return attempt(path, () => void fs.mkdirSync(systemPath(path), { recursive: parents }));
}

export function removeDirectory(path: string, contents: boolean): Outcome<void> {
  // `rmSync` would remove a file too; `rmdirSync` gives the right error for one.
  return attempt(path, () =>
    contents && fs.lstatSync(systemPath(path)).isDirectory()
      ? fs.rmSync(systemPath(path), { recursive: true })
      : fs.rmdirSync(systemPath(path)),
  );
}

export function createTemporaryDirectory(prefix: string): Outcome<Path> {
  const start = `${tmpdir()}${paths.sep}${prefix}`;
  return attempt(start, () => ({ raw: fs.mkdtempSync(start) }));
}

export function isAbsolute(path: string): boolean {
  return paths.isAbsolute(path);
}

/** `paths.join` would fold `link/..` away, which changes the meaning if `link` is a symbolic link. */
export function joinPaths(first: string, second: string): string {
  if (first === "" || isAbsolute(second)) return second;
  return first.endsWith("/") || first.endsWith(paths.sep) ? first + second : first + paths.sep + second;
}

export function parentOf(path: string): Option<string> {
  const { dir, base } = paths.parse(path);
  return dir === "" || base === "" ? NONE : some(dir);
}

export function fileNameOf(path: string): Option<string> {
  const name = paths.basename(path);
  return ["", ".", ".."].includes(name) ? NONE : some(name);
}

function segments(path: string): string[] {
  return path
    .replaceAll(paths.sep, "/")
    .split("/")
    .filter((part) => part !== "" && part !== ".");
}

export function componentsOf(path: string): readonly string[] {
  const { root } = paths.parse(path);
  return [...(root === "" ? [] : [root]), ...segments(path.slice(root.length))];
}

export function normalPath(path: string): string {
  return paths.join(...componentsOf(path));
}

export function pathBelow(path: string, base: string): Option<string> {
  const [all, prefix] = [segments(path), segments(base)];
  const rest = all.slice(prefix.length);
  const isBelow = isAbsolute(path) === isAbsolute(base) && prefix.every((part, at) => part === all[at]);
  return isBelow && !rest.includes("..") ? some(rest.join(paths.sep) || ".") : NONE;
}
