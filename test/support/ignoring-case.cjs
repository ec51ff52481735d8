// Preloaded, it makes the file system ignore letter case but keep it, as those of macOS and Windows do.
const fs = require("node:fs");
const { basename, dirname, join, resolve } = require("node:path");

const { existsSync, readdirSync, realpathSync, renameSync } = fs;

function onDisk(path) {
  if (typeof path !== "string" || existsSync(path)) return path;
  const folder = onDisk(dirname(resolve(path)));
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return join(folder, names.find((name) => name.toLowerCase() === basename(path).toLowerCase()) ?? basename(path));
}

const folding =
  (call) =>
  (path, ...rest) =>
    call(onDisk(path), ...rest);

for (const name of ["exists", "stat", "lstat", "readFile", "writeFile", "readdir", "mkdir", "rm", "rmdir"])
  fs[`${name}Sync`] = folding(fs[`${name}Sync`]);
fs.renameSync = (from, to) => renameSync(onDisk(from), onDisk(to));
// Node's own `realpathSync` keeps the spelling that it was given; the system's gives the one on disk.
fs.realpathSync = Object.assign(
  (path) => (existsSync(path) ? realpathSync(path) : realpathSync(onDisk(path)) && resolve(path)),
  {
    native: folding(realpathSync.native),
  },
);
