import { isTypoOf } from "../text/words.js";

/** Each call of rulefmt is listed with the words that people try for it, as other tools spell them. */
const WORDS_BY_CALL: Readonly<Record<string, readonly string[]>> = {
  "`rulefmt test-rules`": ["test-rules", "test", "tests", "unittest"],
  "`rulefmt --write`": ["fmt", "format", "write"],
  "`rulefmt --check` or `rulefmt lint`": ["check", "check-rules", "verify"],
  "`rulefmt lint`": ["lint", "validate", "vet"],
  "`rulefmt lint --fix`": ["fix"],
  "`rulefmt lint --watch`": ["watch"],
  "`rulefmt lint --changed`": ["ci"],
  "`rulefmt migrate`": ["migrate", "convert", "update", "upgrade"],
  "`rulefmt expr`": ["expr", "query", "promql"],
  "`rulefmt --diff`": ["diff"],
  "`rulefmt --init`": ["init", "setup"],
  "`rulefmt --help`": ["help"],
  "`rulefmt --version`": ["version"],
};

/** A word of fewer letters, such as "ci", is one edit away from too many names of folders. */
const SHORTEST_MISTYPED_WORD = 4;

/** Returns advice if a path that does not exist looks like a command, as in `rulefmt fmt .`. */
export function adviceOnMistakenCommand(word: string): string | undefined {
  const calls = Object.entries(WORDS_BY_CALL);
  const isMistyped = (known: string): boolean =>
    known.length >= SHORTEST_MISTYPED_WORD && isTypoOf(word, known);
  const [call] =
    calls.find(([, words]) => words.includes(word)) ??
    calls.find(([, words]) => words.some(isMistyped)) ??
    [];
  return call && `did you mean ${call}?`;
}
