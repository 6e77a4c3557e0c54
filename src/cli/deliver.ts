import { holdSignals, yieldToSignals } from "../io/signals.js";
import { stdout } from "../io/streams.js";
import { UsageError } from "../project/errors.js";
import { encode } from "../project/files/encoding.js";
import type { Source } from "../project/snapshot.js";
import type { Selection } from "../project/sources.js";
import { printable } from "../text/printable.js";
import { count } from "../text/words.js";
import type { Arguments } from "./flags/flag.js";
import type { deliveryFlags } from "./flags/shared.js";
import type { Terminal } from "./terminal.js";

type DeliveryArguments = Partial<Arguments<typeof deliveryFlags>> &
  Pick<Selection, "standardInput">;

interface Details {
  /** If this is set, the text is saved as a new file, and the source file stays as it is. */
  readonly newPath?: string | undefined;
  /** This is true if every rule in the file was skipped, so the file cannot be counted as clean. */
  readonly isLeftAlone?: boolean;
}

/** Prints, writes, lists or diffs each file's new text, as the flags ask, and counts the files. */
export class Delivery {
  private changed = 0;
  private unchanged = 0;
  private leftAlone = 0;
  readonly onlyPrints: boolean;

  constructor(
    private readonly args: DeliveryArguments,
    private readonly terminal: Terminal,
    private readonly verb: { readonly would: string; readonly did: string },
  ) {
    if (args.write && args.standardInput) {
      throw new UsageError(
        "--write needs files or directories; standard input cannot be rewritten",
      );
    }
    this.onlyPrints = !args.write && !args.check && !args.listDifferent && !args.diff;
  }

  async deliver(
    source: Source,
    text: string,
    { newPath, isLeftAlone }: Details = {},
  ): Promise<void> {
    const { args, terminal } = this;
    if (this.onlyPrints) {
      terminal.result(encode(text, source.encoding));
      return;
    }
    if (text === source.text) {
      if (isLeftAlone) this.leftAlone++;
      else this.skip();
      return;
    }
    if (args.write) {
      const { createFile, replaceText } = await import("../io/write.js");
      holdSignals();
      if (newPath === undefined) replaceText(source, text);
      else createFile({ ...source, path: newPath, text });
    }
    this.changed++;
    const name = printable(source.path);
    if (args.listDifferent) terminal.result(`${stdout.isTTY ? name : source.path}\n`);
    else if (args.check)
      terminal.result(`${args.write ? this.verb.did : this.verb.would} ${name}\n`);
    if (args.diff) {
      const { renderDiff } = await import("./diff.js");
      terminal.result(renderDiff(source.path, newPath ?? source.path, source.text, text));
    }
    await yieldToSignals(() => text.length);
  }

  /** Counts a file as unchanged. */
  skip(): void {
    this.unchanged++;
  }

  get foundChanges(): boolean {
    const { check = false, listDifferent = false, diff = false } = this.args;
    return this.changed > 0 && (check || listDifferent || diff);
  }

  /** Returns a phrase such as "2 files reformatted", or undefined if the output is for a program. */
  get changes(): string | undefined {
    if (this.onlyPrints || this.args.listDifferent) return undefined;
    const { did } = this.verb;
    return `${count(this.changed, "file")} ${this.args.write ? did : `would be ${did}`}`;
  }

  get summary(): string | undefined {
    const leftAlone = this.leftAlone > 0 ? `, ${this.leftAlone} left alone` : "";
    return this.changes && `${this.changes}, ${this.unchanged} unchanged${leftAlone}`;
  }
}
