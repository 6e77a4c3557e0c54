import { OPTION_NAMES, OPTIONS, type OptionDefinition } from "../../options.js";
import { listOf } from "../../text/words.js";
import { booleanFlag, stringFlag, type Flag } from "./flag.js";

function optionFlag({ description, choices, default: defaultValue }: OptionDefinition): Flag {
  const describe = choices ? `${description}: ${listOf(Object.keys(choices))}` : description;
  return typeof defaultValue === "boolean"
    ? booleanFlag(describe)
    : stringFlag(describe, String(defaultValue));
}

/** Commands read these flags through `options`, so that `.rulefmt.yml` applies where none is given. */
const optionFlags: object = Object.fromEntries(
  OPTION_NAMES.map((name) => [name, optionFlag(OPTIONS[name])]),
);

/** Every command that reads rules or queries takes these flags. */
export const sourceFlags = {
  stdinFilepath: stringFlag("The name to use for standard input"),
  ...optionFlags,
};

/** The commands that produce new text take these flags, which say what to do with it. */
export const deliveryFlags = {
  write: booleanFlag("Rewrite files in place", "w"),
  check: booleanFlag("Name the files that would change", "c"),
  listDifferent: booleanFlag("The same, as bare paths for scripts", "l"),
  diff: booleanFlag("Show the changes as a unified diff", "d"),
};

/** These flags limit a command to the files that differ from the base branch. */
export const changeFlags = {
  changed: booleanFlag("Only what differs from the merge base; no path means this folder"),
  base: stringFlag(
    "The branch or commit for --changed",
    "the pull request's, or the default branch",
  ),
};

export const lenient = booleanFlag("An expression that does not parse is a note, not an error");

export const cache = booleanFlag("Skip the files that have not changed since the last run");
