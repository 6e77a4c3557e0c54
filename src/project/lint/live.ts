import { FileError } from "../../io/file-error.js";
import { markUnrepeatable } from "../../io/observe.js";
import { MetricIndex } from "../../analysis/metric-index.js";
import { SYSTEM_CLOCK } from "../../io/clock.js";
import type { NotRun } from "../../lint/not-run.js";
import type { Policy } from "../../lint/setup.js";
import { isOnline, type LintArguments } from "../../cli/flags/lint.js";
import type { Reporter } from "../../cli/reporter.js";
import type { Terminal } from "../../cli/terminal.js";
import type { LintedFile } from "./linted-file.js";
import type { Connections } from "./servers.js";
import type { Watcher } from "../../cli/lint/watcher.js";

/** Without `--online` or `--prometheus`, the code that can open a connection is not even loaded. */
export async function reachOut(
  args: LintArguments,
  policies: readonly Policy[],
  watcher: Watcher | undefined,
): Promise<Connections | undefined> {
  if (!isOnline(args)) return undefined;
  const { connect } = await import("./servers.js");
  return connect(
    args,
    policies.flatMap(({ live }) => live ?? []),
    watcher,
  );
}

interface Audience {
  readonly terminal: Terminal;
  readonly reporter: Reporter;
  readonly watcher: Watcher | undefined;
}

/** Adds what the servers, or the facts that are stated of them, show. Returns what could not run. */
export async function checkAgainstServers(
  files: readonly LintedFile[],
  connections: Connections | undefined,
  { terminal, reporter, watcher }: Audience,
): Promise<readonly NotRun[]> {
  const checked = files.filter(
    ({ source }) => connections ?? Object.keys(source.server).length > 0,
  );
  if (checked.length === 0) return [];
  // These checks read the clock for their own snoozes.
  markUnrepeatable();
  const { runLiveChecks } = await import("../../lint/live/run.js");
  const rules = files.flatMap(({ review }) => review.rules.map(({ rule }) => rule));
  const notRun = await runLiveChecks(
    checked.map(({ source, rulesToCheck, findings }) => {
      return { findings, rules: rulesToCheck, stated: source.server };
    }),
    connections && { ...connections, index: new MetricIndex(rules), clock: SYSTEM_CLOCK },
    {
      onCheck: watcher?.onCheck,
      onProgress(done, total) {
        terminal.progress(done, total, "rules checked against a server");
      },
    },
  );
  try {
    connections?.clients.saveCaches();
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    reporter.note(`${error.path} keeps no answers: ${error.message}`);
  }
  await connections?.clients.close();
  return notRun;
}
