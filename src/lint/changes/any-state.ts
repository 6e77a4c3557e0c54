import type { Finding } from "../../text/diagnostic.js";
import type { Review } from "../linter.js";
import type { Setup } from "../setup.js";

/**
 * Runs the checks that a policy ties to a rule's state, as in `state = ["any"]`. Under `--changed`,
 * their findings are reported even for unchanged rules.
 */
export function findingsByState({ rules }: Review, { checks, settings }: Setup): Finding[] {
  const candidates = checks.filter(({ namesStateOf }) => namesStateOf);
  return rules.flatMap(({ rule, isOn, place }) =>
    candidates
      .filter((check) => check.namesStateOf?.(rule) && isOn(check))
      .flatMap((check) => place(check, check.rule?.(rule, settings) ?? [])),
  );
}
