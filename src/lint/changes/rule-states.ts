import type { Rule } from "../../rules/model.js";
import { addTo } from "../../text/lists.js";
import { ruleKey } from "./rule-key.js";

/** These are pint's names for how a rule has changed. A `renamed` rule has moved to another file. */
export type RuleState = "added" | "modified" | "renamed" | "removed" | "unmodified";

/** An old and a new rule are paired if their keys are equal. Each step sees only unpaired rules. */
const PAIRING_STEPS: readonly { state: RuleState; keyOf: (rule: Rule) => unknown }[] = [
  { state: "unmodified", keyOf: placedKey },
  { state: "unmodified", keyOf: (rule) => [rule.path, ruleKey(rule)] },
  { state: "renamed", keyOf: ruleKey },
  { state: "modified", keyOf: ({ path, kind, name }) => [path, kind, name] },
  { state: "modified", keyOf: ({ kind, name }) => [kind, name] },
];

/** Identifies a rule by its file, group and content, since a file is parsed more than once per run. */
function placedKey(rule: Rule): string {
  return JSON.stringify([rule.path, rule.group?.name, ruleKey(rule)]);
}

/** Tells for each rule whether it was added, modified, moved or removed since the base branch. */
export class RuleStates {
  private readonly changedPaths = new Set<string>();
  private readonly ofNewRules = new Map<string, RuleState>();
  private readonly ofOldRules = new Map<Rule, RuleState>();
  private readonly origins = new Map<string, Set<string>>();
  /** This counts the rules that were added, modified or removed. */
  changeCount = 0;

  /** Works out the states from the rules of the changed files, in the base and in the working tree. */
  pair(oldRules: readonly Rule[], newRules: readonly Rule[]): void {
    let unpaired = newRules;
    for (const { path } of newRules) this.changedPaths.add(path);
    for (const { state, keyOf } of PAIRING_STEPS) {
      const candidates = new Map<string, Rule[]>();
      for (const old of oldRules.toReversed())
        if (!this.ofOldRules.has(old)) addTo(candidates, JSON.stringify(keyOf(old)), old);
      unpaired = unpaired.filter((rule) => {
        const old = candidates.get(JSON.stringify(keyOf(rule)))?.pop();
        if (old) this.record(state, old, rule);
        return !old;
      });
    }
    for (const rule of unpaired) this.record("added", undefined, rule);
    for (const old of oldRules) if (!this.ofOldRules.has(old)) this.record("removed", old);
  }

  readonly stateOf = (rule: Rule): RuleState => {
    const asOld = this.ofOldRules.get(rule);
    if (asOld) return asOld;
    if (!this.changedPaths.has(rule.path)) return "unmodified";
    // A rule that `pair` has not seen was rewritten by `--fix` afterwards.
    return this.ofNewRules.get(placedKey(rule)) ?? "modified";
  };

  /** A rule that was only formatted or moved has not changed. */
  hasChanged(rule: Rule): boolean {
    return isChange(this.stateOf(rule));
  }

  /** Returns the file's own path, and the paths of the files that held its rules in the base branch. */
  originsOf(path: string): string[] {
    return [...new Set([path, ...(this.origins.get(path) ?? [])])];
  }

  private record(state: RuleState, old: Rule | undefined, rule?: Rule): void {
    if (isChange(state)) this.changeCount++;
    if (old) this.ofOldRules.set(old, state);
    if (rule && !this.ofNewRules.has(placedKey(rule))) this.ofNewRules.set(placedKey(rule), state);
    if (old && rule)
      this.origins.set(rule.path, (this.origins.get(rule.path) ?? new Set<string>()).add(old.path));
  }
}

const isChange = (state: RuleState): boolean => state !== "unmodified" && state !== "renamed";
