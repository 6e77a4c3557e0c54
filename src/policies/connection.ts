import { isHttpAddress, type Address } from "../lint/live/server-settings.js";
import type { Labels } from "../lint/live/api.js";
import { quote } from "../text/words.js";
import { duration, mapOf, refuse, text, withDefault, type Parser, type Text } from "./settings.js";

/** Tells a policy reader which connections the flags `--online` and `--prometheus` allow. */
export interface NetworkAccess {
  readonly isOnline: boolean;
  /** This is false when only the servers of `--prometheus` are queried, and not the policy's. */
  readonly usesOwnServers: boolean;
  /** Reads a certificate or token file. Throws a `SourceError` at `path` if that fails. */
  readonly readFile: (path: Text) => string;
}

export const address: Parser<Address> = (setting) => {
  const { text: url, shown } = text(setting);
  if (!isHttpAddress(url)) refuse(setting, "expected a URL that starts with http:// or https://");
  return { url, shown };
};

const headerTable: Parser<Labels> = (setting) => {
  const entries = [...mapOf(text)(setting)].map(([name, value]) => {
    if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) refuse(value, `${quote(name)} is no header's name`);
    if (/[^\t\x20-\x7e\x80-\xff]/.test(value.text.trim()))
      refuse(value, "a header cannot hold a line break, or a character beyond Latin-1");
    return [name.toLowerCase(), value.text.trim()] as const;
  });
  return Object.fromEntries(entries);
};

export const headers = withDefault(headerTable, {});

export const seconds: Parser<number> = (setting) => duration(setting).seconds;

export const secondsOverZero: Parser<number> = (setting) =>
  seconds(setting) || refuse(setting, "this must be longer than 0s");
