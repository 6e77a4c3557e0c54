import { isQueryPath, mayHoldBrokenRules } from "../../containers/recognise.js";
import { review } from "../../lint/linter.js";
import type { Setup } from "../../lint/setup.js";
import { ifReadable } from "../errors.js";
import type { Snapshot, Source } from "../snapshot.js";
import { forEachSource, type SourceFilter } from "../sources.js";
import { lintedFile, pathToLint, type LintedFile } from "./linted-file.js";
import type { LintListener } from "./request.js";

/**
 * Reads the files that `--changed` needs as context for the changed ones. A fault in such a file is
 * not caused by the change, so a file that cannot be read is left out in silence.
 */
export class ContextReader {
  constructor(
    private readonly snapshot: Snapshot,
    private readonly setupFor: (source: Source) => Setup,
    private readonly listener: LintListener,
  ) {}

  /** Tells the user which context was not available. */
  note(message: string): void {
    this.listener.onNote?.(message);
  }

  /** Finds the rules of the files at these paths, and runs no check on them. */
  async readFiles(paths: readonly string[], filter: SourceFilter): Promise<LintedFile[]> {
    const files: LintedFile[] = [];
    const silent = { ...this.listener, onError: () => undefined };
    const wanted = { isWanted: mayHoldBrokenRules, ...filter };
    await forEachSource(this.snapshot, { paths }, wanted, silent, (source) => {
      files.push(...this.readSource(source, false));
    });
    return files;
  }

  /** Reads a text as if it were saved at this path. The result is empty if lint would skip the file. */
  readText(path: string, text: string, { runsChecks = false } = {}): LintedFile[] {
    if (!isQueryPath(path) && !mayHoldBrokenRules(text)) return [];
    const { snapshot } = this;
    const source = ifReadable(() => {
      const origin = { isNamed: true, isExcluded: snapshot.configs.excludes(path) };
      return snapshot.toSource({ path, text, encoding: "UTF-8" }, origin);
    });
    return source ? this.readSource(source, runsChecks) : [];
  }

  private readSource(source: Source, runsChecks: boolean): LintedFile[] {
    const setup = this.setupFor(source);
    const path = pathToLint(source, setup);
    if (path === undefined) return [];
    const reviewed = review(source.text, path, runsChecks ? setup : { ...setup, checks: [] });
    return [lintedFile(source, path, setup, reviewed)];
  }
}
