import type { Labels } from "./api.js";

export interface Address {
  readonly url: string;
  /** Messages show this form of the URL, in which environment variables are not filled in. */
  readonly shown: string;
}

/** The fields `ca`, `cert` and `key` hold PEM text, and not the paths of files. */
export interface TlsSettings {
  readonly ca?: string | undefined;
  readonly cert?: string | undefined;
  readonly key?: string | undefined;
  readonly serverName?: string | undefined;
  readonly skipVerify?: boolean | undefined;
}

export interface ConnectionSettings {
  /** The addresses are tried in order, and the first address that answers is used. */
  readonly addresses: readonly Address[];
  readonly headers: Labels;
  readonly timeout: number;
  readonly concurrency: number;
  readonly requestsPerSecond: number;
  readonly tls?: TlsSettings | undefined;
  /** The server's answers are kept in this file between runs, for `maxAge` seconds. */
  readonly cache?: { readonly path: string; readonly maxAge: number } | undefined;
}

export interface ServerSettings extends ConnectionSettings {
  /** This name is used in `# pint disable CHECK(NAME)`, and as a label in `--watch`'s metrics. */
  readonly name: string;
  /** Messages use this text to name the server, as in "Prometheus at http://localhost:9090". */
  readonly title: string;
  readonly tags: readonly string[];
  /** The server is queried only by the checks of these tools. */
  readonly tools: readonly Tool[];
  /** A selector, such as `up`, that has data whenever the server is running. */
  readonly uptime: string;
  /** If true, an unreachable server is reported as a bug. Otherwise it is reported as a warning. */
  readonly isRequired: boolean;
  readonly covers: (path: string) => boolean;
}

export type Tool = "pint" | "promruval";

/** These are the defaults of pint's `prometheus` block, and are used for other servers too. */
export const SERVER_DEFAULTS = {
  headers: {},
  timeout: 120,
  concurrency: 16,
  requestsPerSecond: 100,
  tags: [],
  tools: ["pint"],
  uptime: "up",
  isRequired: false,
  covers: () => true,
} as const satisfies Partial<ServerSettings>;

/** These are the defaults of promruval's `queryLookback` and `queryOffset`, in seconds. */
export const DEFAULT_PERIOD = { length: 20 * 60, offset: 60 };

/** Removes the user, password and query from a URL, which may still contain `${ENV_NAME}`. */
export const withoutCredentials = (address: string): string =>
  address
    .replace(/^(\w+:\/\/)?.*@/s, "$1")
    .replace(/[?#].*/s, "")
    .replace(/\/+$/, "");

export const isHttpAddress = (address: string): boolean =>
  /^https?:\/\//i.test(address) && URL.canParse(address);

export const bearer = (token: string | undefined): Labels =>
  token?.trim() ? { authorization: `Bearer ${token.trim()}` } : {};

/** A pint `discovery` block, which finds servers from the files in a folder or from a query. */
export interface Discovery {
  /** Messages use this text to name the discovery block. */
  readonly title: string;
  readonly source:
    | { readonly directory: string; readonly capturesIn: (path: string) => Labels | undefined }
    | { readonly query: string; readonly connection: ConnectionSettings };
  /** Makes servers by filling the block's templates with a path's captures or a series' labels. */
  readonly serversFor: (variables: Labels) => DiscoveredServer[];
}

export interface DiscoveredServer extends ServerSettings {
  /** Discovered servers with the same identity are merged into one, with failover addresses. */
  readonly identity: string;
}
