import { MetricIndex } from "../../analysis/metric-index.js";
import type { NotRun } from "../../lint/not-run.js";
import type { Clock } from "../../text/clock.js";
import { orFileError } from "../errors.js";
import { rulesIn, type LintedFile } from "./linted-file.js";
import type { LintListener } from "./request.js";
import type { Connections } from "./servers.js";

/**
 * Adds the findings that need a server, or the facts that `.rulefmt.yml` states about it. Returns
 * the checks that could not run.
 */
export async function checkAgainstServers(
  files: readonly LintedFile[],
  connections: Connections | undefined,
  clock: Clock,
  { onCheck, onProgress, onNote }: LintListener,
): Promise<readonly NotRun[]> {
  const checked = files.filter(
    ({ source }) => connections ?? Object.keys(source.server).length > 0,
  );
  if (checked.length === 0) return [];
  const { runLiveChecks } = await import("../../lint/live/run.js");
  const notRun = await runLiveChecks(
    checked.map(({ source, rulesToCheck, findings }) => {
      return { findings, rules: rulesToCheck, stated: source.server };
    }),
    connections && { ...connections, index: new MetricIndex(rulesIn(files)), clock },
    {
      onCheck,
      onProgress: (done, total) => onProgress?.(done, total, "rules checked against a server"),
    },
  );
  if (!connections) return notRun;
  const error = orFileError(connections.network.saveCaches);
  if (error) onNote?.(`${error.path} keeps no answers: ${error.message}`);
  await connections.network.close();
  return notRun;
}
