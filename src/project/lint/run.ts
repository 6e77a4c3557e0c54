import { mayHoldBrokenRules } from "../../containers/recognise.js";
import { RuleStates } from "../../lint/changes/rule-states.js";
import { Coverage } from "../../lint/coverage.js";
import { review } from "../../lint/linter.js";
import { notRunOffline } from "../../lint/live/offline.js";
import { describeNotRun, type NotRun } from "../../lint/not-run.js";
import { setUp, type Policy, type Setup } from "../../lint/setup.js";
import { countRulesIn } from "../../rules/count.js";
import { locate } from "../../text/diagnostic.js";
import type { RequestContext } from "../context.js";
import { EditionHint } from "../edition-hint.js";
import { findChanges } from "../history/find-changes.js";
import type { Source } from "../snapshot.js";
import { forEachSource } from "../sources.js";
import { EXCLUDED, UnreadFiles } from "../unread-files.js";
import type { CachedReviews } from "./cached-reviews.js";
import { DUPLICATES, READS_OF_OTHER_GROUPS, runPass, type Pass } from "./compare-files.js";
import { isRenderedByHelm } from "./helm-template.js";
import type { History } from "./history.js";
import { lintedFile, pathToLint, whyPolicyLeavesOut, type LintedFile } from "./linted-file.js";
import { checkAgainstServers } from "./live.js";
import { loadPolicies } from "./policies.js";
import {
  asksServers,
  type LintListener,
  type LintRequest,
  type LintResult,
  type NotChecked,
} from "./request.js";
import type { Connections } from "./servers.js";

/** Checks each file alone, then compares the files with each other, and then asks the servers. */
export class LintRun {
  private readonly linted: LintedFile[] = [];
  private readonly coverage = new Coverage();
  private readonly uncheckedRules: NotChecked[] = [];
  private readonly unread: UnreadFiles;
  private readonly hint = new EditionHint();
  private readonly notRun: string[] = [];
  private policies: readonly Policy[] = [];
  private connections: Connections | undefined;
  private history: History | undefined;
  private cached: CachedReviews | undefined;

  constructor(
    private readonly context: RequestContext,
    private readonly request: LintRequest,
    private readonly listener: LintListener,
  ) {
    this.unread = new UnreadFiles(context.snapshot.files);
  }

  async run(): Promise<LintResult> {
    const { context, request, listener, linted } = this;
    const checkNames = await this.prepare();
    const { connections, history } = this;
    const snapshot = context.snapshot.withCheckNames(checkNames);
    const selection = connections?.ruleFiles ? { paths: connections.ruleFiles } : request;
    const filter = {
      isWanted: mayHoldBrokenRules,
      only: history?.changes.includes,
      onUnreadTemplate: this.countUnreadTemplate,
      unread: this.unread,
    };
    await forEachSource(snapshot, selection, filter, listener, (source) => this.lintFile(source));
    if (linted.length === 0) this.announce(this.policies.flatMap((policy) => policy.notRun));

    // The unchanged files come first, so that of two duplicates the changed rule is reported.
    this.compareFiles(DUPLICATES, [...(history?.unchanged ?? []), ...linted]);
    const files = (await history?.keepNewFindings(linted)) ?? linted;
    this.compareFiles(READS_OF_OTHER_GROUPS, files);
    this.announce(
      await checkAgainstServers(files, connections, context.environment.clock, listener),
    );

    for (const { source, review } of linted) this.addCoverage(source, review.coverage);
    const othersWithFindings = files
      .slice(linted.length)
      .filter(({ findings }) => findings.length > 0);
    return {
      files,
      fileCount: linted.length + othersWithFindings.length,
      coverage: this.coverage,
      uncheckedRules: this.uncheckedRules,
      unread: this.unread.search(request.verbose ? "full" : "quick", history?.changes),
      notRun: this.notRun,
      editionAdvice: this.hint.advice,
      changes: history?.summary,
    };
  }

  /** Loads only the parts that the request needs. Returns the names of all checks that exist. */
  private async prepare(): Promise<readonly string[]> {
    const { context, request } = this;
    const changes = await findChanges(context, request);
    const states = new RuleStates();
    const { policies, checkNames, inputs } = await loadPolicies(context, request, states);
    this.policies = policies;
    if (asksServers(request))
      this.connections = await (await import("./servers.js")).connect(context, request, policies);
    if (changes) {
      const { History } = await import("./history.js");
      const { ContextReader } = await import("./context-reader.js");
      const { snapshot } = context;
      const reader = new ContextReader(snapshot, this.setupFor, this.listener);
      this.history = new History(snapshot.files, changes, states, request.paths, reader);
      await this.history.load();
    } else if (context.cache) {
      const { CachedReviews } = await import("./cached-reviews.js");
      const { enable, disable, enableRule, disableRule, requireOwner, watch } = request;
      const flags = [enable, disable, enableRule, disableRule, requireOwner, watch];
      this.cached = new CachedReviews(context.cache, [flags, asksServers(request), inputs]);
    }
    return checkNames;
  }

  private readonly setupFor = ({ path, options, checks: levels }: Source): Setup => {
    const { edition, dialect } = options;
    const { enable: enabled = [], disable: disabled = [], changed } = this.request;
    const choices = { edition, dialect, levels, enabled, disabled, comparesWithBase: changed };
    const isHelmTemplate = isRenderedByHelm(this.context.snapshot.files, path);
    return setUp(this.policies, { ...choices, isHelmTemplate }, this.context.environment.clock);
  };

  private async lintFile(source: Source): Promise<void> {
    const { request, listener } = this;
    if (listener.mayContinue && !(await listener.mayContinue())) return;
    const setup = this.setupFor(source);
    const { notRun } = setup;
    this.announce(
      this.connections ? notRun : notRunOffline(notRun, request.enable ?? [], source.server),
    );
    const path = pathToLint(source, setup);
    const fixed = request.fix || request.diff ? await this.fix(source, path, setup) : source;
    if (path === undefined) {
      this.unread.addLeftOut(
        source.path,
        source.text,
        whyPolicyLeavesOut(source, setup) ?? EXCLUDED,
      );
      return;
    }
    const reviewed =
      this.cached?.review(fixed, path, setup, listener.onCheck) ??
      review(fixed.text, path, setup, listener.onCheck);
    this.linted.push(lintedFile(fixed, path, setup, reviewed));
  }

  /** Hands the fixed text to the listener, and returns the version of the source that is to be linted. */
  private async fix(source: Source, path: string | undefined, setup: Setup): Promise<Source> {
    const { fixText } = await import("../../lint/fix.js");
    const fixSetup = this.history?.onlyChangedRules(setup) ?? setup;
    const mayFix = path !== undefined && !source.findNearbyObstacle();
    const wanted = mayFix ? fixText(source.text, path, fixSetup, source.options) : undefined;
    const isChanged = (wanted?.texts.get(path ?? "") ?? source.text) !== source.text;
    const fixed = isChanged && source.findObstacle() ? undefined : wanted;
    const text = fixed?.texts.get(path ?? "") ?? source.text;
    await this.listener.onFixed?.(source, text, locate(text, fixed?.errors ?? []));
    return this.request.diff ? source : { ...source, text };
  }

  private compareFiles(pass: Pass, files: readonly LintedFile[]): void {
    if (this.cached) this.cached.runPass(pass, files);
    else runPass(pass, files);
  }

  /** Which checks cannot run depends on each file's options, so repeated lines are dropped. */
  private announce(items: readonly NotRun[]): void {
    for (const line of describeNotRun(items).filter((each) => !this.notRun.includes(each))) {
      this.notRun.push(line);
      this.listener.onNote?.(line);
    }
  }

  private readonly countUnreadTemplate = (source: Source): void => {
    const coverage = new Coverage();
    coverage.addUnread("template", countRulesIn(source.text));
    this.addCoverage(source, coverage);
  };

  private addCoverage(source: Source, coverage: Coverage): void {
    this.coverage.addAll(coverage);
    const { path, text } = source;
    for (const [reason, count] of coverage.unchecked)
      this.uncheckedRules.push({ path, count, reason });
    if (coverage.unchecked.size > 0) this.hint.consider(source, coverage.checked);
    else if (coverage.checked === 0) this.unread.addWithoutRules(path, text);
  }
}
