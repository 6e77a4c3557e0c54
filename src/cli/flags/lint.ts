import { UsageError } from "../../project/errors.js";
import {
  booleanFlag,
  choiceFlag,
  flagName,
  optionalChoiceFlag,
  repeatableFlag,
  stringFlag,
  type Arguments,
  type Command,
} from "./flag.js";
import { cache, changeFlags, sourceFlags } from "./shared.js";

const SEVERITIES = ["info", "warning", "bug", "fatal"] as const;

export const lint = {
  usage: "lint [paths..]",
  describe: "Report broken and risky rules",
  flags: {
    fix: booleanFlag("Apply the fixes that keep the meaning"),
    diff: booleanFlag("Show the fixes as a unified diff, and write nothing", "d"),
    reporter: choiceFlag(
      "The report's format",
      ["text", "json", "github", "sarif", "checkstyle", "gitlab", "teamcity"],
      "text",
    ),
    failOn: choiceFlag("Exit 1 from this severity up", SEVERITIES, "bug"),
    minSeverity: optionalChoiceFlag(
      "Print from this severity up",
      SEVERITIES,
      "warning; in edition 1 info",
    ),
    verbose: booleanFlag("List the unchecked rules and the unread files, with the reason"),
    enable: repeatableFlag("Turn on a check, or a family such as promql/*"),
    disable: repeatableFlag("Turn off a check, or a family"),
    policy: repeatableFlag("A pint or promruval configuration to enforce", ".pint.hcl"),
    requireOwner: booleanFlag("Every rule needs a pint owner comment"),
    enableRule: repeatableFlag("Run only this promruval rule"),
    disableRule: repeatableFlag("Skip this promruval rule"),
    ...changeFlags,
    comment: booleanFlag("Post the findings on the pull request"),
    online: booleanFlag("Also run the checks that ask the policy's servers"),
    prometheus: repeatableFlag("Also run the checks that ask a server, against this URL"),
    header: repeatableFlag("With --prometheus: a header to send, as 'Name: value'"),
    watch: booleanFlag("Lint again and again, and serve /metrics and /health"),
    interval: stringFlag("With --watch: the time from one run to the next", "10m"),
    listen: stringFlag("With --watch: the address to serve on", "127.0.0.1:8080"),
    maxProblems: stringFlag("With --watch: the most pint_problem series to serve", "all"),
    pidfile: stringFlag("With --watch: a file to write the process's id to"),
    cache,
    ...sourceFlags,
  },
  examples: [
    ["lint rules/", "Report problems"],
    ["lint --changed --comment", "Review a pull request"],
    ["lint --fix --diff rules/", "Show what --fix would do"],
    ["lint --disable promql/regexp rules/", "Leave out one check"],
    ["lint --prometheus http://localhost:9090 rules/", "Find selectors that match nothing"],
    ["lint --policy validation.yaml rules/", "Enforce a promruval policy too"],
  ],
} satisfies Command;

export type LintArguments = Arguments<typeof lint.flags>;

const ONLY_WITH_WATCH = ["interval", "listen", "maxProblems", "pidfile"] as const;
const NOT_WITH_WATCH = ["fix", "diff", "changed", "comment"] as const;

export function checkWatchFlags(args: LintArguments): void {
  const misplaced = (args.watch ? NOT_WITH_WATCH : ONLY_WITH_WATCH).find((key) => args[key]);
  if (!misplaced) return;
  const relation = args.watch ? "cannot be combined with" : "needs";
  throw new UsageError(`--${flagName(misplaced)} ${relation} --watch`);
}
