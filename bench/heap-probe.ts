// Node loads this into the service before it starts, with --expose-gc.
process.on("SIGUSR2", () => {
  globalThis.gc?.();
  console.log(`heap after collection: ${process.memoryUsage().heapUsed}`);
});
