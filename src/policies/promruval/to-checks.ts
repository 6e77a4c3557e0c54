import { entryNamed, type Comment, type Group, type Rule } from "../../rules/model.js";
import type { Clock } from "../../text/clock.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote, suggest } from "../../text/words.js";
import { problem, type Check } from "../../lint/check.js";
import type { Ask, LinkContext, LiveCheck, ServerContext } from "../../lint/live/live-check.js";
import { NEEDS_LOGQL } from "../../lint/not-run.js";
import type { Setting, Text } from "../settings.js";
import type { Scope, Validation } from "./validation.js";
import { TYPES, VALIDATIONS } from "./validations.js";

/**
 * Holds the comment keyword and the annotation name with which a rule turns off promruval's
 * validations. All configurations share this object, so the last one that sets a word wins.
 */
export interface IgnoreWords {
  comment: string;
  annotation: string;
}

export interface ConfiguredValidation extends Validation {
  readonly type: string;
  readonly scope: Scope;
  readonly at: Setting;
  readonly details: Text | undefined;
}

export interface ValidationRule {
  readonly name: Text | undefined;
  readonly scope: Scope;
  readonly onlyIf: readonly ConfiguredValidation[];
  readonly validations: readonly ConfiguredValidation[];
}

export const needsLogQL = ({ notRun }: ConfiguredValidation): boolean =>
  notRun?.why === NEEDS_LOGQL;

const splitList = (list: string): string[] =>
  list
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);

function ignoredBy({ text }: Comment, words: IgnoreWords): string[] {
  const mark = `${words.comment}:`;
  return text.includes(mark) ? splitList(text.slice(text.indexOf(mark) + mark.length)) : [];
}

const commentsAbove = (group: Group | undefined): Comment[] =>
  group?.comments.filter(({ start }) => start < (group.fields.keys()[1]?.start ?? Infinity)) ?? [];

const KINDS: Readonly<Record<Scope, readonly Rule["kind"][]>> = {
  Alert: ["alert"],
  "Recording rule": ["record"],
  "All rules": ["alert", "record"],
  Group: [],
};

/** Turns one validation of a promruval validation rule into a check that lint can run. */
export class ValidationChecks {
  private readonly name: string;

  constructor(
    private readonly owner: ValidationRule,
    private readonly validation: ConfiguredValidation,
    private readonly words: IgnoreWords,
  ) {
    this.name = `promruval/${validation.type}`;
  }

  toCheck(): Check {
    const { name, owner, validation } = this;
    const group: Check["group"] = (each, { clock }) =>
      this.isForGroup(each, clock) ? this.report(validation.group?.(each, clock)) : [];
    const rule: Check["rule"] = (each, { clock }) =>
      this.isForRule(each, clock) ? this.report(validation.rule?.(each, clock)) : [];
    const check = { name, needsLogQL: [validation, ...owner.onlyIf].some(needsLogQL) };
    return owner.scope === "Group" ? { ...check, group } : { ...check, rule };
  }

  /** With `includesOfflinePart`, the check also runs the requirement that needs no network. */
  toLiveCheck(includesOfflinePart: boolean): LiveCheck {
    const conditions = this.owner.onlyIf.flatMap(({ readLive }) => readLive?.() ?? []);
    const livePart = this.validation.readLive?.() ?? {};
    const run: Ask<LinkContext | ServerContext> = async (rule, context) => {
      const ask = async ({ withServer, withLinks }: typeof livePart): Promise<Finding[]> => {
        if (withServer && "server" in context) return withServer(rule, context);
        return withLinks?.(rule, context) ?? [];
      };
      for (const condition of conditions) if ((await ask(condition)).length > 0) return [];
      const offline = includesOfflinePart ? this.validation.rule?.(rule, context.clock) : [];
      return this.report([...(offline ?? []), ...(await ask(livePart))]);
    };
    const needsServer = [livePart, ...conditions].some(({ withServer }) => withServer);
    return {
      name: this.name,
      tool: "promruval",
      appliesTo: (rule, clock) => this.isForRule(rule, clock),
      ...(needsServer ? { withServer: run } : { withLinks: run }),
    };
  }

  private isForGroup(group: Group, clock: Clock): boolean {
    return (
      !this.isIgnored(group.fileComments, commentsAbove(group)) && this.meetsOnlyIf(clock, group)
    );
  }

  private isForRule(rule: Rule, clock: Clock): boolean {
    const { name, scope } = this.owner;
    const annotation = entryNamed(rule.annotations, this.words.annotation);
    return (
      KINDS[scope].includes(rule.kind) &&
      !splitList(annotation?.value.value ?? "").includes(name?.text ?? "") &&
      !this.isIgnored(rule.fileComments, commentsAbove(rule.group), rule.comments) &&
      this.meetsOnlyIf(clock, rule.group, rule)
    );
  }

  private report(violations: Finding[] = []): Finding[] {
    const parts = [this.owner.name?.text, this.validation.details?.text.trim()].filter(Boolean);
    const end = parts.length > 0 ? ` (${parts.join(": ")})` : "";
    return violations.map((found) => ({ ...found, severity: "bug", message: found.message + end }));
  }

  private isIgnored(...lists: (readonly Comment[])[]): boolean {
    const { type } = this.validation;
    return lists.some((list) => list.some((each) => ignoredBy(each, this.words).includes(type)));
  }

  private meetsOnlyIf(clock: Clock, group: Group | undefined, rule?: Rule): boolean {
    return this.owner.onlyIf.every(
      (each) =>
        !(group && each.group?.(group, clock).length) && !(rule && each.rule?.(rule, clock).length),
    );
  }
}

export function checkComments(words: IgnoreWords): Check {
  const check = ({ comments }: { comments: readonly Comment[] }): Finding[] =>
    comments.flatMap((comment) =>
      ignoredBy(comment, words)
        .filter((type) => !VALIDATIONS.has(type))
        .map((type) =>
          problem("bug", comment, `unknown validation ${quote(type)}; ${suggest(type, TYPES)}`),
        ),
    );
  return { name: "promruval/comment", group: check, rule: check };
}
