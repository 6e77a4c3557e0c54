import type { FollowLink, PrometheusApi } from "../lint/live/api.js";
import type { ConnectionSettings } from "../lint/live/server-settings.js";
import type { Clock } from "../text/clock.js";
import type { FileSystem } from "./files/file-system.js";
import type { Git } from "./history/git.js";

/** A project reaches the outside world only through this interface, which `src/io/` implements. */
export interface Environment {
  readonly fileSystem: FileSystem;
  readonly variables: Variables;
  readonly clock: Clock;
  /** Resolves to undefined if the current folder is not in a git repository. */
  readonly openGit: () => Promise<Git | undefined>;
  /** The project calls this only when a request asks for the checks against a server. */
  readonly openNetwork: () => Promise<Network>;
}

/** The environment variables of the process, by name. */
export type Variables = Readonly<Record<string, string | undefined>>;

/** The connections that one run of lint has to Prometheus servers and to linked pages. */
export interface Network {
  /** A connection that only serves the discovery of servers has no `serverName`. */
  readonly open: (
    settings: ConnectionSettings,
    serverName?: string,
  ) => { api: PrometheusApi; warnings: ReadonlySet<string> };
  readonly followLink: FollowLink;
  /** Writes the servers' answers to the policy's cache files, or throws a `FileError`. */
  readonly saveCaches: () => void;
  /** Closes every connection. Requests that are still waiting for a reply fail. */
  readonly close: () => Promise<void>;
}
