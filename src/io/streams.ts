import { fstatSync, writeSync } from "node:fs";
import { errorCode } from "./file-error.js";

export type StreamName = "stdout" | "stderr";

const CLOSED_BY_READER: unknown[] = ["EPIPE", "ECONNRESET", "EOF"];

/** Node has no other way to sleep without letting other work run. */
function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/**
 * Standard output or standard error. A file or a pipe is written directly: Node's own streams take
 * milliseconds to load, and would mix up the order where both lead into one full pipe.
 */
class Output {
  /** Node's stream knows how to write to a terminal. */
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
        // The pipe is full, and another process has set it not to block.
        if (errorCode(error) === "EAGAIN") sleep(1);
        else this.fail(error as Error);
      }
    }
  }

  /** A reader such as `head` may leave early. The work goes on, so that `--write` is not cut short. */
  private fail(error: Error): void {
    this.isClosed = true;
    if (CLOSED_BY_READER.includes(errorCode(error))) return;
    if (this.name === "stdout") stderr.write(`rulefmt: error: cannot print: ${error.message}\n`);
    process.exit(2);
  }
}

export const stdout = new Output("stdout", 1);
export const stderr = new Output("stderr", 2);
