import type { Matcher, RE2JS } from "re2js";

const REFERENCE = /\$(?:\$|([\p{L}\p{Nd}_]+)|\{([\p{L}\p{Nd}_]+)\})/gu;

/**
 * Replaces `$1`, `$name` and `${name}` with the groups of a match, as Go does: `$1x` names the group
 * "1x", and an unknown group is empty. `checkLength` is given the total length inserted so far.
 */
export function expandReplacement(
  replacement: string,
  regexp: RE2JS,
  match: Matcher,
  checkLength?: (length: number) => void,
): string {
  let length = 0;
  return replacement.replace(REFERENCE, (_, bare?: string, braced?: string) => {
    const name = bare ?? braced;
    if (name === undefined) return "$";
    const group = /^(?:0|[1-9]\d*)$/.test(name) ? Number(name) : regexp.namedGroups()[name];
    if (typeof group !== "number" || group > regexp.groupCount()) return "";
    const text = match.group(group) ?? "";
    length += text.length;
    checkLength?.(length);
    return text;
  });
}
