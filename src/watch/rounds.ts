import { setImmediate } from "node:timers/promises";
import { Clients } from "../io/prometheus/clients.js";
import type { LintArguments } from "../cli/flags/lint.js";
import type { Watcher } from "../cli/lint/watcher.js";
import { Reporter, toFileError } from "../cli/reporter.js";
import { UsageError, type Terminal } from "../cli/terminal.js";
import type { Metrics } from "./metrics.js";
import { fileOwnerOf, kindOf, problemsIn, problemsOfFailure, type Problem } from "./problems.js";
import { Transcript } from "../cli/transcript.js";

export type Lint = (terminal: Terminal, watcher: Watcher) => Promise<unknown>;

interface Found {
  readonly problems: Problem[];
  /** By file. */
  readonly owners: Map<string, string>;
}

const nothingFound = (): Found => ({ problems: [], owners: new Map() });

/** Runs lint once at each call, with everything read afresh, and publishes what it finds. */
export class Rounds {
  private lastComplete = nothingFound();
  private lastTranscript: Transcript | undefined;

  constructor(
    private readonly lint: Lint,
    private readonly args: Pick<LintArguments, "minSeverity">,
    private readonly metrics: Metrics,
    private readonly stop: AbortSignal,
  ) {}

  /** Throws only a `UsageError`, and only the first time: later, a file has caused it. */
  async runNext(terminal: Terminal): Promise<void> {
    const [found, transcript, clients] = [nothingFound(), new Transcript(), new Clients()];
    const cancel = (): void => void clients.close();
    this.stop.addEventListener("abort", cancel);
    const endRun = this.metrics.startRun();
    let failures: Problem[] = [];
    try {
      await this.lint(transcript, this.watcherFor(found, clients));
      this.lastComplete = found;
    } catch (error) {
      if (error instanceof UsageError && !this.lastTranscript) throw error;
      new Reporter(transcript, true).fileError(toFileError(error));
      failures = problemsOfFailure(toFileError(error));
    } finally {
      this.stop.removeEventListener("abort", cancel);
      await clients.close();
    }
    if (this.stop.aborted) return;

    // After a run that failed as a whole, the earlier problems stay, so that no alert resolves.
    this.metrics.publish([...failures, ...this.lastComplete.problems], this.lastComplete.owners);
    endRun(failures.length === 0);
    transcript.clearProgress();
    if (!transcript.equals(this.lastTranscript)) transcript.printTo(terminal);
    this.lastTranscript = transcript;
  }

  private watcherFor({ problems, owners }: Found, clients: Clients): Watcher {
    const { metrics, stop } = this;
    const { minSeverity = "bug" } = this.args;
    return {
      clients,
      observerFor: metrics.observerFor,
      onCheck: metrics.onCheck,
      onResult(files, failures) {
        for (const failure of failures) problems.push(...problemsOfFailure(failure));
        for (const file of files) {
          for (const problem of problemsIn(file, minSeverity)) problems.push(problem);
          for (const { rule } of file.review.rules) metrics.countRule(kindOf(rule));
          const owner = fileOwnerOf(file.review);
          if (owner) owners.set(file.source.path, owner);
        }
      },
      async pause() {
        await setImmediate();
        return !stop.aborted;
      },
    };
  }
}
