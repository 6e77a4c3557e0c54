import type { Labels } from "../../lint/live/api.js";
import type { LivePolicy, LiveSettings, Server } from "../../lint/live/live-check.js";
import type { LiveResources } from "../../lint/live/run.js";
import { DEFAULT_SERIES_SETTINGS } from "../../lint/live/series/settings.js";
import {
  bearer,
  DEFAULT_PERIOD,
  isHttpAddress,
  SERVER_DEFAULTS,
  withoutCredentials,
  type ServerSettings,
} from "../../lint/live/server-settings.js";
import type { Policy } from "../../lint/setup.js";
import type { RequestContext } from "../context.js";
import type { Network } from "../environment.js";
import { UsageError } from "../errors.js";
import { discoverServers } from "./discover-servers.js";
import { readHeaders } from "./headers.js";
import type { LintRequest } from "./request.js";
import { ruleFilesOf } from "./server-files.js";

export interface Connections extends Omit<LiveResources, "index" | "clock"> {
  readonly network: Network;
  /** These are the files that the servers load, which `--watch` lints when it is given no path. */
  readonly ruleFiles?: readonly string[];
}

const DEFAULT_SETTINGS: LiveSettings = {
  seriesSettings: DEFAULT_SERIES_SETTINGS,
  period: DEFAULT_PERIOD,
};

/** Prepares a client for each server of `--prometheus` and of the policies, and discovers further ones. */
export async function connect(
  { snapshot: { files }, environment }: RequestContext,
  { prometheus = [], header, watch, paths }: LintRequest,
  allPolicies: readonly Policy[],
): Promise<Connections> {
  const policies = allPolicies.flatMap(({ live }) => live ?? []);
  const token = environment.variables.PROMETHEUS_BEARER_TOKEN;
  const headers = { ...bearer(token), ...readHeaders({ header, prometheus }) };
  const checks = policies.flatMap((policy) => policy.checks);
  const discoveries = policies.flatMap((policy) => policy.discoveries);
  const listed = [...new Set(prometheus)]
    .map((url) => serverAt(url, headers))
    .concat(serversOf(policies));
  if (listed.length + discoveries.length === 0 && !checks.some(({ withLinks }) => withLinks))
    throw new UsageError("--online needs a policy that names a server; or use --prometheus URL");

  const network = await environment.openNetwork();
  const { servers: discovered, faults } = await discoverServers(discoveries, files, network);
  const all = [...listed, ...discovered];
  if (all.length + faults.length === 0 && discoveries.length > 0)
    faults.push("the discovery finds no server");
  const open = (settings: ServerSettings): Server => ({
    ...settings,
    ...network.open(settings, settings.name),
  });
  const found = { servers: all.map(open), discoveryFaults: faults };
  return {
    ...(watch && paths.length === 0 ? await ruleFilesOf(files, found) : found),
    network,
    checks,
    settings: policies.reduce((sum, { settings }) => ({ ...sum, ...settings }), DEFAULT_SETTINGS),
    followLink: network.followLink,
  };
}

/** promruval has only one server, so the last of its configurations that names a server wins. */
function serversOf(policies: readonly LivePolicy[]): ServerSettings[] {
  const servers = policies.flatMap((policy) => policy.servers);
  const last = servers.findLast(({ tools }) => tools.includes("promruval"));
  return servers.filter((server) => server === last || !server.tools.includes("promruval"));
}

function serverAt(url: string, headers: Labels): ServerSettings {
  if (!isHttpAddress(url))
    throw new UsageError("--prometheus takes a URL that starts with http:// or https://");
  return {
    ...SERVER_DEFAULTS,
    name: new URL(url).host,
    title: `Prometheus at ${withoutCredentials(url)}`,
    addresses: [{ url, shown: url }],
    headers,
    tools: ["pint", "promruval"],
    isRequired: true,
  };
}
