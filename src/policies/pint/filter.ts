import { parseDuration } from "../../languages/promql/literals.js";
import { COMPARISONS } from "../../languages/promql/operations.js";
import type { Duration, Rule } from "../../rules/model.js";
import { quote } from "../../text/words.js";
import type { RuleState } from "../../lint/changes/rule-states.js";
import { NEEDS_HISTORY, type NotRun } from "../../lint/not-run.js";
import { regexp } from "../pattern.js";
import { entriesMatching } from "../requirements/entries.js";
import {
  choice,
  labelled,
  list,
  optional,
  refuse,
  required,
  table,
  text,
  unlessEmpty,
  type Parser,
} from "../settings.js";

/** Says which pint command this run stands for. Unless it is `ci`, every rule is "unmodified". */
export interface PintRun {
  readonly command: "ci" | "lint" | "watch";
  readonly stateOf: (rule: Rule) => RuleState;
}

/** A `match` or `ignore` block of pint, which selects the rules that a `rule` block applies to. */
export interface Filter {
  readonly test: (rule: Rule, paths: readonly string[], run: PintRun) => boolean;
  readonly hasState: boolean;
  /** Returns the reason if the filter can match no rule in this run, and otherwise undefined. */
  readonly whyNeverMatches: (run: PintRun) => NotRun | undefined;
}

const durationTest: Parser<(duration: Duration | undefined) => boolean> = (setting) => {
  const value = text(setting);
  const [, operator = "=", amount = ""] = /^(?:([<>]=?|!?=) )?(.*)$/.exec(value.text) ?? [];
  const limit =
    parseDuration(amount) ??
    refuse(value, `${quote(value.shown)} is no comparison such as ">= 5m"`);
  const compare = COMPARISONS[operator === "=" ? "==" : operator];
  return (duration) => duration?.seconds !== undefined && !!compare?.(duration.seconds, limit);
};

const entryTest = labelled(regexp, table("setting", { value: required(regexp) }));

const fields = table("filter", {
  path: unlessEmpty(regexp),
  name: unlessEmpty(regexp),
  kind: unlessEmpty(choice("kind", ["alerting", "recording"])),
  label: optional(entryTest),
  annotation: optional(entryTest),
  for: unlessEmpty(durationTest),
  keep_firing_for: unlessEmpty(durationTest),
  command: optional(choice("command", ["ci", "lint", "watch"] as const)),
  state: optional(
    list(choice("state", ["any", "added", "modified", "renamed", "removed", "unmodified"])),
  ),
});

const WHY_NOT_COMMAND = {
  ci: NEEDS_HISTORY,
  lint: "only for plain `rulefmt lint`",
  watch: "only for `pint watch`",
};

export const matchFilter: Parser<Filter> = (setting) => {
  const { path, name, kind, command, state = [], ...rest } = fields(setting);
  const admits = (each: RuleState): boolean =>
    state.length === 0 || state.includes("any") || state.includes(each);
  const whyNeverMatches: Filter["whyNeverMatches"] = (run) => {
    if (run.command !== "ci" && !admits("unmodified"))
      return { what: "blocks that match a changed state", why: NEEDS_HISTORY };
    if (command === undefined || command === run.command) return undefined;
    return { what: `blocks that match the command ${command}`, why: WHY_NOT_COMMAND[command] };
  };
  const hasEntry = (rule: Rule, which: "label" | "annotation"): boolean => {
    const wanted = rest[which];
    if (!wanted) return true;
    const entries = entriesMatching(rule, which, wanted.label);
    return entries.some(({ value }) => wanted.value.test(value.value));
  };
  const test: Filter["test"] = (rule, paths, run) =>
    !whyNeverMatches(run) &&
    (state.length === 0 || admits(run.stateOf(rule))) &&
    (!path || paths.some((each) => path.test(each))) &&
    (name?.test(rule.name) ?? true) &&
    (!kind || rule.kind === (kind === "alerting" ? "alert" : "record")) &&
    hasEntry(rule, "label") &&
    hasEntry(rule, "annotation") &&
    (rest.for?.(rule.for) ?? true) &&
    (rest.keep_firing_for?.(rule.keepFiringFor) ?? true);
  return { test, hasState: state.length > 0, whyNeverMatches };
};

export const ignoreFilter: Parser<Filter> = (setting) =>
  setting.kind === "table" && setting.entries.length === 0
    ? refuse(setting, "this would ignore every rule; add a filter")
    : matchFilter(setting);
