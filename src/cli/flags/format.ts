import { booleanFlag, type Arguments, type Command } from "./flag.js";
import { cache, changeFlags, deliveryFlags, lenient, sourceFlags } from "./shared.js";

export const format = {
  usage: "[paths..]",
  describe: 'Format the PromQL in rule files. No path, or "-", reads standard input.',
  flags: {
    ...deliveryFlags,
    ...changeFlags,
    init: booleanFlag("Set `edition: 2` in ./.rulefmt.yml, and do nothing else"),
    cache,
    lenient,
    verbose: booleanFlag(
      "List every rule that is left alone and every unread file, with the reason",
    ),
    ...sourceFlags,
  },
  examples: [
    ["--init", "Start a repository on edition 2"],
    ["alerts.yml", "Print the formatted file"],
    ["--write .", "Format every rule in a repository"],
    ["--check 'rules/**/*.yml'", "Exit 1 if a file would change"],
  ],
} satisfies Command;

export type FormatArguments = Arguments<typeof format.flags>;
