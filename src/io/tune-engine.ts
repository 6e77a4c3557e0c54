/** On Node 20, a run over this many bytes of input is faster when V8 optimises less. */
const SHORT_RUN = { minBytes: 100_000, maxBytes: 2_500_000 };

/**
 * V8 reads these flags on the main thread only. Changing a flag that its compiler reads in the
 * background, such as `--max-inlined-bytecode-size`, can crash the process.
 */
const SHORT_RUN_FLAGS = {
  tuned: "--no-turbo-inlining --interrupt-budget=300000 --semi-space-growth-factor=16",
  usual: "--turbo-inlining --interrupt-budget=67584 --semi-space-growth-factor=2",
};

/** By default V8 lets the heap grow fourfold between collections, which can double peak memory. */
const LONG_RUN_FLAGS = { tuned: "--heap-growing-percent=50", usual: "--heap-growing-percent=0" };

/** V8 prints an error for an unknown flag, so no flags are set on a newer Node than this. */
const NEWEST_NODE_TRIED = 24;

let usualFlags: string | undefined;

/** Sets V8's flags to suit the input's size. Only the command, which owns its process, may do so. */
export function tuneEngineFor<File>(files: readonly File[], sizeOf: (file: File) => number): void {
  const { node, electron, deno, bun } = process.versions;
  const major = parseInt(node);
  if (electron || deno || bun || major > NEWEST_NODE_TRIED) return;
  let bytes = 0;
  for (const file of files) {
    bytes += sizeOf(file);
    if (bytes > SHORT_RUN.maxBytes) break;
  }
  if (bytes > SHORT_RUN.maxBytes) tune(LONG_RUN_FLAGS);
  else if (bytes >= SHORT_RUN.minBytes && major === 20) tune(SHORT_RUN_FLAGS);
}

function tune({ tuned, usual }: { tuned: string; usual: string }): void {
  restoreEngine();
  process.getBuiltinModule("node:v8").setFlagsFromString(tuned);
  usualFlags = usual;
}

/** Restores V8's default flags. The next start would refuse code that was saved under other flags. */
export function restoreEngine(): void {
  if (usualFlags) process.getBuiltinModule("node:v8").setFlagsFromString(usualFlags);
  usualFlags = undefined;
}
