import { unescape } from "node:querystring";
import type { ConnectionSettings } from "../../lint/live/server-settings.js";

const LONGEST_MESSAGE = 300;
/** A value shorter than this, such as `1`, is not hidden, since that would garble the message. */
const SHORTEST_SECRET = 4;

function secretsIn(address: string): string[] {
  const { username, password, searchParams } = new URL(address);
  const pair = [username, password].map((part) => unescape(part));
  const basic = username || password ? [Buffer.from(pair.join(":")).toString("base64")] : [];
  return [username, password, ...pair, ...basic, ...searchParams.values()];
}

/** Returns a function that hides credentials in a server's error text, which may quote our request. */
export function redactorFor({ addresses, headers }: ConnectionSettings): (text: string) => string {
  const secrets = [
    ...addresses.flatMap(({ url }) => secretsIn(url)),
    // A header value is also hidden where it appears without its scheme, such as "Bearer".
    ...Object.values(headers).flatMap((value) => [value, value.replace(/^\w+ +/, "")]),
  ]
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length);
  return (text) => {
    const hidden = secrets.reduce((rest, secret) => rest.replaceAll(secret, "[hidden]"), text);
    const line = hidden.replace(/\s+/g, " ").trim();
    return line.length > LONGEST_MESSAGE ? `${line.slice(0, LONGEST_MESSAGE)}…` : line;
  };
}
