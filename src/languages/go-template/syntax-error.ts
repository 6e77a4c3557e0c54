import { SourceError, spanAt } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^\u00a0/, "this is a non-breaking space (U+00A0), so type a plain one"],
  [/^\}\}/, "a value is missing here"],
  [/^\}/, 'close the action with "}}"'],
  [/^\{/, 'an action is open already; close it with "}}" first'],
  [/^['\u2018-\u201F]/, "put a string in straight double quotes"],
  [/^["`]/, "check this string's closing quote, its backslashes, and the space before it"],
  [/^\(/, "arguments follow a function after a space, as in humanize $value"],
  [/^[-+*/<>]/, "templates have no operators; calculate in the query"],
  [/^\.\w*-|^\[/, 'write index $labels "name" for such a label'],
];

export function unexpected(rest: string, offset: number): SourceError {
  const found = /^(?:[$.]?\w+|\}\}|[^])/u.exec(rest)?.[0] ?? "";
  const hint = HINTS.find(([pattern]) => pattern.test(rest))?.[1] ?? "check the syntax around it";
  return new SourceError(`unexpected ${quote(found)}; ${hint}`, spanAt(offset, found.length));
}

export function syntaxError(source: string, offset: number): SourceError {
  const open = source.lastIndexOf("{{", Math.max(0, offset - 1));
  const pasted = source.slice(open, source.indexOf("}}", open)).indexOf("\u00a0");
  if (pasted >= 0) return unexpected("\u00a0", open + pasted);
  const rest = source.slice(offset).trimStart();
  if (!source.includes("}}", open))
    return new SourceError('this action is not closed; add "}}"', spanAt(open, 2));
  // The parser fails at the start of a word that a wrong character follows, so skip that word.
  const word = /^[$.]?\w*(?=[^\w\s.,|:()])(?!\}\}|-\w)/.exec(rest)?.[0] ?? "";
  return unexpected(rest.slice(word.length), source.length - rest.length + word.length);
}
