import { setImmediate } from "node:timers/promises";
import { Clients } from "../io/prometheus/clients.js";
import type { LintSeverity } from "../lint/check.js";
import type { Environment } from "../project/environment.js";
import type { FileError } from "../project/errors.js";
import type { LintedFile } from "../project/lint/linted-file.js";
import type { LintListener } from "../project/lint/request.js";
import type { Metrics } from "./metrics.js";
import { fileOwnerOf, kindOf, problemsIn, problemsOfFailure, type Problem } from "./problems.js";

/** Lints once, with every file read afresh, on the network and with the callbacks that it is given. */
export type Lint = (
  openNetwork: Environment["openNetwork"],
  callbacks: Partial<LintListener>,
) => Promise<Round>;

interface Round {
  /** This is undefined if the round failed as a whole, for example on a broken policy. */
  readonly files: readonly LintedFile[] | undefined;
  readonly errors: readonly FileError[];
  readonly print: () => void;
}

/** Runs lint once at each call, and publishes the findings as metrics. */
export class Rounds {
  /** These are the problems, and the owner of each file, from the last round that was complete. */
  private problems: Problem[] = [];
  private owners = new Map<string, string>();

  constructor(
    private readonly lint: Lint,
    private readonly minSeverity: LintSeverity,
    private readonly metrics: Metrics,
    private readonly stop: AbortSignal,
  ) {}

  async runNext(): Promise<void> {
    const { metrics } = this;
    const endRun = metrics.startRun();
    const { files, errors, print } = await this.lintUntilStopped();
    if (this.stop.aborted) return;
    const failures = errors.flatMap(problemsOfFailure);
    if (files) this.remember(files, failures);
    // After a round that failed as a whole, the earlier problems stay, so that no alert resolves.
    metrics.publish(files ? this.problems : [...failures, ...this.problems], this.owners);
    endRun(files !== undefined);
    print();
  }

  private async lintUntilStopped(): Promise<Round> {
    const { metrics, stop } = this;
    const clients = new Clients(metrics.observerFor);
    const cancel = (): void => void clients.close();
    stop.addEventListener("abort", cancel);
    try {
      return await this.lint(() => Promise.resolve(clients), {
        onCheck: metrics.onCheck,
        // Waiting for the event loop lets HTTP requests and signals in between two files.
        mayContinue: async () => !(await setImmediate(stop)).aborted,
      });
    } finally {
      stop.removeEventListener("abort", cancel);
      await clients.close();
    }
  }

  private remember(files: readonly LintedFile[], failures: readonly Problem[]): void {
    this.problems = [...failures, ...files.flatMap((file) => problemsIn(file, this.minSeverity))];
    this.owners = new Map();
    for (const { source, review } of files) {
      for (const { rule } of review.rules) this.metrics.countRule(kindOf(rule));
      const owner = fileOwnerOf(review);
      if (owner) this.owners.set(source.path, owner);
    }
  }
}
