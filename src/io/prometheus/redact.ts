import { unescape } from "node:querystring";
import type { ConnectionSettings } from "../../lint/live/server-settings.js";
import { escapeRegExp } from "../../text/regexp.js";

const LONGEST_MESSAGE = 300;
const LONGEST_SEARCHED = 1_000_000;
/** A shorter secret, such as `1`, is hidden only as a whole word, or it would garble the message. */
const SHORTEST_SECRET = 4;

const isLong = (secret: string): boolean => secret.length >= SHORTEST_SECRET;
const base64 = (text: string): string => Buffer.from(text).toString("base64");
const onOneLine = (text: string): string => text.replace(/\s{2,}|[^\S ]/g, " ").trim();

function secretsInAddress(address: string): string[] {
  const { username, password, searchParams } = new URL(address);
  const pair = [username, password].map((part) => unescape(part));
  const basic = username || password ? [base64(pair.join(":"))] : [];
  return [username, password, ...pair, ...basic, ...searchParams.values()].filter(isLong);
}

/** A server may quote only a part of a header: a token without "Bearer", a cookie or one tenant. */
function secretsInHeader(value: string): string[] {
  const credential = value.replace(/^\w+ +/, "");
  const items = credential.split(/[|,;]/).map((item) => item.trim());
  const cookies = items.map((item) => item.replace(/^[^=]+="?|"$/g, ""));
  const login = /^basic /i.test(value) ? Buffer.from(credential, "base64").toString() : "";
  return [value, credential, ...items, ...[...cookies, ...login.split(":")].filter(isLong)];
}

/** Lists a secret as it is, and as it looks inside a quoted string, in a URL or in Base64. */
function spellingsOf(secret: string): string[] {
  const inForm = new URLSearchParams({ "": secret }).toString().slice(1);
  const encoded = isLong(secret) ? [base64(secret).replace(/=+$/, "")] : [];
  const inQuotes = JSON.stringify(secret).slice(1, -1);
  return [secret, inQuotes, inForm, inForm.replaceAll("+", "%20"), ...encoded].map(onOneLine);
}

function patternOf(secret: string): string {
  const literal = escapeRegExp(secret);
  // A digit inside a version or an address, such as 127.0.0.1, is no whole word.
  return isLong(secret) ? literal : `(?<!\\w|\\d\\.)${literal}(?!\\w|\\.\\d)`;
}

/** Keeps a connection's credentials and header values out of texts in which a server quotes them. */
export class Redactor {
  private readonly pattern: RegExp | undefined;

  constructor({ addresses, headers }: ConnectionSettings) {
    const secrets = [
      ...addresses.flatMap(({ url }) => secretsInAddress(url)),
      ...Object.values(headers).flatMap(secretsInHeader),
    ];
    const spellings = new Set(secrets.flatMap(spellingsOf).filter((each) => each !== ""));
    const longestFirst = [...spellings].sort((a, b) => b.length - a.length);
    if (spellings.size > 0) this.pattern = new RegExp(longestFirst.map(patternOf).join("|"), "gi");
  }

  /** Returns the text on one line, with its secrets hidden, and cut to a length that suits a message. */
  readonly redact = (text: string): string => {
    // The cut is far beyond the printed part, so that no secret in that part is cut in two.
    const line = onOneLine(text.slice(0, LONGEST_SEARCHED));
    const hidden = this.pattern ? line.replace(this.pattern, "[hidden]") : line;
    return hidden.length > LONGEST_MESSAGE ? `${hidden.slice(0, LONGEST_MESSAGE)}…` : hidden;
  };

  /** Tells whether `text` holds a secret that is not also in `known`, which is printed anyway. */
  reveals(text: string, known: string): boolean {
    const found = this.pattern && text.match(this.pattern);
    return found?.some((secret) => !known.includes(secret)) ?? false;
  }
}
