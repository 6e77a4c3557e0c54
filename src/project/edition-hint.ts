import { LATEST_EDITION } from "../editions.js";
import { countReadableRules } from "../rules/count.js";
import { readRuleFile } from "../rules/read-file.js";
import type { Source } from "./sources.js";

/** Finds out whether the latest edition would reach more rules, for a user who has set none. */
export class EditionHint {
  private reachesMore = false;

  /** For a file of which rules were left. `reached` is how many of its rules were read. */
  consider({ text, path, options, hasEdition }: Source, reached: number): void {
    if (hasEdition || this.reachesMore) return;
    const latest = readRuleFile(text, path, { ...options, edition: LATEST_EDITION });
    this.reachesMore = countReadableRules(latest) > reached;
  }

  get lines(): string[] {
    const hint = `edition ${LATEST_EDITION} reaches more of these rules; \`rulefmt --init\` turns it on`;
    return this.reachesMore ? [hint] : [];
  }
}
