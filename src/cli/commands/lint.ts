import { RuleStates } from "../../lint/changes/rule-states.js";
import { notRunOffline } from "../../lint/live/offline.js";
import { SYSTEM_CLOCK } from "../../io/clock.js";
import { review } from "../../lint/linter.js";
import { describeNotRun, type NotRun } from "../../lint/not-run.js";
import { hasOwner } from "../../policies/pint/owners.js";
import { setUp, type Setup } from "../../lint/setup.js";
import { mayHoldBrokenRules } from "../../containers/recognise.js";
import { locate } from "../../text/diagnostic.js";
import { findChanges, withDefaultPath } from "../changed.js";
import { Delivery } from "../deliver.js";
import { checkWatchFlags, type LintArguments } from "../flags/lint.js";
import { checkNamesFor } from "../lint/check-names.js";
import { entriesOf } from "../../project/lint/report.js";
import {
  addDuplicates,
  lintedFile,
  policyPath,
  type LintedFile,
} from "../../project/lint/linted-file.js";
import { checkAgainstServers, reachOut } from "../../project/lint/live.js";
import { checkOtherGroups } from "../../project/lint/compare-files.js";
import { readPolicies } from "../../project/lint/policies.js";
import type { SetupFor } from "../../project/lint/context-reader.js";
import { Tally } from "../../reports/lint-summary.js";
import type { Watcher } from "../lint/watcher.js";
import { Reporter } from "../reporter.js";
import { REPORTS } from "../../reports/index.js";
import { entriesOfFailure, type Entry } from "../../reports/shared.js";
import { forEachSource, readsStandardInput, type Source } from "../../project/sources.js";
import { EXIT, Terminal, UsageError } from "../terminal.js";

export async function run(args: LintArguments, terminal: Terminal): Promise<number> {
  checkWatchFlags(args);
  if (!args.watch) return lintOnce(args, terminal, {});
  const { watch } = await import("../../watch/watch.js");
  return watch(args, terminal, (transcript, watcher) => lintOnce(args, transcript, { watcher }));
}

async function lintOnce(
  given: LintArguments,
  terminal: Terminal,
  { watcher }: { watcher?: Watcher },
): Promise<number> {
  const args = withDefaultPath(given);
  const render = await REPORTS[args.reporter]?.();
  const printsFixes = args.diff || (args.fix && readsStandardInput(args));
  if (render && printsFixes)
    throw new UsageError(`the fixes and the ${args.reporter} report cannot share standard output`);

  const reporter = new Reporter(terminal, true);
  const changes = await findChanges(args);
  const states = new RuleStates();
  const policies = await readPolicies(args, states);
  if (args.requireOwner) policies.push({ checks: [hasOwner], notRun: [] });
  const checkNames = checkNamesFor(args, policies);
  const connections = await reachOut(args, policies, watcher);
  const notRun: string[] = [];
  // What is not run can depend on a file's options. Each line is printed once.
  const announce = (items: readonly NotRun[]): void => {
    for (const line of describeNotRun(items).filter((each) => !notRun.includes(each))) {
      notRun.push(line);
      reporter.note(line);
    }
  };

  const delivery = new Delivery(
    { paths: args.paths, diff: args.diff, write: args.fix && !printsFixes },
    terminal,
    { would: "would fix", did: "fixed" },
  );
  const setupFor: SetupFor = ({ options: { edition, dialect }, checks: levels }) => {
    const { enable: enabled, disable: disabled, changed: comparesWithBase } = args;
    return setUp(
      policies,
      { edition, dialect, levels, enabled, disabled, comparesWithBase },
      SYSTEM_CLOCK,
    );
  };
  const history =
    changes &&
    new (await import("../../project/lint/history.js")).History(
      changes,
      states,
      args,
      terminal,
      setupFor,
    );
  await history?.load();

  const fix = async (source: Source, path: string | undefined, setup: Setup): Promise<string> => {
    const { fixText } = await import("../../lint/fix.js");
    const { text, errors } =
      path === undefined || source.findObstacle()
        ? { text: source.text, errors: [] }
        : fixText(source.text, path, history?.forFixes(setup) ?? setup, source.options);
    reporter.diagnostics(source.path, text, locate(text, errors));
    await delivery.deliver(source, text);
    return args.diff ? source.text : text;
  };

  const tally = new Tally(args);
  const linted: LintedFile[] = [];
  const lint = async (source: Source): Promise<void> => {
    if (watcher && !(await watcher.pause())) return;
    const setup = setupFor(source);
    announce(connections ? setup.notRun : notRunOffline(setup.notRun, args.enable, source.server));
    const path = policyPath(source, setup);
    const text = args.fix || args.diff ? await fix(source, path, setup) : source.text;
    if (path === undefined) return;
    const fixed = { ...source, text };
    const reviewed = review(text, path, setup, watcher?.onCheck);
    linted.push(lintedFile(fixed, path, setup, reviewed));
  };
  const selection = {
    isWanted: mayHoldBrokenRules,
    checkNames,
    onUnreadTemplate: tally.addUnreadTemplate,
    only: changes?.includes,
  };
  const paths = connections?.ruleFiles ?? args.paths;
  await forEachSource({ ...args, paths }, terminal, reporter, lint, selection);
  if (linted.length === 0) announce(policies.flatMap((policy) => policy.notRun));
  addDuplicates([...(history?.unchanged ?? []), ...linted]);
  const files = (await history?.complete(linted)) ?? linted;
  checkOtherGroups(files);
  announce(await checkAgainstServers(files, connections, { terminal, reporter, watcher }));
  watcher?.onResult(files, reporter.fileErrors);

  for (const file of linted) tally.addCoverage(file.source, file.review.coverage);
  const entries = files.flatMap((file): Entry[] => {
    const { path, text, options } = file.source;
    const shown = tally.add(entriesOf(file, !!render || args.comment), options.edition);
    const withCodes = shown.map((entry) => ({
      ...entry,
      message: `${entry.message} [${entry.code}]`,
    }));
    if (!render) reporter.diagnostics(path, text, withCodes);
    return shown;
  });
  const report = {
    files: files.map(({ source }) => source.path),
    entries: [...entries, ...[...reporter.fileErrors].flatMap(entriesOfFailure)],
    notRun,
  };
  if (render) terminal.result(render(report));

  const hasErrors = reporter.errors > 0;
  if (args.comment)
    await (await import("../../review/post.js")).postComments(report, args, reporter);
  const counted = files.filter(
    ({ findings }, index) => index < linted.length || findings.length > 0,
  );
  const summary = [tally.summary(counted.length), history?.summary, delivery.changes];
  reporter.finish(summary.filter(Boolean).join("; "));

  if (hasErrors) return EXIT.failed;
  if (delivery.foundChanges || tally.fails) return EXIT.found;
  // An error of `--comment` must not hide the exit code of the findings.
  return reporter.errors > 0 ? EXIT.failed : EXIT.done;
}
