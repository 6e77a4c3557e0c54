import { entryNamed, type Comment, type Group, type Rule } from "../../rules/model.js";
import type { Clock } from "../../text/clock.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote, suggest } from "../../text/words.js";
import { problem, type Check } from "../../lint/check.js";
import type { LinkContext, LiveCheck, ServerContext } from "../../lint/live/live-check.js";
import { NEEDS_LOGQL } from "../../lint/not-run.js";
import type { Setting, Text } from "../settings.js";
import type { Scope, Validation } from "./validation.js";
import { TYPES, VALIDATIONS } from "./validations.js";

/** What turns a validation or a rule off. The last configuration to set one sets it for all. */
export interface IgnoreWords {
  comment: string;
  annotation: string;
}

export interface Configured extends Validation {
  readonly type: string;
  readonly scope: Scope;
  readonly at: Setting;
  readonly details: Text | undefined;
}

export interface ValidationRule {
  readonly name: Text | undefined;
  readonly scope: Scope;
  readonly onlyIf: readonly Configured[];
  readonly validations: readonly Configured[];
}

export const needsLogQL = ({ notRun }: Configured): boolean => notRun?.why === NEEDS_LOGQL;

const splitList = (list: string): string[] =>
  list
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);

function ignoredBy({ text }: Comment, words: IgnoreWords): string[] {
  const mark = `${words.comment}:`;
  return text.includes(mark) ? splitList(text.slice(text.indexOf(mark) + mark.length)) : [];
}

const commentsAbove = (group: Group | undefined): Comment[] | undefined =>
  group?.comments.filter(({ start }) => start < (group.fields.keys()[1]?.start ?? Infinity));

const KINDS: Readonly<Record<Scope, readonly Rule["kind"][]>> = {
  Alert: ["alert"],
  "Recording rule": ["record"],
  "All rules": ["alert", "record"],
  Group: [],
};

/** One validation within its rule: what it is for, and how it reports. */
class Application {
  readonly name: string;

  constructor(
    private readonly owner: ValidationRule,
    private readonly own: Configured,
    private readonly words: IgnoreWords,
  ) {
    this.name = `promruval/${own.type}`;
  }

  isForGroup(group: Group, clock: Clock): boolean {
    return !this.isIgnored(group.fileComments, commentsAbove(group)) && this.holdsFor(clock, group);
  }

  isForRule(rule: Rule, clock: Clock): boolean {
    const { name, scope } = this.owner;
    const annotation = entryNamed(rule.annotations, this.words.annotation);
    return (
      KINDS[scope].includes(rule.kind) &&
      !splitList(annotation?.value.value ?? "").includes(name?.text ?? "") &&
      !this.isIgnored(rule.fileComments, commentsAbove(rule.group), rule.comments) &&
      this.holdsFor(clock, rule.group, rule)
    );
  }

  report(violations: Finding[] = []): Finding[] {
    const suffix = [this.owner.name?.text, this.own.details?.text.trim()]
      .filter(Boolean)
      .join(": ");
    return violations.map((found) => ({
      ...found,
      severity: "bug",
      message: found.message + (suffix && ` (${suffix})`),
    }));
  }

  private isIgnored(...lists: (readonly Comment[] | undefined)[]): boolean {
    return lists.some((comments) =>
      comments?.some((comment) => ignoredBy(comment, this.words).includes(this.own.type)),
    );
  }

  private holdsFor(clock: Clock, group: Group | undefined, rule?: Rule): boolean {
    return this.owner.onlyIf.every(
      (each) =>
        !(group && each.group?.(group, clock).length) && !(rule && each.rule?.(rule, clock).length),
    );
  }
}

export function toCheck(owner: ValidationRule, own: Configured, words: IgnoreWords): Check {
  const use = new Application(owner, own, words);
  const check = { name: use.name, needsLogQL: [own, ...owner.onlyIf].some(needsLogQL) };
  if (owner.scope === "Group")
    return {
      ...check,
      group: (group, { clock }) =>
        use.isForGroup(group, clock) ? use.report(own.group?.(group, clock)) : [],
    };
  return {
    ...check,
    rule: (rule, { clock }) =>
      use.isForRule(rule, clock) ? use.report(own.rule?.(rule, clock)) : [],
  };
}

/** Where a condition needs an answer, the offline part of the validation `waits` for it too. */
export function toLiveCheck(
  owner: ValidationRule,
  own: Configured,
  words: IgnoreWords,
  waits: boolean,
): LiveCheck {
  const use = new Application(owner, own, words);
  const conditions = owner.onlyIf.flatMap(({ readLive }) => readLive?.() ?? []);
  const question = own.readLive?.() ?? {};

  const run = async (rule: Rule, context: LinkContext | ServerContext): Promise<Finding[]> => {
    const ask = async ({ withServer, withLinks }: typeof question): Promise<Finding[]> =>
      (await (withServer && "server" in context
        ? withServer(rule, context)
        : withLinks?.(rule, context))) ?? [];
    for (const condition of conditions) if ((await ask(condition)).length > 0) return [];
    const offline = (waits ? own.rule?.(rule, context.clock) : undefined) ?? [];
    return use.report([...offline, ...(await ask(question))]);
  };

  const check = {
    name: use.name,
    tool: "promruval" as const,
    appliesTo: (rule: Rule, clock: Clock) => use.isForRule(rule, clock),
  };
  return [question, ...conditions].some(({ withServer }) => withServer)
    ? { ...check, withServer: run }
    : { ...check, withLinks: run };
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
