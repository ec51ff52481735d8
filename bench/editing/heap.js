// Loaded into the language server, to tell the benchmark how much of its heap is alive.
process.on("message", () => {
  globalThis.gc();
  process.send(process.memoryUsage().heapUsed);
});
