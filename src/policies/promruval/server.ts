import type { LiveCheck, LivePolicy } from "../../lint/live/live-check.js";
import {
  bearer,
  DEFAULT_PERIOD,
  SERVER_DEFAULTS,
  withoutCredentials,
  type ServerSettings,
} from "../../lint/live/server-settings.js";
import { address, headers, type Reach } from "../connection.js";
import { flag, later, name, optional, preset, required, table, unlessEmpty } from "../settings.js";
import { goSeconds } from "./parameters.js";

// The `prometheus` block. Its keys are always checked, and its values are read only for a server.

export const serverBlock = table("key", {
  url: later(required(address)),
  timeout: later(optional(goSeconds)),
  insecureSkipTlsVerify: later(flag),
  bearerTokenFile: later(unlessEmpty(name)),
  httpHeaders: later(preset(headers, {})),
  disableCache: later(flag),
  cacheFile: later(unlessEmpty(name)),
  maxCacheAge: later(preset(goSeconds, 3600)),
  queryOffset: later(preset(goSeconds, DEFAULT_PERIOD.offset)),
  queryLookback: later(preset(goSeconds, DEFAULT_PERIOD.length)),
});

type Block = ReturnType<typeof serverBlock>;

export interface ServerSurroundings {
  /** Its `readFile` takes a path from the configuration's folder. */
  readonly reach: Reach;
  /** From `PROMETHEUS_BEARER_TOKEN`. It wins over `bearerTokenFile`. */
  readonly token: string | undefined;
}

const DEFAULT_TIMEOUT = 30;
const DEFAULT_CACHE_FILE = ".promruval_cache.json";

export function readLivePolicy(
  checks: readonly LiveCheck[],
  block: Block | undefined,
  surroundings: ServerSurroundings,
): LivePolicy {
  const servers =
    block && surroundings.reach.usesOwnServers ? [readServer(block, surroundings)] : [];
  const period = block && { offset: block.queryOffset(), length: block.queryLookback() };
  return { checks, servers, discoveries: [], settings: period ? { period } : {} };
}

function readServer(block: Block, { reach, token }: ServerSurroundings): ServerSettings {
  const url = block.url();
  const tokenFile = token ? undefined : block.bearerTokenFile();
  const path = block.cacheFile()?.text ?? DEFAULT_CACHE_FILE;
  const timeout = block.timeout() ?? 0;
  return {
    ...SERVER_DEFAULTS,
    name: "promruval",
    title: `Prometheus at ${withoutCredentials(url.shown)}`,
    tools: ["promruval"],
    isRequired: true,
    addresses: [url],
    headers: { ...block.httpHeaders(), ...bearer(tokenFile ? reach.readFile(tokenFile) : token) },
    timeout: timeout > 0 ? timeout : DEFAULT_TIMEOUT,
    tls: { skipVerify: block.insecureSkipTlsVerify() },
    cache: block.disableCache() ? undefined : { path, maxAge: block.maxCacheAge() },
  };
}
