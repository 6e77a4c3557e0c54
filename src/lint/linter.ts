import { countRules } from "../rules/count.js";
import { directivesIn, directivesOn, type Directive } from "../rules/directives.js";
import {
  type Expression,
  type Group,
  type Rule,
  type RuleFile,
  type RuleSet,
} from "../rules/model.js";
import { isHelmValues, readRuleFile } from "../rules/read-file.js";
import { readRules } from "../rules/read-rules.js";
import { mayHoldRules } from "../containers/recognise.js";
import type { UnreadFile } from "../containers/container.js";
import {
  attempt,
  finding,
  keyOf,
  SourceError,
  type Finding,
  type Fix,
} from "../text/diagnostic.js";
import { applyEdits, isFileEdit, type Span } from "../text/edits.js";
import { addTo } from "../text/lists.js";
import { sourceSpan } from "../text/located-text.js";
import { touchesAny, withoutOverlaps } from "../text/spans.js";
import { problem, type Check, type CheckObserver } from "./check.js";
import type { RuleSummary } from "./checks/rule-duplicate.js";
import { notChecked, rulefmtSkipped } from "./checks/rulefmt-skipped.js";
import { yamlParse } from "./checks/yaml-parse.js";
import { Coverage } from "./coverage.js";
import { certaintyTest, checkAroundHoles } from "./holes.js";
import { isBuiltIn, type Setup } from "./setup.js";
import { disabledChecks, ignoredSpans } from "./silence.js";

export interface Review {
  readonly path: string;
  readonly findings: readonly Finding[];
  /** For each query, this holds one list of fixes per rule that uses the query. A list can be empty. */
  readonly fixes: ReadonlyMap<Expression | undefined, readonly (readonly Fix[])[]>;
  readonly file: RuleFile;
  readonly coverage: Coverage;
  readonly rules: readonly ReviewedRule[];
}

/** Holds a rule for the checks that run after all files are read, such as the checks that ask a server. */
export interface ReviewedRule {
  readonly rule: Rule;
  /** The rule's span in the file, from its first key to the end of its last value. */
  readonly span: Span;
  /** Where the rule's name stands in the file, also for a rule in an embedded file. */
  readonly nameAt: Span;
  readonly format: RuleSummary["format"];
  /** Returns whether the flags, the policy and the comments leave a check enabled for this rule. */
  readonly isOn: (check: Check) => boolean;
  /** Gives a check's findings their severity and their position in the file, and drops hidden findings. */
  readonly place: (check: Check, problems: readonly Finding[]) => Finding[];
}

export function review(text: string, path: string, setup: Setup, onCheck?: CheckObserver): Review {
  return new FileLinter(text, path, setup, onCheck).run();
}

type ToFile = (span: Span) => Span;

class FileLinter {
  private readonly findings = new Map<string, Finding>();
  private readonly fixes = new Map<Expression | undefined, Fix[][]>();
  private readonly coverage = new Coverage();
  private readonly rules: ReviewedRule[] = [];
  private readonly file: RuleFile;
  private readonly directives: readonly Directive[];
  private readonly ignored: readonly Span[];
  private readonly isIgnored: (span: Span) => boolean;
  private readonly disabled: ReadonlySet<string>;
  private readonly owner: string | undefined;

  constructor(
    private readonly text: string,
    private readonly path: string,
    private readonly setup: Setup,
    private readonly onCheck: CheckObserver | undefined,
  ) {
    this.file = readRuleFile(text, path, setup.reading);
    const directives = directivesIn(this.file);
    this.directives = directives;
    this.ignored = ignoredSpans(text, directives);
    this.isIgnored = touchesAny(this.ignored);
    this.disabled = disabledChecks(directives, "file", setup.settings.clock);
    this.owner = directives.findLast(
      ({ kind, subject }) => kind === "file/owner" && subject,
    )?.subject;
  }

  run(): Review {
    const { file } = this;
    for (const check of this.setup.checks) {
      const problems = this.isOn(check)
        ? check.directives?.(this.directives, this.setup.settings)
        : [];
      // A finding about a directive comment is reported even when that comment hides its own line.
      for (const found of problems ?? []) this.record(this.rate(check, found));
    }
    this.checkFile(this.withoutIgnoredLines(), (span) => span);
    return {
      path: this.path,
      findings: [...this.findings.values()],
      fixes: this.fixes,
      file,
      coverage: this.coverage,
      rules: this.rules,
    };
  }

  /** Reads a template or broken file again without pint's ignored lines, which may leave a plain rule file. */
  private withoutIgnoredLines(): RuleFile {
    const { text, file, ignored } = this;
    const isMasked = file.kind === "readable" && !!file.container.template;
    if (ignored.length === 0 || !(isMasked || "finding" in file)) return file;
    const blanks = ignored.map((span) => ({
      ...span,
      text: text.slice(span.start, span.end).replace(/[^\r\n]/g, " "),
    }));
    const reading = { ...this.setup.reading, leavesTemplates: true };
    const rest = readRuleFile(applyEdits(text, withoutOverlaps(blanks)), undefined, reading);
    const isPlain =
      rest.kind === "readable" &&
      !rest.container.strayTemplate &&
      rest.expressions.every(({ reading }) => reading.problem?.severity !== "note");
    return isMasked && !isPlain ? file : rest;
  }

  private checkFile(file: RuleFile, toFile: ToFile): void {
    if ("finding" in file) {
      this.explain(file, toFile);
      return;
    }
    const { container, isEmbedded } = file;
    const isRelaxed =
      container.template !== undefined ||
      this.setup.settings.isRelaxed(this.path) ||
      (file === this.file && isHelmValues(this.path, file));
    const set = attempt(() =>
      readRules(file, { path: this.path, isRelaxed, isEmbedded, fileOwner: this.owner }),
    );
    if (set instanceof SourceError)
      this.explain({ kind: "unreadable", text: file.text, finding: set.toFinding() }, toFile);
    else this.checkRules(set, formatOf(set, isEmbedded), toFile);
    for (const { site, file: inner } of file.embedded)
      this.checkFile(inner, (span) => toFile(sourceSpan(site.text, span)));
  }

  private explain(file: UnreadFile, toFile: ToFile): void {
    const { kind, finding: why } = file;
    this.coverage.addUnread(kind, countRules(file));
    const legacy =
      "Prometheus 2 and later cannot load 1.x syntax; convert the file with `rulefmt migrate`, then remove it";
    if (kind !== "template")
      this.report(
        yamlParse,
        [problem("fatal", why.at, kind === "legacy" ? legacy : why.message)],
        toFile,
      );
    else if (mayHoldRules(this.text) && this.isOn(rulefmtSkipped))
      this.report(rulefmtSkipped, [problem("info", why.at, notChecked(why))], toFile);
  }

  private checkRules(set: RuleSet, format: ReviewedRule["format"], toFile: ToFile): void {
    const { checks, settings } = this.setup;
    const { template } = set.container;
    /** In a template, this keeps only the findings that are true whatever the values are. */
    const certain = (problems: readonly Finding[], item?: Group | Rule): readonly Finding[] =>
      template && problems.length > 0 ? problems.filter(certaintyTest(template, item)) : problems;
    const report = (check: Check, problems: Finding[] = [], item?: Group | Rule): Finding[] =>
      problems.length > 0 ? this.report(check, certain(problems, item), toFile, item) : problems;
    const isHidden = (item: Group | Rule): boolean =>
      this.isIgnored(toFile(item.at)) && this.isIgnored(toFile(lastKeyOf(item)));
    const switchesOf = (item: Group | Rule): ((check: Check) => boolean) => {
      if (isHidden(item)) return () => false;
      const disabled = disabledChecks(directivesOn(item), "rule", this.setup.settings.clock);
      return (check) => this.isOn(check, "rules" in item ? undefined : item, disabled);
    };
    const placeFor =
      (rule: Rule): ReviewedRule["place"] =>
      (check, problems) =>
        certain(problems, rule).flatMap((found) => this.place(check, found, toFile, rule) ?? []);

    for (const check of checks) if (this.isOn(check)) report(check, check.file?.(set, settings));
    for (const group of set.groups)
      for (const check of checks.filter(switchesOf(group)))
        report(check, check.group?.(group, settings), group);
    for (const rule of set.rules) {
      this.coverage.addRule(rule, isHidden(rule));
      const isOn = switchesOf(rule);
      this.rules.push({
        rule,
        span: toFile(rule.fields ?? rule.at),
        nameAt: toFile(rule.at),
        format,
        isOn,
        place: placeFor(rule),
      });
      const active = checks.filter(isOn);
      const fixes: Fix[] = [];
      for (const check of active)
        for (const { fix } of report(check, this.runOn(rule, check), rule))
          if (fix) fixes.push(fix);
      // Only built-in checks run on a query with stand-ins, since a policy may test any of the query's text.
      for (const check of rule.expression?.withHoles ? active.filter(isBuiltIn) : [])
        report(
          check,
          checkAroundHoles(rule, (filled) => check.rule?.(filled, settings) ?? []),
          rule,
        );
      addTo(this.fixes, rule.expression, fixes);
    }
  }

  private runOn(rule: Rule, check: Check): Finding[] | undefined {
    const finish = check.rule && this.onCheck?.(check.name);
    const problems = check.rule?.(rule, this.setup.settings);
    finish?.();
    return problems;
  }

  private isOn(check: Check, rule?: Rule, disabled?: ReadonlySet<string>): boolean {
    if (check === yamlParse) return true;
    if (this.disabled.size === 0 && !disabled?.size) return this.setup.allows(check, rule);
    const isOff = (name: string): boolean =>
      this.disabled.has(name) || (!check.isLocked && !!disabled?.has(name));
    return !isOff(check.name) && !check.aliases?.some(isOff) && this.setup.allows(check, rule);
  }

  /** Records the findings of a check, and returns those that neither the edition nor a comment hides. */
  private report(
    check: Check,
    problems: readonly Finding[],
    toFile: ToFile,
    item?: Group | Rule,
  ): Finding[] {
    return problems.filter((found) => this.record(this.place(check, found, toFile, item)));
  }

  /** Stores a finding unless it repeats an earlier one. Returns false when it is given no finding. */
  private record(placed: Finding | undefined): boolean {
    // Rules that share a value through an alias get the same finding, which is reported once. When
    // two blocks of a policy report the same finding, the first sets the severity, as in pint.
    if (placed && !this.findings.has(keyOf(placed))) this.findings.set(keyOf(placed), placed);
    return !!placed;
  }

  private place(
    check: Check,
    found: Finding,
    toFile: ToFile,
    item?: Group | Rule,
  ): Finding | undefined {
    const at = toFile(found.at);
    const isHidden = this.isIgnored({ start: at.start, end: at.start });
    const fix = found.fix && this.placeFix(found.fix, toFile, item);
    return isHidden ? undefined : this.rate(check, { ...found, at, fix });
  }

  /** Gives every edit of a fix a path and a span in its file, unless the fix edits only the query. */
  private placeFix(fix: Fix, toFile: ToFile, item?: Group | Rule): Fix {
    if (!fix.edits.some(isFileEdit)) return fix;
    const { path } = this;
    const expr = item && "expr" in item ? item.expr : undefined;
    const edits = fix.edits.map((edit) => {
      if (isFileEdit(edit) && edit.path !== path) return edit;
      const span = expr && !isFileEdit(edit) ? sourceSpan(expr, edit) : edit;
      return { ...toFile(span), text: edit.text, path };
    });
    return { edits };
  }

  private rate({ name }: Check, found: Finding): Finding | undefined {
    const severity = this.setup.severityOf(name, found);
    const message = this.setup.messageOf(found);
    return severity && { fix: found.fix, ...finding(severity, name, found.at, message) };
  }
}

function formatOf(
  { roots: [root], container }: RuleSet,
  isEmbedded: boolean,
): ReviewedRule["format"] {
  if (container.template) return "template";
  if (!root || isEmbedded) return "other";
  return root.isDocument ? "rule file" : "manifest";
}

const lastKeyOf = ({ fields, at }: Group | Rule): Span => {
  const { start } = fields?.keys().at(-1) ?? at;
  return { start, end: start };
};
