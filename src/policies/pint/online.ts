import { NEEDS_NETWORK, NEEDS_SERVER } from "../../lint/not-run.js";
import { regexp } from "../pattern.js";
import { list, optional, preset, table, unused, type Fields, type Parser } from "../settings.js";

// The parts of pint's configuration that a plain lint does not act on. Their keys are still checked.

export const SERVER_CHECKS = [
  ...["alerts/absent", "alerts/external_labels", "labels/conflict", "promql/counter"],
  ...["promql/offset", "promql/rate", "promql/series", "promql/vector_matching"],
];

/** Each with the reason. */
export const OTHER_CHECKS: ReadonlyMap<string, string> = new Map([
  ...[...SERVER_CHECKS, "alerts/count", "query/cost"].map((name) => [name, NEEDS_SERVER] as const),
  ["rule/link", NEEDS_NETWORK],
]);

const settings = (keys: string, blocks: Fields = {}): Parser<object> =>
  table("setting", { ...unused(...keys.split(" ").filter(Boolean)), ...blocks });

export const ci = table("setting", {
  ...unused("baseBranch", "maxCommits"),
  include: preset(list(regexp), []),
  exclude: preset(list(regexp), []),
});

export const repository = settings("", {
  bitbucket: optional(settings("uri timeout project repository maxComments")),
  github: optional(settings("baseuri uploaduri timeout owner repo maxComments")),
  gitlab: optional(settings("uri timeout project maxComments")),
});
