import { collectDefaultMetrics, Counter, Gauge, register, Summary } from "prom-client";
import { version } from "../generated/version.js";
import { PROBLEM_LABELS, RULE_KINDS, type Problem } from "./problems.js";
import { serverMetrics } from "./server-metrics.js";

/** promtool refuses these default gauges for their suffix `_total`. Each only sums another metric. */
const MISNAMED = ["handles", "requests", "resources"].map((what) => `nodejs_active_${what}_total`);

const RANKS = ["fatal", "bug", "warning", "information"];

const gauge = (name: string, help: string, labelNames: readonly string[] = []): Gauge =>
  new Gauge({ name: `pint_${name}`, help, labelNames });
const counter = (name: string, help: string, labelNames: readonly string[] = []): Counter =>
  new Counter({ name: `pint_${name}`, help, labelNames });

/** Keeps the metrics of `pint watch` in prom-client's global registry, so create it only once. */
export class Metrics {
  readonly observerFor = serverMetrics();

  private readonly problem = gauge("problem", "A problem that the last run found.", PROBLEM_LABELS);
  private readonly problems = gauge(
    "problems",
    "The number of problems, also beyond --max-problems.",
  );
  private readonly owners = gauge("rule_file_owner", "The owner of a rule file.", [
    "filename",
    "owner",
  ]);
  private readonly checks = gauge("last_run_checks", "Checks that the latest run has started.");
  private readonly checksDone = gauge(
    "last_run_checks_done",
    "Checks that the latest run has ended.",
  );
  private readonly time = gauge(
    "last_run_time_seconds",
    "When the last complete run ended, since 1970.",
  );
  private readonly duration = gauge(
    "last_run_duration_seconds",
    "How long the last complete run took.",
  );
  private readonly iterations = counter("check_iterations_total", "Runs, complete or not.");
  private readonly rules = counter("rules_parsed_total", "Rules read in all runs.", ["kind"]);
  private readonly checkDuration = new Summary({
    name: "pint_check_duration_seconds",
    help: "How long a check took on a rule.",
    labelNames: ["check"],
    percentiles: [],
    // prom-client stores every observation even without percentiles, so they expire after a second.
    // The sum and the count are not affected.
    maxAgeSeconds: 1,
    ageBuckets: 1,
  });

  constructor(private readonly maxProblems: number) {
    collectDefaultMetrics();
    for (const name of MISNAMED) register.removeSingleMetric(name);
    gauge("version", "The version of rulefmt.", ["version"]).set({ version }, 1);
    for (const kind of RULE_KINDS) this.rules.inc({ kind }, 0);
    // The gauge is absent until the first run has ended, since 0 would claim that all is well.
    this.problems.remove();
  }

  /** Records the start of a run, and returns a callback that records its end. */
  startRun(): (isComplete: boolean) => void {
    const start = performance.now();
    this.checks.set(0);
    this.checksDone.set(0);
    return (isComplete) => {
      this.iterations.inc();
      if (!isComplete) return;
      this.time.setToCurrentTime();
      this.duration.set((performance.now() - start) / 1000);
    };
  }

  readonly onCheck = (check: string): (() => void) => {
    const stopTimer = this.checkDuration.startTimer({ check });
    this.checks.inc();
    return () => {
      stopTimer();
      this.checksDone.inc();
    };
  };

  countRule(kind: string): void {
    this.rules.inc({ kind });
  }

  /** Replaces the previous run's problems. `--max-problems` keeps only the most severe problems. */
  publish(problems: readonly Problem[], owners: ReadonlyMap<string, string>): void {
    const distinct = new Map(problems.map((problem) => [JSON.stringify(problem), problem]));
    const worstFirst = [...distinct.values()].sort(
      (a, b) => RANKS.indexOf(a.severity) - RANKS.indexOf(b.severity),
    );
    this.problems.set(distinct.size);
    this.problem.reset();
    for (const problem of worstFirst.slice(0, this.maxProblems)) this.problem.set(problem, 1);
    this.owners.reset();
    for (const [filename, owner] of owners) this.owners.set({ filename, owner }, 1);
  }
}
