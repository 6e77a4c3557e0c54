import { fstatSync, writeSync } from "node:fs";
import { errorCode } from "./file-error.js";

export type StreamName = "stdout" | "stderr";

const CLOSED_BY_READER: unknown[] = ["EPIPE", "ECONNRESET", "EOF"];

/** Blocks the thread. `Atomics.wait` is the only way to sleep synchronously in Node. */
function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/**
 * Writes to standard output or standard error. Files and pipes bypass Node's streams, which are slow
 * to load and can reorder the output when both lead into the same full pipe.
 */
class Output {
  /** This field holds Node's own stream for a terminal or other device, and is otherwise undefined. */
  private readonly device: NodeJS.WriteStream | undefined;
  private isClosed = false;

  constructor(
    private readonly name: StreamName,
    private readonly descriptor: number,
  ) {
    if (!fstatSync(descriptor).isCharacterDevice()) return;
    this.device = process[name].on("error", (error: Error) => {
      this.fail(error);
    });
  }

  get isTTY(): boolean {
    return this.device?.isTTY === true;
  }

  write(data: string | Buffer): void {
    if (this.isClosed) return;
    if (this.device) this.device.write(data);
    else this.writeDirectly(typeof data === "string" ? Buffer.from(data) : data);
  }

  private writeDirectly(bytes: Buffer): void {
    for (let written = 0; written < bytes.length && !this.isClosed;) {
      try {
        written += writeSync(this.descriptor, bytes, written);
      } catch (error) {
        // EAGAIN means that the pipe is full, and that another process has made it non-blocking.
        if (errorCode(error) === "EAGAIN") sleep(1);
        else this.fail(error as Error);
      }
    }
  }

  /** Handles a failed write. If a reader such as `head` has left, the run goes on without output. */
  private fail(error: Error): void {
    this.isClosed = true;
    if (CLOSED_BY_READER.includes(errorCode(error))) return;
    if (this.name === "stdout") stderr.write(`rulefmt: error: cannot print: ${error.message}\n`);
    process.exit(2);
  }
}

export const stdout = new Output("stdout", 1);
export const stderr = new Output("stderr", 2);
