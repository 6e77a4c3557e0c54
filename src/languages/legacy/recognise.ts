import { tokens } from "../../generated/legacy-start.js";

/** Returns the first rule's offset if the text starts like a Prometheus 0.x or 1.x rule file. */
export function legacyRulesStart(text: string): number | undefined {
  const start = tokens.gap(text, 0);
  return tokens.ruleStart(text, start) < 0 ? undefined : start;
}

/** Returns true when a Prometheus 1.x alert (`ALERT Name IF …`) starts anywhere in the text. */
export function hasLegacyAlert(text: string): boolean {
  const keyword = /\balert\s/gi;
  for (let found = keyword.exec(text); found; found = keyword.exec(text)) {
    if (tokens.alertStart(text, found.index) >= 0) return true;
    // The search resumes after the comments that were just scanned, which keeps the time linear.
    keyword.lastIndex = tokens.falseAlertStart(text, found.index);
  }
  return false;
}
