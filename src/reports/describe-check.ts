import { helpOf } from "../lint/check-help.js";
import { DOCUMENTED_CHECKS } from "../lint/checks/index.js";
import { FAILURE_CODE } from "../project/lint/report.js";

interface CheckText {
  /** This says in one sentence what the check finds. */
  readonly description: string;
  readonly reason: string;
  /** This is the check's full documentation, in Markdown. */
  readonly help: string;
}

const FAILURE = {
  description: "A file could not be linted.",
  reason: "Its rules are not checked until what the message names is put right.",
};

const FROM_POLICY = {
  description: "A rule does not meet the policy of this repository.",
  reason: "The requirement is set in its pint or promruval configuration.",
};

/** Returns the description of a check for reports that list their checks, such as SARIF. */
export function describeCheck(name: string): CheckText {
  const check = DOCUMENTED_CHECKS.find((each) => each.name === name);
  const { description, reason } = check ?? (name === FAILURE_CODE ? FAILURE : FROM_POLICY);
  return { description, reason, help: check ? helpOf(check) : `${description} ${reason}` };
}
