import { styleText } from "node:util";
import { stderr, stdout } from "../io/streams.js";
import type { Colors } from "../reports/text.js";

const STYLES = ["bold", "cyan", "green", "red", "yellow"] as const;

export const EXIT = { done: 0, found: 1, failed: 2 } as const;

export function colorsFor(stream: { readonly isTTY?: boolean }): Colors {
  const isOn = stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  const painters = STYLES.map((style) => [
    style,
    (text: string) => (isOn ? styleText(style, text, { validateStream: false }) : text),
  ]);
  return Object.fromEntries(painters) as Colors;
}

const PROGRESS_DELAY_MS = 1000;
const PROGRESS_INTERVAL_MS = 100;

/** Writes results and messages. A long run shows its progress on the last line of a terminal. */
export class Terminal {
  private nextProgress = Date.now() + PROGRESS_DELAY_MS;
  private showsProgress = false;

  result(output: string | Buffer): void {
    this.clearProgress();
    stdout.write(output);
  }

  message(text: string): void {
    this.clearProgress();
    stderr.write(`${text}\n`);
  }

  readonly progress = (done: number, total: number, unit = "files"): void => {
    if (Date.now() < this.nextProgress || !stderr.isTTY) return;
    this.nextProgress = Date.now() + PROGRESS_INTERVAL_MS;
    this.showsProgress = true;
    stderr.write(`\r${done} of ${total} ${unit}\x1b[K`);
  };

  clearProgress(): void {
    if (this.showsProgress) stderr.write("\r\x1b[K");
    this.showsProgress = false;
  }
}
