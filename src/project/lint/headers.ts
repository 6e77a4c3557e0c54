import { UsageError } from "../errors.js";
import type { LintRequest } from "./request.js";

const HEADER = /^([\w!#$%&'*+.^`|~-]+):(.*)$/s;
const PRINTABLE_ASCII = /^[\t -~]*$/;

/**
 * Reads the `--header` flags into values by lower-case name, or throws a `UsageError`. An error
 * quotes no part of the flag, because any part of a malformed header may be the secret.
 */
export function readHeaders({
  header = [],
  prometheus = [],
}: Pick<LintRequest, "header" | "prometheus">): Record<string, string> {
  if (header.length > 0 && prometheus.length === 0)
    throw new UsageError(
      "--header needs --prometheus; a policy's servers take their headers from the policy",
    );
  const headers = new Map<string, string>();
  for (const [index, text] of header.entries()) {
    const flag = header.length > 1 ? `--header number ${index + 1}` : "--header";
    const [, name, value = ""] = HEADER.exec(text.trim()) ?? [];
    if (name === undefined || value === "")
      throw new UsageError(`${flag} must have the form 'Name: value', in quotes`);
    if (!PRINTABLE_ASCII.test(value))
      throw new UsageError(
        `${flag} has a line break or another character that a header cannot hold`,
      );
    // In HTTP, a repeated header means the same as its values with commas between them.
    const earlier = headers.get(name.toLowerCase());
    headers.set(name.toLowerCase(), earlier ? `${earlier}, ${value.trim()}` : value.trim());
  }
  return Object.fromEntries(headers);
}
