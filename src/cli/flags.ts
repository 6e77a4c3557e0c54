import { OPTION_NAMES, OPTIONS, type OptionDefinition } from "../options.js";
import { listOf } from "../text/words.js";

export interface Flag {
  readonly type: "boolean" | "string";
  readonly describe: string;
  readonly alias?: string;
  readonly defaultDescription?: string;
  /** The values that the flag takes, unless `checkOption` knows them. */
  readonly values?: readonly string[];
}

export interface Command {
  readonly usage: string;
  readonly describe: string;
  readonly flags: Readonly<Record<string, Flag>>;
  readonly examples: readonly (readonly [string, string])[];
}

const flag = (describe: string, alias?: string): Flag => ({ type: "boolean", describe, alias });

const choice = (describe: string, values: readonly string[], preset: string): Flag => {
  return {
    type: "string",
    describe: `${describe}: ${listOf(values)}`,
    values,
    defaultDescription: preset,
  };
};

/** They have no default here, so that `.rulefmt.yml` applies unless the flag is given. */
const layoutFlags = Object.fromEntries(
  OPTION_NAMES.map((name): [string, Flag] => {
    const { description, choices, default: preset }: OptionDefinition = OPTIONS[name];
    const describe = description + (choices ? `: ${listOf(Object.keys(choices))}` : "");
    if (typeof preset === "boolean") return [name, flag(describe)];
    return [name, { type: "string", describe, defaultDescription: String(preset) }];
  }),
);

const sharedFlags = {
  "stdin-filepath": { type: "string", describe: "The name to use for standard input" },
  ...layoutFlags,
} satisfies Command["flags"];

const changeFlags = {
  write: flag("Rewrite files in place", "w"),
  check: flag("Name the files that would change", "c"),
  "list-different": flag("The same, as bare paths for scripts", "l"),
  diff: flag("Show the changes as a unified diff", "d"),
  lenient: flag("An expression that does not parse is a note, not an error"),
};

export const COMMANDS = {
  format: {
    usage: "[paths..]",
    describe: 'Format the PromQL in rule files. No path, or "-", reads standard input.',
    flags: { ...changeFlags, verbose: flag("Print every note, however many"), ...sharedFlags },
    examples: [
      ["alerts.yml", "Print the formatted file"],
      ["--write .", "Format every rule in a repository"],
      ["--check 'rules/**/*.yml'", "Exit 1 if a file would change"],
    ],
  },
  expr: {
    usage: "expr [query]",
    describe: "Format one query, from the argument or standard input",
    flags: sharedFlags,
    examples: [["expr 'SUM(up)BY(job)'", "Print sum by (job) (up)"]],
  },
  migrate: {
    usage: "migrate [paths..]",
    describe: "Convert 0.x and 1.x rules to YAML, and upgrade YAML rules",
    flags: {
      ...changeFlags,
      write: flag("Save NAME.yml beside each 1.x file, and rewrite YAML in place", "w"),
      target: choice("The Prometheus version to write for", ["2", "3"], "3"),
      ...sharedFlags,
    },
    examples: [
      ["migrate alert.rules", "Print the rules as YAML"],
      ["migrate --write --target 2 rules/", "Convert a directory for Prometheus 2"],
    ],
  },
  lint: {
    usage: "lint [paths..]",
    describe: "Report broken and risky rules",
    flags: {
      fix: flag("Apply the fixes that keep the meaning"),
      diff: flag("Show the fixes as a unified diff, and write nothing", "d"),
      reporter: choice(
        "The report's format",
        ["text", "json", "github", "sarif", "checkstyle"],
        "text",
      ),
      "fail-on": choice("Exit 1 from this severity up", ["info", "warning", "bug", "fatal"], "bug"),
      policy: {
        type: "string",
        describe: "A pint or promruval configuration to enforce; repeatable",
        defaultDescription: ".pint.hcl",
      },
      "require-owner": flag("Every rule needs a pint owner comment"),
      "enable-rule": { type: "string", describe: "Run only this promruval rule; repeatable" },
      "disable-rule": { type: "string", describe: "Skip this promruval rule; repeatable" },
      ...sharedFlags,
    },
    examples: [
      ["lint rules/", "Report problems"],
      ["lint --fix --diff rules/", "Show what --fix would do"],
      ["lint --policy validation.yaml rules/", "Enforce a promruval policy too"],
    ],
  },
} as const satisfies Record<string, Command>;

export type CommandName = keyof typeof COMMANDS;
