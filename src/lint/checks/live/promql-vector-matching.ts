import { METRIC_NAME } from "../../../languages/promql/literals.js";
import { hasKeyword, labelsOf } from "../../../languages/promql/operations.js";
import { keywordOf } from "../../../languages/promql/tree.js";
import type { Finding } from "../../../text/diagnostic.js";
import { listOf, quote } from "../../../text/words.js";
import { problem } from "../../check.js";
import { ServerError, type Labels } from "../../live/api.js";
import { joinsIn, type Join, type Operand } from "../../live/joins.js";
import { askAboutQuery, type BuiltInLiveCheck, type Server } from "../../live/live-check.js";
import { writeLabel, writeMatcher } from "../../live/selectors.js";

/** At most this many series are fetched from each side of an operation to compare their labels. */
const SAMPLE_SIZE = 200;

export const promqlVectorMatching = {
  name: "promql/vector_matching",
  description:
    "Finds an operation whose two sides both have series, but no pair with equal labels.",
  reason: "Its result is empty, whatever the values are.",
  reports: {
    bug: [
      "Sides that have different labels, or of which one lacks a label of `on`.",
      "An operation that fails on the server, as with several series for one match.",
    ],
    warning: [
      "Sides of arithmetic or a comparison that have the same labels, but never the same values.",
    ],
  },
  notes:
    "It needs a server. It looks at the series that exist now, without the query's thresholds.",
  example: {
    wrong: `
      - alert: KilnTooHot
        expr: kiln_celsius > kiln_limit_celsius`,
    right: `
      - alert: KilnTooHot
        expr: kiln_celsius > on (kiln) kiln_limit_celsius`,
  },
  withServer: askAboutQuery(async (query, { server }) => {
    for (const join of joinsIn(query)) {
      const found = await checkJoin(join, query.source, server);
      // Only the innermost broken operation is reported, since the outer ones fail because of it.
      if (found) return [found];
    }
    return [];
  }),
} satisfies BuiltInLiveCheck;

async function checkJoin(join: Join, source: string, server: Server): Promise<Finding | undefined> {
  const { left, link, right } = join;
  const hasSeries = async (query: string): Promise<boolean> =>
    (await server.api.query(`count(${query})`)).length > 0;
  try {
    if (await hasSeries(source.slice(join.start, join.end))) return undefined;
  } catch (error) {
    // The check `promql/features` reports syntax that the server does not support.
    if (error instanceof ServerError && error.failure === "invalid") return undefined;
    if (!(error instanceof ServerError) || !MATCHING_ERROR.test(error.message)) throw error;
    return problem("bug", link.operator, `this fails on ${server.title}: ${error.message}`);
  }

  const isOn = hasKeyword(link.matching, "on");
  const labels = `(${labelsOf(link.matching).map(writeLabel).join(",")})`;
  if (await hasSeries(`(${left.text}) and ${isOn ? "on" : "ignoring"} ${labels} (${right.text})`))
    return undefined;
  const sampleOf = async ({ text }: Operand): Promise<Labels[]> => {
    const query = `topk(${SAMPLE_SIZE}, count ${isOn ? "by" : "without"} ${labels} (${text}))`;
    return (await server.api.query(query)).map((series) => series.labels);
  };
  const [lefts, rights] = await Promise.all([sampleOf(left), sampleOf(right)]);
  return explain(join, lefts, rights, server.title);
}

const MATCHING_ERROR = /duplicate series|multiple matches|many-to-|same labelset/;

const namesOf = (labels: Labels): string[] =>
  Object.keys(labels)
    .filter((name) => name !== METRIC_NAME)
    .sort();

function explain(
  { left, link, right }: Join,
  lefts: readonly Labels[],
  rights: readonly Labels[],
  server: string,
): Finding | undefined {
  const [oneLeft, oneRight] = [lefts[0], rights[0]];
  // The check `promql/series` reports a side that has no series at all.
  if (!oneLeft || !oneRight) return undefined;
  const start = `on ${server}, no series of the left side matches one of the right`;

  const leftNames = new Set(lefts.map((labels) => namesOf(labels).join()));
  if (rights.some((labels) => leftNames.has(namesOf(labels).join()))) {
    // With `and` or a filtered side, it is normal that the label values match only at times.
    if (keywordOf(link.operator) === "and" || left.isFiltered || right.isFiltered) return undefined;
    const examples = `${show(oneLeft)} on the left and ${show(oneRight)} on the right`;
    return problem("warning", link.operator, `${start}: their values differ, as in ${examples}`);
  }

  const onlyIn = (side: string, own: Labels, other: Labels): string[] => {
    const names = namesOf(own).filter((name) => !Object.hasOwn(other, name));
    return names.length > 0 ? [`only the ${side} has ${listOf(names.map(quote), "and")}`] : [];
  };
  const differences = [...onlyIn("left", oneLeft, oneRight), ...onlyIn("right", oneRight, oneLeft)];
  const shared = namesOf(oneLeft).filter((name) => Object.hasOwn(oneRight, name));
  const advice = `match on what both have, as with "on (${shared.map(writeLabel).join(", ")})"`;
  return problem("bug", link.operator, `${start}: ${differences.join(", and ")}; ${advice}`);
}

function show(labels: Labels): string {
  const pairs = Object.entries(labels);
  const matchers = pairs.map(([label, value]) => writeMatcher({ label, operator: "=", value }));
  return quote(`{${matchers.join(", ")}}`);
}
