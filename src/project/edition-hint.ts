import { LATEST_EDITION } from "../editions.js";
import { countReadableRules } from "../rules/count.js";
import { readRuleFile } from "../rules/read-file.js";
import type { Source } from "./snapshot.js";

/** Finds out whether the latest edition would read more rules, for a user who has set no edition. */
export class EditionHint {
  /** This becomes the advice for the summary once a file is found that the latest edition reads better. */
  advice: string | undefined;

  /** Takes a file in which some rules were skipped, and the number of its rules that were read. */
  consider({ text, path, options, hasEdition }: Source, rulesRead: number): void {
    if (hasEdition || this.advice) return;
    const latest = readRuleFile(text, path, { ...options, edition: LATEST_EDITION });
    if (countReadableRules(latest) > rulesRead)
      this.advice = `edition ${LATEST_EDITION} reaches more of these rules; \`rulefmt --init\` turns it on`;
  }
}
