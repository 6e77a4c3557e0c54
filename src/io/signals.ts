// A signal that ended the process in the middle of a write would leave a temporary file behind, so
// writing holds signals back with listeners. Node calls a listener only from the event loop, and
// drops a signal whose listener is removed before then. The listeners therefore stay in place from
// one file to the next, and the command yields to the event loop between files.

const ENDING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Work on a file of this size takes too long for a signal to wait, so the listeners are removed. */
const LARGE_FILE_BYTES = 200_000;

let isHolding = false;

/** Makes SIGINT, SIGTERM and SIGHUP wait for the next `yieldToSignals` or `releaseSignals`. */
export function holdSignals(): void {
  if (!isHolding) for (const signal of ENDING_SIGNALS) process.on(signal, endProcess);
  isHolding = true;
}

/** Lets a held signal end the process. `bytesAhead` returns the size of the file to be worked on. */
export async function yieldToSignals(bytesAhead: () => number): Promise<void> {
  if (!isHolding) return;
  await (bytesAhead() < LARGE_FILE_BYTES ? deliverHeldSignals() : releaseSignals());
}

/** Lets a held signal end the process, and gives later signals their immediate effect again. */
export async function releaseSignals(): Promise<void> {
  if (!isHolding) return;
  await deliverHeldSignals();
  removeListeners();
}

/** The event loop reads signals in its poll phase, which is sure to run between two immediates. */
async function deliverHeldSignals(): Promise<void> {
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}

function removeListeners(): void {
  for (const signal of ENDING_SIGNALS) process.off(signal, endProcess);
  isHolding = false;
}

/** Dies of the signal itself, because only then does a shell stop the script that started rulefmt. */
function endProcess(signal: NodeJS.Signals): void {
  removeListeners();
  // Windows cannot send these signals, and the first process of a container does not die of them.
  if (process.platform !== "win32") process.kill(process.pid, signal);
  process.exit(128 + process.getBuiltinModule("node:os").constants.signals[signal]);
}
