// Preloaded, it sends its own process $SIGNAL just after the file named $AT is moved into place.
const fs = require("node:fs");
const { basename } = require("node:path");

const { renameSync } = fs;
fs.renameSync = (from, to) => {
  renameSync(from, to);
  if (basename(to) === process.env.AT) process.kill(process.pid, process.env.SIGNAL);
};
