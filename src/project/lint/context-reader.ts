import { resolve } from "node:path";
import { FileError } from "../../io/file-error.js";
import { review } from "../../lint/linter.js";
import type { Setup } from "../../lint/setup.js";
import { resolveOptions } from "../../options.js";
import { isQueryPath, mayHoldBrokenRules } from "../../containers/recognise.js";
import { Configs } from "../config/config.js";
import type { LintArguments } from "../../cli/flags/lint.js";
import { forEachSource, type Source } from "../sources.js";
import type { Terminal } from "../../cli/terminal.js";
import { lintedFile, policyPath, type LintedFile } from "./linted-file.js";

export type SetupFor = (settings: Pick<Source, "options" | "checks">) => Setup;

/** A review without checks only finds the rules. */
const withoutChecks = (setup: Setup): Setup => ({ ...setup, checks: [] });

/**
 * Reads the files that `--changed` needs beside the changed ones. What is wrong with them is not the
 * change's fault, so one that cannot be read is left out.
 */
export class SideReader {
  private readonly configs = new Configs();

  constructor(
    private readonly args: LintArguments,
    private readonly terminal: Terminal,
    private readonly setupFor: SetupFor,
  ) {}

  /** Runs the checks only if it gets `seenRules`. */
  async readFiles(
    paths: readonly string[],
    selection: { only: (path: string) => boolean; isWanted?: (text: string) => boolean },
  ): Promise<LintedFile[]> {
    const files: LintedFile[] = [];
    const add = (source: Source): void => {
      const setup = this.setupFor(source);
      const path = policyPath(source, setup);
      if (path === undefined) return;
      const reviewed = review(source.text, path, withoutChecks(setup));
      files.push(lintedFile(source, path, setup, reviewed));
    };
    const quiet = { fileError: () => undefined };
    const wanted = { isWanted: mayHoldBrokenRules, ...selection };
    await forEachSource({ ...this.args, paths: [...paths] }, this.terminal, quiet, add, wanted);
    return files;
  }

  /** Reviews a text as if it stood at this path. Runs the checks only if it gets `seenRules`. */
  readText(path: string, text: string, runsChecks = false): LintedFile | undefined {
    if (!isQueryPath(path) && !mayHoldBrokenRules(text)) return undefined;
    let config;
    try {
      config = this.configs.forFile(path);
    } catch (error) {
      if (error instanceof FileError) return undefined;
      throw error;
    }
    const { options, checks } = config.settingsFor(path);
    const setup = this.setupFor({ options: resolveOptions(options, this.args.options), checks });
    const seen = policyPath(
      { path, isExcluded: config.exclude.ignores(resolve(path), false) },
      setup,
    );
    if (seen === undefined) return undefined;
    const reviewed = review(text, seen, runsChecks ? setup : withoutChecks(setup));
    return lintedFile({ path, text } as Source, seen, setup, reviewed);
  }
}
