import {
  DURATION_ARITHMETIC,
  featuresIn,
  flagNeededIn,
  isMissingFrom,
  RULE_METADATA,
  type FeatureUse,
} from "../../../languages/promql/features.js";
import type { Query } from "../../../languages/promql/tree.js";
import type { Rule } from "../../../rules/model.js";
import type { Finding } from "../../../text/diagnostic.js";
import { problem } from "../../check.js";
import { recover, ServerError, type Labels } from "../../live/api.js";
import { costOfQuery } from "../../live/cost.js";
import { RETENTION_FLAG } from "../../live/facts.js";
import {
  askAboutQuery,
  type LiveCheck,
  type Server,
  type ServerContext,
} from "../../live/live-check.js";
import { checkRuleMetadata } from "../promql-features.js";

/** The check leaves out the newer ways to write a plain number or duration, such as `1_000`. */
const isChecked = ({ feature }: FeatureUse): boolean =>
  feature.kind !== "literal" || feature.name === DURATION_ARITHMETIC;

/** Returns the server's flags, and its version if it is a Prometheus that reports one. */
async function buildOf(server: Server): Promise<{ version: string | undefined; flags: Labels }> {
  const [flags, version] = await Promise.all([
    server.api.flags().catch(recover<Labels>({}, "unsupported")),
    server.api.version().catch(recover("", "unsupported")),
  ]);
  // Thanos has flags and versions of its own, and a plain `go build` of Prometheus has no version.
  const isKnown = RETENTION_FLAG in flags && /^\d+\.\d/.test(version);
  return { version: isKnown ? version : undefined, flags };
}

const checkQuery = askAboutQuery<ServerContext>(async (query, { server }) => {
  const uses = featuresIn(query.expr).filter(isChecked);
  if (uses.length === 0) return [];
  const { version, flags } = await buildOf(server);
  if (version === undefined) return tryOut(query, uses, server);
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
});

async function checkMetadata(rule: Rule, server: Server): Promise<Finding[]> {
  const [offline] = checkRuleMetadata(rule);
  if (!offline) return [];
  const { version } = await buildOf(server);
  if (version === undefined) return [offline];
  if (!isMissingFrom(RULE_METADATA, version)) return [];
  return [problem("bug", offline.at, `${offline.message}, and ${server.title} runs ${version}`)];
}

/** This part of `promql/features` asks a server. The offline part holds the documentation. */
export const promqlFeaturesOnServer = {
  name: "promql/features",
  replacesOfflineInfo: true,
  notFor: ["metricsql"],
  withServer: async (rule, context) => [
    ...(await checkQuery(rule, context)),
    ...(await checkMetadata(rule, context.server)),
  ],
} satisfies LiveCheck;

/** Prometheus says "parse error". The other words are those of VictoriaMetrics. */
const SYNTAX_ERROR = /parse error|unknown func|unsupported function|unparsed data/;

/** Sends the query to a server whose Prometheus version is unknown, and reports a parse error. */
async function tryOut(query: Query, uses: FeatureUse[], server: Server): Promise<Finding[]> {
  const result = await costOfQuery(query, server.api);
  if (!(result instanceof ServerError) || !SYNTAX_ERROR.test(result.message)) return [];
  // The error's position is dropped, because the query that was sent differs from the rule's text.
  const reason = result.message.replace(/^.*?parse error: /, "");
  const culprit =
    uses.length === 1 ? uses[0] : uses.find(({ feature }) => reason.includes(`"${feature.name}"`));
  const flag = culprit?.feature.flag;
  const advice =
    flag && result.message.includes("parse error")
      ? `; Prometheus needs --enable-feature=${flag}`
      : "";
  const message = `${server.title} refuses this: ${reason}${advice}`;
  return [problem("bug", culprit?.at ?? query.expr, message)];
}
