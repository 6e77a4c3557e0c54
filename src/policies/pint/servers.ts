import { parseRemembered } from "../../languages/promql/parse.js";
import { SourceError } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import {
  SERVER_DEFAULTS,
  withoutCredentials,
  type ConnectionSettings,
  type DiscoveredServer,
  type TlsSettings,
} from "../../lint/live/server-settings.js";
import { address, headers, secondsOverZero, type NetworkAccess } from "../connection.js";
import {
  deferred,
  flag,
  labelled,
  listOrEmpty,
  name,
  numberOrZero,
  optional,
  raw,
  refuse,
  required,
  table,
  text,
  unlessEmpty,
  type Parser,
  type Text,
  type Values,
} from "../settings.js";
import { covers, patterns, type PathFilter } from "./paths.js";

// This file reads pint's `prometheus` block. Most of its values are read only with `--online`.

export interface ServerOptions {
  readonly access: NetworkAccess;
  /** Lists the ways to write a file's path. A pattern for paths may match any one of them. */
  readonly spellingsOf: (path: string) => readonly string[];
}

export const query: Parser<string> = (setting) => {
  const { text: source } = name(setting);
  if (parseRemembered(source) instanceof SourceError) refuse(setting, "this is no valid query");
  return source;
};

const tag: Parser<string> = (setting) => {
  const value = name(setting);
  return /\s/.test(value.text) ? refuse(value, "a tag cannot hold a space") : value.text;
};

const TLS_FIELDS = {
  serverName: deferred(unlessEmpty(text)),
  caCert: deferred(unlessEmpty(text)),
  clientCert: deferred(unlessEmpty(text)),
  clientKey: deferred(unlessEmpty(text)),
  skipVerify: deferred(flag),
};

export const CONNECTION_FIELDS = {
  uri: deferred(required(address)),
  headers: deferred(headers),
  timeout: deferred(unlessEmpty(secondsOverZero)),
  tls: optional(table("setting", TLS_FIELDS)),
};

export const SERVER_FIELDS = {
  ...CONNECTION_FIELDS,
  publicURI: deferred(unlessEmpty(text)),
  failover: deferred(listOrEmpty(address)),
  uptime: deferred(unlessEmpty(query)),
  tags: deferred(listOrEmpty(tag)),
  concurrency: deferred(numberOrZero),
  rateLimit: deferred(numberOrZero),
  required: deferred(flag),
};

export const serverBlock = labelled(
  raw,
  table("setting", { ...SERVER_FIELDS, include: patterns, exclude: patterns }),
);

function readTls(tls: Values<typeof TLS_FIELDS>, { readFile }: NetworkAccess): TlsSettings {
  const paths = [tls.caCert(), tls.clientCert(), tls.clientKey()];
  const [ca, cert, key] = paths.map((path) => {
    const pem = path && readFile(path);
    if (path && !pem?.includes("-----BEGIN ")) refuse(path, "this file is not in the PEM format");
    return pem;
  });
  if (!cert !== !key) refuse(tls.at, 'set both "clientCert" and "clientKey", or neither');
  return { ca, cert, key, serverName: tls.serverName()?.text, skipVerify: tls.skipVerify() };
}

export function readConnection(
  block: Values<typeof CONNECTION_FIELDS>,
  access: NetworkAccess,
): ConnectionSettings {
  return {
    ...SERVER_DEFAULTS,
    addresses: [block.uri()],
    headers: block.headers(),
    timeout: block.timeout() ?? SERVER_DEFAULTS.timeout,
    tls: block.tls && readTls(block.tls, access),
  };
}

export function readServer(
  serverName: Text,
  block: Values<typeof SERVER_FIELDS>,
  filter: PathFilter,
  { access, spellingsOf }: ServerOptions,
): DiscoveredServer {
  const shownAddress = withoutCredentials((block.publicURI() ?? block.uri()).shown);
  const tags = block.tags();
  const paths = [filter.include, filter.exclude].map((all) => all.map(({ shown }) => shown).sort());
  return {
    ...SERVER_DEFAULTS,
    ...readConnection(block, access),
    name: serverName.text,
    title: `${quote(serverName.shown)} at ${shownAddress}`,
    identity: JSON.stringify([serverName.text, tags.toSorted(), paths]),
    addresses: [block.uri(), ...block.failover()],
    tags,
    // In pint, a `concurrency` or `rateLimit` of 0 selects the default.
    concurrency: Math.ceil(block.concurrency()) || SERVER_DEFAULTS.concurrency,
    requestsPerSecond: Math.ceil(block.rateLimit()) || SERVER_DEFAULTS.requestsPerSecond,
    uptime: block.uptime() ?? SERVER_DEFAULTS.uptime,
    isRequired: block.required(),
    covers: (path) => covers(spellingsOf(path), filter),
  };
}

export function readServers(
  blocks: readonly ReturnType<typeof serverBlock>[],
  options: ServerOptions,
): DiscoveredServer[] {
  const names = new Set<string>();
  return blocks.map((block) => {
    const label = name(block.label);
    if (names.has(label.text)) refuse(label, `two servers are called ${quote(label.shown)}`);
    names.add(label.text);
    return readServer(label, block, block, options);
  });
}
