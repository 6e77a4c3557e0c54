import { exists } from "../../io/disk.js";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import type { Policy } from "../../lint/setup.js";
import { quote, suggest } from "../../text/words.js";
import { isOnline, type LintArguments } from "../../cli/flags/lint.js";
import { UsageError } from "../../cli/terminal.js";

const DEFAULT_POLICY = ".pint.hcl";

export async function readPolicies(
  args: LintArguments,
  { stateOf }: RuleStates,
): Promise<Policy[]> {
  const { policy: policies, enableRule: enabledRules, disableRule: disabledRules } = args;
  const paths = policies.length === 0 && exists(DEFAULT_POLICY) ? [DEFAULT_POLICY] : policies;
  const runsRule = (name: string): boolean =>
    !disabledRules.includes(name) && (enabledRules.length === 0 || enabledRules.includes(name));
  const reader = paths.length > 0 ? await import("./read-policy.js") : undefined;
  const command = args.watch ? "watch" : "lint";
  const flags = {
    runsRule,
    run: { command: args.changed ? "ci" : command, stateOf } as const,
    requiresOwner: args.requireOwner,
    isOnline: isOnline(args),
    usesOwnServers: args.online,
  };
  const read = reader?.readPolicies(paths, flags) ?? [];

  const names = read.flatMap(({ ruleNames = [] }) => ruleNames);
  const unknown = [...enabledRules, ...disabledRules].find((name) => !names.includes(name));
  if (unknown === undefined) return read;
  const advice =
    names.length > 0 ? suggest(unknown, names) : "name its configuration with --policy";
  throw new UsageError(`unknown promruval rule ${quote(unknown)}; ${advice}`);
}
