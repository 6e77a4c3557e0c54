import { once } from "../text/once.js";
import { isPlainNode } from "./runtime.js";

/**
 * On Node 20, a run of a second or two is faster when V8 optimises less. Later versions of Node take
 * other flags, and the plugin gains no time from those.
 */
const SHORT_RUN = { fromBytes: 100_000, toBytes: 2_500_000 };

/**
 * V8 reads these on the main thread only. A flag that its compiler reads in the background, such as
 * `--max-inlined-bytecode-size`, can crash the process when it changes.
 */
const COMPILER = {
  tuned: "--no-turbo-inlining --interrupt-budget=300000",
  usual: "--turbo-inlining --interrupt-budget=67584",
};
const YOUNG_HEAP = {
  tuned: "--semi-space-growth-factor=16",
  usual: "--semi-space-growth-factor=2",
};

/**
 * Left to itself, V8 lets the heap grow to four times what is in use, and where the last collection
 * falls is chance. On a large file that can double the peak.
 */
const OLD_HEAP = { tuned: "--heap-growing-percent=50", usual: "--heap-growing-percent=0" };

/** V8 complains about a flag that it does not know, so a Node that we have not tried gets none. */
const NEWEST_NODE_TRIED = 24;

function setFlags(flags: string): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(flags);
}

const nodeVersion = once(() => (isPlainNode() ? parseInt(process.versions.node) : undefined));

const isNode20 = (): boolean => nodeVersion() === 20;

let usualFlags: string | undefined;

/** For the command, which has the process to itself. */
export function tuneEngineFor<File>(files: readonly File[], sizeOf: (file: File) => number): void {
  if ((nodeVersion() ?? Infinity) > NEWEST_NODE_TRIED) return;
  let bytes = 0;
  for (const file of files) {
    bytes += sizeOf(file);
    if (bytes > SHORT_RUN.toBytes) break;
  }
  if (bytes > SHORT_RUN.toBytes) tune([OLD_HEAP]);
  else if (bytes >= SHORT_RUN.fromBytes && isNode20()) tune([COMPILER, YOUNG_HEAP]);
}

function tune(settings: readonly { tuned: string; usual: string }[]): void {
  restoreEngine();
  setFlags(settings.map(({ tuned }) => tuned).join(" "));
  usualFlags = settings.map(({ usual }) => usual).join(" ");
}

/** Compiled code that is saved under other flags would be refused by the next start. */
export function restoreEngine(): void {
  if (usualFlags) setFlags(usualFlags);
  usualFlags = undefined;
}

/** The plugin meets its files one by one, so it has to guess early that more will come. */
const GUEST_FROM_BYTES = 20_000;

let bytesAsGuest = 0;

export function countAsGuest(text: string): void {
  bytesAsGuest += text.length;
}

/**
 * For the plugin, which is a guest in Prettier's process. The flags hold only during `work`, so V8
 * compiles the code of Prettier and of other plugins as it always does.
 */
export function tunedAsGuest<Result>(work: () => Result): Result {
  const isShortRun = bytesAsGuest >= GUEST_FROM_BYTES && bytesAsGuest <= SHORT_RUN.toBytes;
  if (!isShortRun || !isNode20() || hasOwnCompilerFlags()) return work();
  setFlags(COMPILER.tuned);
  try {
    return work();
  } finally {
    setFlags(COMPILER.usual);
  }
}

/** `COMPILER.usual` would overwrite the flags that the user gave to Node. */
const hasOwnCompilerFlags = (): boolean =>
  process.execArgv.some((flag) => /inlining|budget/.test(flag));
