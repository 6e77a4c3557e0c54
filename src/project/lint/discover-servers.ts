import { ServerError, type Labels } from "../../lint/live/api.js";
import type {
  DiscoveredServer,
  Discovery,
  ServerSettings,
} from "../../lint/live/server-settings.js";
import { SourceError } from "../../text/diagnostic.js";
import type { Network } from "../environment.js";
import { FileError } from "../errors.js";
import type { Files } from "../files/files.js";

const EXPECTED_ERRORS = [ServerError, FileError, SourceError];

/** Runs pint's `discovery` blocks. A block that fails adds a message to `faults`. */
export async function discoverServers(
  discoveries: readonly Discovery[],
  files: Files,
  network: Network,
): Promise<{ servers: ServerSettings[]; faults: string[] }> {
  const found: DiscoveredServer[] = [];
  const faults: string[] = [];
  for (const { title, source, serversFor } of discoveries) {
    try {
      found.push(...(await variablesFrom(source, files, network)).flatMap(serversFor));
    } catch (error) {
      if (!EXPECTED_ERRORS.some((kind) => error instanceof kind)) throw error;
      faults.push(`${title} fails: ${(error as Error).message}`);
    }
  }
  return { servers: mergeDuplicates(found), faults };
}

async function variablesFrom(
  source: Discovery["source"],
  files: Files,
  network: Network,
): Promise<Labels[]> {
  if ("directory" in source)
    return files
      .pathsBelow(source.directory)
      .map(source.capturesIn)
      .filter((captures) => captures !== undefined);
  const samples = await network.open(source.connection).api.query(source.query);
  // A query's result has no order, and the first of several addresses is the one that is asked.
  const keyOf = (labels: Labels): string => JSON.stringify(labels);
  return samples.map(({ labels }) => labels).sort((a, b) => keyOf(a).localeCompare(keyOf(b)));
}

function mergeDuplicates(servers: readonly DiscoveredServer[]): ServerSettings[] {
  const byIdentity = new Map<string, ServerSettings>();
  for (const server of servers) {
    const first = byIdentity.get(server.identity) ?? server;
    const isNew = ({ url }: { url: string }): boolean =>
      !first.addresses.some((known) => known.url === url);
    const addresses = [...first.addresses, ...server.addresses.filter(isNew)];
    byIdentity.set(server.identity, { ...first, addresses });
  }
  return [...byIdentity.values()];
}
