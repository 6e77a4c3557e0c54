import { UsageError } from "../../project/errors.js";
import { entriesOf, entriesOfFailure, type Entry } from "../../project/lint/report.js";
import type { LintListener, LintResult } from "../../project/lint/request.js";
import type { Project } from "../../project/project.js";
import { REPORTS } from "../../reports/index.js";
import { LintSummary } from "../../reports/lint-summary.js";
import { describeUnread } from "../../reports/unread-summary.js";
import { count } from "../../text/words.js";
import { Delivery } from "../deliver.js";
import type { Run } from "../flags/flag.js";
import type { LintArguments } from "../flags/lint.js";
import { Reporter } from "../reporter.js";
import { listenerFor, selectionOf } from "../selection.js";
import { EXIT, type Terminal } from "../terminal.js";

export const run: Run<LintArguments> = async (args, terminal, project) =>
  (await lintAndPrint(args, terminal, project)).exitCode;

/** Runs lint once. `--watch` calls this for each round, with callbacks that feed its metrics. */
export async function lintAndPrint(
  args: LintArguments,
  terminal: Terminal,
  project: Project,
  callbacks: Partial<LintListener> = {},
): Promise<{ exitCode: number; result: LintResult; reporter: Reporter }> {
  const request = { ...args, ...selectionOf(args) };
  const render = await REPORTS[args.reporter]?.();
  const printsFixes = args.diff || (args.fix && request.standardInput !== undefined);
  if (render && printsFixes)
    throw new UsageError(`the fixes and the ${args.reporter} report cannot share standard output`);

  const reporter = new Reporter(terminal, true);
  const wishes = { diff: args.diff, write: args.fix && !printsFixes };
  const delivery = new Delivery(wishes, terminal, { would: "would fix", did: "fixed" });
  const result = await project.lint(request, {
    ...listenerFor(project, terminal, reporter),
    ...callbacks,
    onNote: reporter.note,
    async onFixed(source, text, errors) {
      reporter.diagnostics(source.path, text, errors);
      await delivery.deliver(source, text);
    },
  });

  const summary = new LintSummary(args, result);
  const entries = result.files.flatMap((file): Entry[] => {
    const { path, text, options } = file.source;
    const shown = summary.add(entriesOf(file, !!render || args.comment), options.edition);
    const withCodes = shown.map((entry) => ({
      ...entry,
      message: `${entry.message} [${entry.code}]`,
    }));
    if (!render) reporter.diagnostics(path, text, withCodes);
    return shown;
  });
  const hasErrors = reporter.errors > 0;
  const report = {
    files: project.snapshot().files,
    paths: result.files.map(({ source }) => source.path),
    entries: [...entries, ...[...reporter.fileErrors].flatMap(entriesOfFailure)],
    notRun: result.notRun,
    coverage: result.coverage,
    uncheckedRules: result.uncheckedRules,
    unread: result.unread,
    hasErrors,
  };
  if (render) terminal.result(render(report));
  if (args.verbose) listNotChecked(result, reporter);

  if (args.comment)
    await (await import("../../review/post.js")).postComments(report, request, reporter);
  reporter.finish([summary.text, delivery.changes].filter(Boolean).join("; "));

  // An error of `--comment` alone must not hide the exit code of the findings.
  const isFound = !hasErrors && (delivery.foundChanges || summary.fails);
  const otherwise = reporter.errors > 0 ? EXIT.failed : EXIT.done;
  return { exitCode: isFound ? EXIT.found : otherwise, result, reporter };
}

function listNotChecked({ uncheckedRules, unread }: LintResult, reporter: Reporter): void {
  for (const { path, count: rules, reason } of uncheckedRules)
    reporter.note(`not checked: ${count(rules, "rule")} ${reason}`, path);
  for (const file of unread.files) reporter.note(describeUnread(file), file.path);
}
