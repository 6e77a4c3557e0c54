import type { UnreadFile } from "../containers/container.js";
import { mayHoldRules } from "../containers/recognise.js";
import { countRules } from "../rules/count.js";
import {
  directivesIn,
  directivesOn,
  disabledChecks,
  ignoredSpans,
  type Directive,
} from "../rules/directives.js";
import type { Expression, Group, Rule, RuleFile, RuleSet } from "../rules/model.js";
import { isHelmValues, readRuleFile } from "../rules/read-file.js";
import { readRules } from "../rules/read-rules.js";
import {
  attempt,
  finding,
  keyOf,
  SourceError,
  spanAt,
  type Finding,
  type Fix,
} from "../text/diagnostic.js";
import { applyEdits, isFileEdit, type Span } from "../text/edits.js";
import { addTo } from "../text/lists.js";
import { sourceSpan } from "../text/located-text.js";
import { touchesAny, withoutOverlaps } from "../text/spans.js";
import { problem, type Check, type CheckObserver } from "./check.js";
import { alertsTemplate } from "./checks/alerts-template.js";
import type { RuleSummary } from "./checks/rule-duplicate.js";
import { notChecked, rulefmtSkipped } from "./checks/rulefmt-skipped.js";
import { yamlParse } from "./checks/yaml-parse.js";
import { Coverage } from "./coverage.js";
import { certaintyTest, checkAroundHoles } from "./holes.js";
import { isBuiltIn, type Setup } from "./setup.js";
import { checkUnescaped } from "./template/unescaped.js";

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
  return new FileLinter(readRuleFile(text, path, setup.reading), path, setup, onCheck).run();
}

type Item = Group | Rule;
type ToFile = (span: Span) => Span;

class FileLinter {
  private readonly findings = new Map<string, Finding>();
  private readonly fixes = new Map<Expression | undefined, Fix[][]>();
  private readonly coverage = new Coverage();
  private readonly rules: ReviewedRule[] = [];
  private readonly directives: readonly Directive[];
  private readonly ignored: readonly Span[];
  private readonly isIgnored: (span: Span) => boolean;
  private readonly disabled: ReadonlySet<string>;
  private readonly owner: string | undefined;

  constructor(
    private readonly file: RuleFile,
    private readonly path: string,
    private readonly setup: Setup,
    private readonly onCheck: CheckObserver | undefined,
  ) {
    this.directives = directivesIn(file);
    this.ignored = ignoredSpans(file.text, this.directives);
    this.isIgnored = touchesAny(this.ignored);
    this.disabled = disabledChecks(this.directives, "file", setup.settings.clock);
    const owners = this.directives.filter(({ kind, subject }) => kind === "file/owner" && subject);
    this.owner = owners.at(-1)?.subject;
  }

  run(): Review {
    const { path, file, fixes, coverage, rules, setup } = this;
    // A finding about a directive comment is reported even when that comment hides its own line.
    for (const check of setup.checks.filter((each) => this.isOn(each)))
      for (const found of check.directives?.(this.directives, setup.settings) ?? [])
        this.record(this.rate(check, found));
    const isForHelm = setup.isHelmTemplate && this.isOn(alertsTemplate);
    const unescaped = (isForHelm ? checkUnescaped(file.text) : []).filter((found) =>
      this.record(this.place(alertsTemplate, found, (span) => span)),
    );
    // An action without its escape often breaks the YAML too, and one cause gets one finding.
    if (unescaped.length > 0 && file.kind === "unreadable")
      coverage.addUnread("template", countRules(file));
    else this.checkFile(this.withoutIgnoredLines(), (span) => span);
    return { path, file, fixes, coverage, rules, findings: [...this.findings.values()] };
  }

  /** Reads a template or broken file again without pint's ignored lines, which may leave a plain rule file. */
  private withoutIgnoredLines(): RuleFile {
    const { file, ignored } = this;
    const { text } = file;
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
    if ("finding" in file && file.loadedText !== undefined) {
      const { at, message } = file.finding;
      const ignored = `${message}; Prometheus loads only the first document, which ends before this`;
      this.record(this.place(yamlParse, problem("bug", at, ignored), toFile));
      this.checkFile(readRuleFile(file.loadedText, undefined, this.setup.reading), toFile);
      return;
    }
    if ("finding" in file) {
      this.explain(file, toFile);
      return;
    }
    const { container, isEmbedded } = file;
    const isRelaxed =
      container.template !== undefined ||
      this.setup.settings.isRelaxed(this.path) ||
      (file === this.file && isHelmValues(this.path, file));
    const { isHelmTemplate } = this.setup;
    const set = attempt(() =>
      readRules(file, {
        path: this.path,
        isRelaxed,
        isEmbedded,
        isHelmTemplate,
        fileOwner: this.owner,
      }),
    );
    if (set instanceof SourceError)
      this.explain({ kind: "unreadable", text: file.text, finding: set.toFinding() }, toFile);
    else this.checkRules(set, formatOf(set, isEmbedded), toFile);
    for (const { site, file: inner } of file.embedded)
      this.checkFile(inner, (span) => toFile(sourceSpan(site.text, span)));
  }

  private explain(file: UnreadFile, toFile: ToFile): void {
    const kind = file.refusal ? "unreadable" : file.kind;
    const why = file.refusal ?? file.finding;
    this.coverage.addUnread(kind, countRules(file));
    const legacy =
      "Prometheus 2 and later cannot load 1.x syntax; convert the file with `rulefmt migrate`, then remove it";
    const message = kind === "legacy" ? legacy : why.message;
    if (kind !== "template")
      this.record(this.place(yamlParse, problem("fatal", why.at, message), toFile));
    else if (mayHoldRules(this.file.text) && this.isOn(rulefmtSkipped))
      this.record(this.place(rulefmtSkipped, problem("info", why.at, notChecked(why)), toFile));
  }

  private checkRules(set: RuleSet, format: ReviewedRule["format"], toFile: ToFile): void {
    const { checks, settings } = this.setup;
    const { template } = set.container;
    /** In a template, this keeps only the findings that are true whatever the values are. */
    const certain = (
      check: Check,
      problems: readonly Finding[],
      item?: Item,
    ): readonly Finding[] =>
      template && problems.length > 0
        ? problems.filter(certaintyTest(template, check, item))
        : problems;
    /** Records the findings of a check, and returns those that neither the edition nor a comment hides. */
    const report = (check: Check, problems: Finding[] = [], item?: Item): Finding[] =>
      certain(check, problems, item).filter((found) =>
        this.record(this.place(check, found, toFile, item)),
      );
    const isHidden = (item: Item): boolean =>
      this.isIgnored(toFile(item.at)) && this.isIgnored(toFile(lastKeyOf(item)));
    const switchesOf = (item: Item): ((check: Check) => boolean) => {
      if (isHidden(item)) return () => false;
      const disabled = disabledChecks(directivesOn(item), "rule", this.setup.settings.clock);
      return (check) => this.isOn(check, "rules" in item ? undefined : item, disabled);
    };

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
        place: (check, problems) =>
          certain(check, problems, rule).flatMap(
            (found) => this.place(check, found, toFile, rule) ?? [],
          ),
      });
      const active = checks.filter(isOn);
      const fixes: Fix[] = [];
      for (const check of active)
        for (const { fix } of report(check, this.runOn(rule, check), rule))
          if (fix) fixes.push(fix);
      // Only built-in checks run on a query with stand-ins, since a policy may test any of the query's text.
      for (const check of rule.expression?.withHoles ? active.filter(isBuiltIn) : [])
        report(check, checkAroundHoles(rule, check, settings), rule);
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

  /** Stores a finding unless it repeats an earlier one. Returns false when it is given no finding. */
  private record(placed: Finding | undefined): boolean {
    // Rules that share a value through an alias get the same finding, which is reported once. When
    // two blocks of a policy report the same finding, the first sets the severity, as in pint.
    if (placed && !this.findings.has(keyOf(placed))) this.findings.set(keyOf(placed), placed);
    return !!placed;
  }

  private place(check: Check, found: Finding, toFile: ToFile, item?: Item): Finding | undefined {
    const at = toFile(found.at);
    const isHidden = this.isIgnored(spanAt(at.start));
    const fix = found.fix && this.placeFix(found.fix, toFile, item);
    return isHidden ? undefined : this.rate(check, { ...found, at, fix });
  }

  /** Gives every edit of a fix a path and a span in its file, unless the fix edits only the query. */
  private placeFix(fix: Fix, toFile: ToFile, item?: Item): Fix {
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

function formatOf(set: RuleSet, isEmbedded: boolean): ReviewedRule["format"] {
  const [root] = set.roots;
  if (set.container.template) return "template";
  if (!root || isEmbedded) return "other";
  return root.isDocument ? "rule file" : "manifest";
}

const lastKeyOf = ({ fields, at }: Item): Span => spanAt((fields?.keys().at(-1) ?? at).start);
