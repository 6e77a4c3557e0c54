import { CST } from "yaml";
import { SourceError, spanAt } from "../../text/diagnostic.js";
import { decodeQuoted } from "./scalar-offsets.js";

export type FlowStyle = "plain" | "single" | "double";

const NEEDS_DECODING = {
  plain: /[\r\n\x85\u2028\u2029]/,
  single: /[\r\n\x85\u2028\u2029']/,
  double: /[\r\n\x85\u2028\u2029\\]/,
};
/** Matches the escapes and characters that `JSON.parse` refuses, or reads differently from YAML. */
// eslint-disable-next-line no-control-regex
const NOT_JSON = /\\[^"\\nt]|[\x00-\x1f\x85\u2028\u2029]/;
/** Matches `\'`, a rare line break and an escaped line break before an empty line. */
export const DIFFERS_IN_YAML_1_2 = /\\'|\r(?!\n)|[\x85\u2028\u2029]|\\\r?\n[ \t]*[\r\n]/;
/** Matches any escape. The group is set for an escape that Go's YAML parser does not know. */
const ESCAPE =
  /\\(?:[0abtnvfreN_LP "'\\\t\r\n\x85\u2028\u2029]|x[\da-fA-F]{2}|(?:u|U0000)(?![dD][89a-fA-F])[\da-fA-F]{4}|U00(?:0[1-9a-fA-F]|10)[\da-fA-F]{4}|(u\w{4}|[^]))/g;

const TOKEN_TYPES = {
  plain: "scalar",
  single: "single-quoted-scalar",
  double: "double-quoted-scalar",
} as const;

/** Decodes the plain or quoted scalar at `offset`. Throws a `SourceError` for an unknown escape. */
export function flowValue(source: string, style: FlowStyle, offset: number): string {
  const body = style === "plain" ? source : source.slice(1, -1);
  if (!NEEDS_DECODING[style].test(body)) return body;
  if (style === "double") {
    if (!NOT_JSON.test(body)) return JSON.parse(source) as string;
    for (const { 0: escape, 1: unknown, index } of source.matchAll(ESCAPE)) {
      const message = "Prometheus does not know this escape; write the character itself";
      if (unknown) throw new SourceError(message, spanAt(offset + index, escape.length), "yaml");
    }
  }
  if (DIFFERS_IN_YAML_1_2.test(body)) return decodeQuoted(source, style).value;
  const token = { type: TOKEN_TYPES[style], offset, indent: 0, source };
  // The scalar has been checked already, so the package's errors are ignored.
  return CST.resolveAsScalar(token, true, () => undefined).value;
}
