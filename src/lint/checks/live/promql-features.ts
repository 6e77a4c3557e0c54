import {
  DURATION_ARITHMETIC,
  featuresIn,
  flagNeededIn,
  isMissingFrom,
  type FeatureUse,
} from "../../../languages/promql/features.js";
import type { Query } from "../../../languages/promql/tree.js";
import type { Finding } from "../../../text/diagnostic.js";
import { problem } from "../../check.js";
import { recover, ServerError, type Labels } from "../../live/api.js";
import { costOfQuery } from "../../live/cost.js";
import { RETENTION_FLAG } from "../../live/facts.js";
import { askAboutQuery, type LiveCheck, type Server } from "../../live/live-check.js";

/** The check leaves out the newer ways to write a plain number or duration, such as `1_000`. */
const isChecked = ({ feature }: FeatureUse): boolean =>
  feature.kind !== "literal" || feature.name === DURATION_ARITHMETIC;

/** This part of `promql/features` asks a server. The offline part holds the documentation. */
export const promqlFeaturesOnServer = {
  name: "promql/features",
  replacesOfflineInfo: true,
  notFor: ["metricsql"],
  withServer: askAboutQuery(async (query, { server }) => {
    const uses = featuresIn(query.expr).filter(isChecked);
    if (uses.length === 0) return [];
    const [flags, version] = await Promise.all([
      server.api.flags().catch(recover<Labels>({}, "unsupported")),
      server.api.version().catch(recover("", "unsupported")),
    ]);
    // Thanos has flags and versions of its own, and a plain `go build` of Prometheus has no version.
    if (!(RETENTION_FLAG in flags) || !/^\d+\.\d/.test(version)) return tryOut(query, uses, server);
    const enabled = flags["enable-feature"]?.split(",").map((flag) => flag.trim()) ?? [];

    return uses.flatMap(({ at, feature }) => {
      if (isMissingFrom(feature, version)) {
        const message = `${feature.name} needs Prometheus ${feature.since}, and ${server.title} runs ${version}`;
        return problem("bug", at, message);
      }
      const flag = flagNeededIn(feature, version);
      if (!flag || enabled.includes(flag)) return [];
      const message = `${server.title} refuses ${feature.name}; start it with --enable-feature=${flag}`;
      return problem("bug", at, message);
    });
  }),
} satisfies LiveCheck;

/** Sends the query to a server whose Prometheus version is unknown, and reports a parse error. */
async function tryOut(query: Query, uses: FeatureUse[], server: Server): Promise<Finding[]> {
  const result = await costOfQuery(query, server.api);
  if (!(result instanceof ServerError) || !result.message.includes("parse error")) return [];
  // The error's position is dropped, because the query that was sent differs from the rule's text.
  const reason = result.message.replace(/^.*?parse error: /, "");
  const culprit =
    uses.length === 1 ? uses[0] : uses.find(({ feature }) => reason.includes(`"${feature.name}"`));
  const flag = culprit?.feature.flag;
  const advice = flag ? `; Prometheus needs --enable-feature=${flag}` : "";
  const message = `${server.title} refuses this: ${reason}${advice}`;
  return [problem("bug", culprit?.at ?? query.expr, message)];
}
