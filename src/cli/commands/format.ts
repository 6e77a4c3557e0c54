import { FileError } from "../../project/errors.js";
import { leftAmong, type FormatListener } from "../../project/format.js";
import { FormatSummary } from "../../reports/format-summary.js";
import { adviceOnSearch, describeUnread, summariseUnread } from "../../reports/unread-summary.js";
import { Delivery } from "../deliver.js";
import type { Run } from "../flags/flag.js";
import type { FormatArguments } from "../flags/format.js";
import { adviceOnMistakenCommand } from "../mistaken-command.js";
import { Reporter } from "../reporter.js";
import { listenerFor, selectionOf } from "../selection.js";
import { EXIT } from "../terminal.js";

const UNREAD_TEMPLATE = "left alone: this is a template, which edition 1 does not read";

export const run: Run<FormatArguments> = async (args, terminal, project) => {
  if (args.init) return (await import("./init.js")).init(args, terminal, project);
  const request = { ...args, ...selectionOf(args) };
  const reporter = new Reporter(terminal, args.verbose);
  const delivery = new Delivery(request, terminal, { would: "would reformat", did: "reformatted" });
  const summary = new FormatSummary();

  const listener: FormatListener = {
    ...listenerFor(project, terminal, reporter),
    onError(error) {
      const { path, message } = error;
      const isUnknownFirstWord = path === args.paths[0] && !project.snapshot().files.exists(path);
      const advice = isUnknownFirstWord ? adviceOnMistakenCommand(path) : undefined;
      reporter.fileError(advice ? new FileError(path, `${message}; ${advice}`) : error);
    },
    async onFormatted(source, { newText = source.text, diagnostics, results }) {
      const isLeftAlone = results.length > 0 && leftAmong(results).length === results.length;
      reporter.diagnostics(source.path, source.text, diagnostics);
      await delivery.deliver(source, newText, { isLeftAlone });
      summary.add(results);
    },
    onUnreadTemplate(path, rules) {
      if (args.verbose) reporter.note(UNREAD_TEMPLATE, path);
      summary.addLeft("template", rules);
    },
  };
  // Text on standard output may be saved too, so only a mere report gets the quick verification.
  const verification = args.write || delivery.onlyPrints ? "full" : "quick";
  // Without a summary or `--verbose`, nothing would show the files that were not read.
  const usualSearch = delivery.summary === undefined ? undefined : "quick";
  const unreadSearch = args.verbose ? "full" : usualSearch;
  const { baseName, editionAdvice, unread } = await project.format(
    { ...request, readsExcluded: delivery.onlyPrints, verification, unreadSearch },
    listener,
  );

  if (args.verbose) for (const file of unread.files) reporter.note(describeUnread(file), file.path);
  const lines = summary.lines(args.write);
  const hasRules = lines.length > 0;
  if (!hasRules && reporter.errors === 0)
    lines.push(
      baseName === undefined ? "no rules found" : `no rules in what changed since ${baseName}`,
    );
  const notRead = summariseUnread(unread);
  if (notRead) lines.push(`${notRead.total}:`, ...notRead.reasons.map((reason) => `  ${reason}`));
  lines.push(...adviceOnSearch(unread, hasRules));
  if (editionAdvice) lines.push(editionAdvice);
  reporter.finish(delivery.summary && [...lines, delivery.summary].join("\n"));
  if (reporter.errors > 0) return EXIT.failed;
  return delivery.foundChanges ? EXIT.found : EXIT.done;
};
