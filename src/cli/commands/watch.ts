import { UsageError } from "../../project/errors.js";
import { Project } from "../../project/project.js";
import type { Lint } from "../../watch/rounds.js";
import { watch } from "../../watch/watch.js";
import type { Run } from "../flags/flag.js";
import type { LintArguments } from "../flags/lint.js";
import { Reporter, toFileError } from "../reporter.js";
import { EXIT, Terminal } from "../terminal.js";
import { lintAndPrint } from "./lint.js";

/** Runs `rulefmt lint --watch`. A round is printed only if its output differs from the one before. */
export const run: Run<LintArguments> = async (args, terminal, { environment }) => {
  let previous: Transcript | undefined;
  const lint: Lint = async (openNetwork, callbacks) => {
    const transcript = new Transcript();
    const print = (): void => {
      transcript.clearProgress();
      if (!transcript.equals(previous)) transcript.printTo(terminal);
      previous = transcript;
    };
    try {
      const project = new Project({ ...environment, openNetwork }, { options: args.options });
      const { result, reporter } = await lintAndPrint(args, transcript, project, callbacks);
      return { files: result.files, errors: [...reporter.fileErrors], print };
    } catch (error) {
      // After the first round, a usage error comes from a changed file, which may be mended again.
      if (error instanceof UsageError && !previous) throw error;
      new Reporter(transcript, true).fileError(toFileError(error));
      return { files: undefined, errors: [toFileError(error)], print };
    }
  };
  await watch(args, lint, new Reporter(terminal, true).note);
  return EXIT.done;
};

/** A terminal that holds back all that one round prints. */
class Transcript extends Terminal {
  private readonly parts: { readonly isResult: boolean; readonly text: string }[] = [];

  override result(output: string | Buffer): void {
    this.parts.push({ isResult: true, text: output.toString() });
  }

  override message(text: string): void {
    this.parts.push({ isResult: false, text });
  }

  equals(other: Transcript | undefined): boolean {
    return JSON.stringify(this.parts) === JSON.stringify(other?.parts);
  }

  printTo(terminal: Terminal): void {
    for (const { isResult, text } of this.parts) {
      if (isResult) terminal.result(text);
      else terminal.message(text);
    }
  }
}
