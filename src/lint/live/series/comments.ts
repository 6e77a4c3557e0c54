import { parseDuration } from "../../../languages/promql/literals.js";
import { directivesOn, type Directive } from "../../../rules/directives.js";
import type { Rule } from "../../../rules/model.js";
import type { Clock } from "../../../text/clock.js";
import type { Finding } from "../../../text/diagnostic.js";
import { quote } from "../../../text/words.js";
import { problem } from "../../check.js";
import { hasAllMatchers, parseSelector, type Matchers } from "../selectors.js";

// This file reads the comments `# pint disable promql/series(SELECTOR)` and
// `# pint rule/set promql/series[(SELECTOR)] KEY VALUE`.

const SETTING = /^promql\/series(?:\((.*)\))?\s+(\S+)\s*(.*)$/;

interface Setting {
  readonly at: Directive;
  /** The comment's selector is empty if none is given, and undefined if it cannot be parsed. */
  readonly selector: Matchers | undefined;
  readonly key: string;
  readonly value: string;
}

function settingOf(at: Directive, clock: Clock): Setting | undefined {
  const { kind, subject, until = Infinity } = at;
  if (kind === "rule/set" && subject.startsWith("promql/series")) {
    const [, selector, key = "", value = ""] = SETTING.exec(subject) ?? [];
    return { at, selector: selector === undefined ? [] : parseSelector(selector), key, value };
  }
  const [, selector] = /^promql\/series\((.*)\)$/.exec(subject) ?? [];
  if (selector === undefined || !["disable", "snooze"].includes(kind) || clock.hasPassed(until))
    return undefined;
  return { at, selector: parseSelector(selector), key: "disable", value: selector };
}

const isFor = (setting: Setting, selector: Matchers): boolean =>
  setting.selector !== undefined && hasAllMatchers(selector, setting.selector);

/** Reads the `# pint` comments on one rule that adjust `promql/series` for its selectors. */
export class SeriesComments {
  private readonly settings: readonly Setting[];

  constructor(
    private readonly rule: Rule,
    clock: Clock,
  ) {
    this.settings = directivesOn(rule).flatMap((directive) => settingOf(directive, clock) ?? []);
  }

  disables(selector: Matchers): boolean {
    return this.valuesFor(selector, "disable").length > 0;
  }

  minAgeOf(selector: Matchers): number | undefined {
    return parseDuration(this.valuesFor(selector, "min-age").at(-1) ?? "");
  }

  /** Returns the labels that `ignore/label-value` comments name, whose values need not exist. */
  ignoredLabelsOf(selector: Matchers): string[] {
    return this.valuesFor(selector, "ignore/label-value");
  }

  /** Reports the comments that are malformed, or that apply to none of the query's selectors. */
  mistakes(selectors: readonly Matchers[]): Finding[] {
    return this.settings.flatMap((setting) => {
      // A comment above a group may be meant for another of its rules, so it need not fit this one.
      const isOwn = this.rule.comments.some(({ start }) => start === setting.at.start);
      const mistake =
        syntaxMistake(setting) ?? (isOwn ? selectorMistake(setting, selectors) : undefined);
      return mistake ? problem("warning", setting.at, mistake) : [];
    });
  }

  private valuesFor(selector: Matchers, key: string): string[] {
    const withKey = this.settings.filter((each) => each.key === key);
    return withKey.filter((each) => isFor(each, selector)).map(({ value }) => value);
  }
}

function syntaxMistake({ key, value }: Setting): string | undefined {
  if (key === "min-age" && parseDuration(value) === undefined)
    return `min-age takes a duration such as 3d, not ${quote(value)}`;
  if (["min-age", "ignore/label-value", "disable"].includes(key)) return undefined;
  return 'promql/series takes "min-age DURATION" or "ignore/label-value LABEL"';
}

function selectorMistake(setting: Setting, all: readonly Matchers[]): string | undefined {
  const { key, value } = setting;
  // In `promql/series(WORD)`, the word may name a server, even one that this run does not use.
  if (key === "disable" && !value.includes("{")) return undefined;
  const named = all.filter((each) => isFor(setting, each));
  if (named.length === 0) return "this comment fits no selector of the query; correct or remove it";
  if (key !== "ignore/label-value" || named.flat().some(({ label }) => label === value))
    return undefined;
  return `the query has no matcher on the label ${quote(value)}; correct or remove this comment`;
}
