import { selects } from "../../../languages/promql/regexp.js";
import { listOf } from "../../../text/words.js";
import { recover, type Sample } from "../api.js";
import type { ServerContext } from "../live-check.js";
import { writeLabel, writeSelector, type Matchers } from "../selectors.js";

const MAX_NAMED = 5;

export interface OtherServersResult {
  /** This is true if another server has a series that matches `ignoreMatchingElsewhere`. */
  readonly isIgnored: boolean;
  /** A note for the message that names the other servers with the series, or "" if none has it. */
  readonly remark: string;
}

/** Looks for a selector's series on the other servers, and waits for `fallbackTimeout` at most. */
export async function searchOtherServers(
  selector: Matchers,
  context: ServerContext,
): Promise<OtherServersResult> {
  const { ignoreMatchingElsewhere: ignored, fallbackTimeout } = context.seriesSettings;
  const labels = [...new Set(ignored.flat().map(({ label }) => writeLabel(label)))];
  const query = `count by (${labels.join(",")}) (${writeSelector(selector)})`;
  const others = context.servers.filter((server) => server !== context.server);
  const answers = await Promise.all(
    others.map(({ api }) => api.queryWithin(query, fallbackTimeout).catch(recover([]))),
  );
  const matches = (series: Sample, selector: Matchers): boolean =>
    selector.every((matcher) => selects(matcher, series.labels[matcher.label] ?? ""));
  const isIgnored = answers.flat().some((series) => ignored.some((each) => matches(series, each)));

  const names = others.filter((_, index) => answers[index]?.length).map(({ name }) => name);
  const more = names.length > MAX_NAMED ? [`${names.length - MAX_NAMED} more`] : [];
  const shown = listOf([...names.slice(0, MAX_NAMED), ...more], "and");
  return { isIgnored, remark: shown && `it is on ${shown}, so the rule may be for another server` };
}
