import { checkKey } from "../../check-levels.js";
import type { RuleStates } from "../../lint/changes/rule-states.js";
import { checkNamesWith, type Policy } from "../../lint/setup.js";
import { hasOwner } from "../../policies/pint/owners.js";
import { quote, suggest } from "../../text/words.js";
import type { RequestContext } from "../context.js";
import { UsageError } from "../errors.js";
import type { LintRequest } from "./request.js";

export const PINT_FILE = ".pint.hcl";

interface LoadedPolicies {
  readonly policies: readonly Policy[];
  /** These are the names of the built-in checks and of the checks that the policies add. */
  readonly checkNames: readonly string[];
  /** These are the texts and variables from which the policies were read, for the cache's key. */
  readonly inputs: readonly unknown[];
}

/** Throws a `FileError` for a wrong policy, and a `UsageError` if a flag names an unknown check. */
export async function loadPolicies(
  context: RequestContext,
  request: LintRequest,
  states: RuleStates,
): Promise<LoadedPolicies> {
  const { policy: given = [], enable = [], disable = [] } = request;
  const paths =
    given.length === 0 && context.snapshot.files.exists(PINT_FILE) ? [PINT_FILE] : given;
  const policies: Policy[] = [];
  let inputs: readonly unknown[] = [];
  if (paths.length > 0) {
    const { PolicyReader } = await import("./read-policy.js");
    const reader = new PolicyReader(context, request, states);
    for (const path of paths) policies.push(reader.read(path));
    inputs = reader.inputs;
  }
  checkRuleNames(request, policies);
  if (request.requireOwner) policies.push({ checks: [hasOwner], notRun: [] });

  const checkNames = checkNamesWith(policies);
  for (const key of [...enable, ...disable]) {
    const mistake = checkKey(key, checkNames);
    if (mistake) throw new UsageError(mistake);
  }
  return { policies, checkNames, inputs };
}

function checkRuleNames(
  { enableRule = [], disableRule = [] }: LintRequest,
  policies: readonly Policy[],
): void {
  const names = policies.flatMap(({ ruleNames = [] }) => ruleNames);
  const unknown = [...enableRule, ...disableRule].find((name) => !names.includes(name));
  if (unknown === undefined) return;
  const advice =
    names.length > 0 ? suggest(unknown, names) : "name its configuration with --policy";
  throw new UsageError(`unknown promruval rule ${quote(unknown)}; ${advice}`);
}
