import { setImmediate } from "node:timers/promises";
import { Clients } from "../io/prometheus/clients.js";
import type { Environment } from "../project/environment.js";
import type { FileError } from "../project/errors.js";
import { rulesIn, type LintedFile } from "../project/lint/linted-file.js";
import type { LintListener } from "../project/lint/request.js";
import { KnownProblems } from "./known-problems.js";
import type { Metrics } from "./metrics.js";
import { kindOf, problemsOfFailure } from "./problems.js";
import type { WatchFlags } from "./settings.js";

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
  private readonly known: KnownProblems;

  constructor(
    private readonly lint: Lint,
    private readonly flags: WatchFlags,
    private readonly metrics: Metrics,
    private readonly stop: AbortSignal,
  ) {
    this.known = new KnownProblems(flags.minSeverity ?? "bug");
  }

  async runNext(): Promise<void> {
    const { metrics, known } = this;
    const endRun = metrics.startRun();
    const clients = new Clients(metrics.observerFor);
    const { files, errors, print } = await this.lintUntilStopped(clients);
    if (this.stop.aborted) return;
    if (files) {
      const { lostServers } = clients;
      const mayLackFiles = this.flags.paths.length === 0 && lostServers.size > 0;
      known.update(files, { errors, lostServers, mayLackFiles });
      for (const rule of rulesIn(files)) metrics.countRule(kindOf(rule));
    }
    metrics.publish([...errors.flatMap(problemsOfFailure), ...known.problems], known.owners);
    endRun(files !== undefined);
    print();
  }

  private async lintUntilStopped(clients: Clients): Promise<Round> {
    const { metrics, stop } = this;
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
}
