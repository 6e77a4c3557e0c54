import type { Labels } from "./api.js";

export interface Address {
  readonly url: string;
  /** For messages: with the names of the environment's variables in place of their values. */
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

/** How to reach a server. */
export interface ConnectionSettings {
  /** The first that answers is used. */
  readonly addresses: readonly Address[];
  readonly headers: Labels;
  readonly timeout: number;
  readonly concurrency: number;
  readonly requestsPerSecond: number;
  readonly tls?: TlsSettings | undefined;
  /** A file that keeps answers from one run to the next. */
  readonly cache?: { readonly path: string; readonly maxAge: number } | undefined;
}

export interface ServerSettings extends ConnectionSettings {
  /** For `# pint disable check(name)`, and for the labels of the metrics. */
  readonly name: string;
  /** What messages call it. */
  readonly title: string;
  readonly tags: readonly string[];
  /** Whose checks it answers. */
  readonly tools: readonly Tool[];
  /** A selector that has data whenever the server runs. */
  readonly uptime: string;
  /** Whether it is a bug, and not a warning, that the server does not answer. */
  readonly isRequired: boolean;
  readonly covers: (path: string) => boolean;
}

export type Tool = "pint" | "promruval";

/** pint's defaults. */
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

/** promruval's `queryLookback` and `queryOffset`. */
export const DEFAULT_PERIOD = { length: 20 * 60, offset: 60 };

/** An address without its user, password and query. It may have `${ENV_NAME}` for any part. */
export const withoutCredentials = (address: string): string =>
  address
    .replace(/^(\w+:\/\/)?.*@/s, "$1")
    .replace(/[?#].*/s, "")
    .replace(/\/+$/, "");

export const isHttpAddress = (address: string): boolean =>
  /^https?:\/\//i.test(address) && URL.canParse(address);

export const bearer = (token: string | undefined): Labels =>
  token?.trim() ? { authorization: `Bearer ${token.trim()}` } : {};

/** One of pint's ways to find servers. */
export interface Discovery {
  /** What messages call it. */
  readonly title: string;
  readonly source:
    | { readonly directory: string; readonly capturesIn: (path: string) => Labels | undefined }
    | { readonly query: string; readonly connection: ConnectionSettings };
  /** Fills the templates with a path's captures or a series' labels. Throws a `SourceError`. */
  readonly serversFor: (variables: Labels) => DiscoveredServer[];
}

export interface DiscoveredServer extends ServerSettings {
  /** Servers that have the same are failovers of each other. */
  readonly identity: string;
}
