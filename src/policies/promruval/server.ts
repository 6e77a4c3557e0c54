import type { LiveCheck, LivePolicy } from "../../lint/live/live-check.js";
import {
  bearer,
  DEFAULT_PERIOD,
  SERVER_DEFAULTS,
  withoutCredentials,
  type ServerSettings,
} from "../../lint/live/server-settings.js";
import { address, headers, type NetworkAccess } from "../connection.js";
import {
  deferred,
  flag,
  name,
  optional,
  required,
  table,
  unlessEmpty,
  withDefault,
} from "../settings.js";
import { goSeconds } from "./parameters.js";

// This file reads promruval's `prometheus` block. Its values are read only in an online run.

export const serverBlock = table("key", {
  url: deferred(required(address)),
  timeout: deferred(optional(goSeconds)),
  insecureSkipTlsVerify: deferred(flag),
  bearerTokenFile: deferred(unlessEmpty(name)),
  httpHeaders: deferred(headers),
  disableCache: deferred(flag),
  cacheFile: deferred(unlessEmpty(name)),
  maxCacheAge: deferred(withDefault(goSeconds, 3600)),
  queryOffset: deferred(withDefault(goSeconds, DEFAULT_PERIOD.offset)),
  queryLookback: deferred(withDefault(goSeconds, DEFAULT_PERIOD.length)),
});

type Block = ReturnType<typeof serverBlock>;

export interface ServerOptions {
  /** `access.readFile` resolves paths against the folder of the promruval configuration. */
  readonly access: NetworkAccess;
  /** The value of `PROMETHEUS_BEARER_TOKEN`, which takes precedence over `bearerTokenFile`. */
  readonly token: string | undefined;
}

const DEFAULT_TIMEOUT = 30;
const DEFAULT_CACHE_FILE = ".promruval_cache.json";

export function readLivePolicy(
  checks: readonly LiveCheck[],
  block: Block | undefined,
  options: ServerOptions,
): LivePolicy {
  const servers = block && options.access.usesOwnServers ? [readServer(block, options)] : [];
  const period = block && { offset: block.queryOffset(), length: block.queryLookback() };
  return { checks, servers, discoveries: [], settings: period ? { period } : {} };
}

function readServer(block: Block, { access, token }: ServerOptions): ServerSettings {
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
    headers: { ...block.httpHeaders(), ...bearer(tokenFile ? access.readFile(tokenFile) : token) },
    timeout: timeout > 0 ? timeout : DEFAULT_TIMEOUT,
    tls: { skipVerify: block.insecureSkipTlsVerify() },
    cache: block.disableCache() ? undefined : { path, maxAge: block.maxCacheAge() },
  };
}
