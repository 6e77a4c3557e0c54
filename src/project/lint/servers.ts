import { linkFollower } from "../../io/links.js";
import { Clients } from "../../io/prometheus/clients.js";
import type { LivePolicy, LiveSettings, Server } from "../../lint/live/live-check.js";
import type { Outside } from "../../lint/live/run.js";
import { DEFAULT_SERIES_SETTINGS } from "../../lint/live/series/settings.js";
import {
  bearer,
  DEFAULT_PERIOD,
  isHttpAddress,
  SERVER_DEFAULTS,
  withoutCredentials,
  type ServerSettings,
} from "../../lint/live/server-settings.js";
import { discoverServers } from "./discover-servers.js";
import { ruleFilesOf } from "./server-files.js";
import type { LintArguments } from "../../cli/flags/lint.js";
import { UsageError } from "../../cli/terminal.js";
import type { Watcher } from "../../cli/lint/watcher.js";

export interface Connections extends Omit<Outside, "index" | "clock"> {
  readonly clients: Clients;
  /** What `--watch` lints when it is given no paths. */
  readonly ruleFiles?: readonly string[];
}

const DEFAULT_SETTINGS: LiveSettings = {
  seriesSettings: DEFAULT_SERIES_SETTINGS,
  period: DEFAULT_PERIOD,
};

/** The servers of `--prometheus` and of the policies, ready to be asked. */
export async function connect(
  args: LintArguments,
  policies: readonly LivePolicy[],
  watcher: Watcher | undefined,
): Promise<Connections> {
  const checks = policies.flatMap((policy) => policy.checks);
  const discoveries = policies.flatMap((policy) => policy.discoveries);
  const listed = [...new Set(args.prometheus)].map(serverAt).concat(serversOf(policies));
  if (listed.length + discoveries.length === 0 && !checks.some(({ withLinks }) => withLinks))
    throw new UsageError("--online needs a policy that names a server; or use --prometheus URL");

  const clients = watcher?.clients ?? new Clients();
  const { servers: discovered, faults } = await discoverServers(discoveries, clients);
  const all = [...listed, ...discovered];
  if (all.length + faults.length === 0 && discoveries.length > 0)
    faults.push("the discovery finds no server");
  const open = (settings: ServerSettings): Server => {
    // A cache would hide from a watcher what it is there to see.
    const connection = watcher ? { ...settings, cache: undefined } : settings;
    return { ...settings, ...clients.open(connection, watcher?.observerFor(settings.name)) };
  };
  const found = { servers: all.map(open), discoveryFaults: faults };
  return {
    ...(watcher && args.paths.length === 0 ? await ruleFilesOf(found) : found),
    clients,
    checks,
    settings: policies.reduce((sum, { settings }) => ({ ...sum, ...settings }), DEFAULT_SETTINGS),
    followLink: linkFollower(clients.signal),
  };
}

/** Of promruval's configurations, the last one that names a server names it for all. */
function serversOf(policies: readonly LivePolicy[]): ServerSettings[] {
  const servers = policies.flatMap((policy) => policy.servers);
  const last = servers.findLast(({ tools }) => tools.includes("promruval"));
  return servers.filter((server) => server === last || !server.tools.includes("promruval"));
}

function serverAt(url: string): ServerSettings {
  if (!isHttpAddress(url))
    throw new UsageError("--prometheus takes a URL that starts with http:// or https://");
  return {
    ...SERVER_DEFAULTS,
    name: new URL(url).host,
    title: `Prometheus at ${withoutCredentials(url)}`,
    addresses: [{ url, shown: url }],
    headers: bearer(process.env.PROMETHEUS_BEARER_TOKEN),
    tools: ["pint", "promruval"],
    isRequired: true,
  };
}
