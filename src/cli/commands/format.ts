import { countRulesIn } from "../../rules/count.js";
import type { Cache } from "../cache/cache.js";
import { findChanges, withDefaultPath } from "../changed.js";
import { Delivery } from "../deliver.js";
import { EditionHint } from "../../project/edition-hint.js";
import type { FormatArguments } from "../flags/format.js";
import { formatterFor, leftAmong } from "../../project/format.js";
import { Reporter } from "../reporter.js";
import { RuleSummary } from "../../reports/format-summary.js";
import { forEachSource, type Source } from "../../project/sources.js";
import { EXIT, type Terminal } from "../terminal.js";

const UNREAD_TEMPLATE = "left alone: this is a template, which edition 1 does not read";

export async function run(
  given: FormatArguments,
  terminal: Terminal,
  cache?: Cache,
): Promise<number> {
  if (given.init) return (await import("./init.js")).init(given, terminal);
  const args = withDefaultPath(given);
  const changes = await findChanges(args);
  const reporter = new Reporter(terminal, args.verbose);
  const delivery = new Delivery(args, terminal, { would: "would reformat", did: "reformatted" });
  const summary = new RuleSummary();
  const hint = new EditionHint();
  const formatSource = formatterFor(args, cache);

  const format = async (source: Source): Promise<void> => {
    const { path, text } = source;
    if (source.isExcluded) {
      await delivery.deliver(source, text);
      return;
    }
    const { newText = text, diagnostics, results, readableRules } = formatSource(source);
    const left = leftAmong(results);
    reporter.diagnostics(path, text, diagnostics);
    await delivery.deliver(source, newText, {
      isLeftAlone: left.length > 0 && left.length === results.length,
    });
    summary.add(results);
    if (readableRules !== undefined) hint.consider(source, readableRules);
  };

  const onUnreadTemplate = (source: Source): void => {
    if (args.verbose) reporter.note(UNREAD_TEMPLATE, source.path);
    summary.addLeft("template", countRulesIn(source.text));
    hint.consider(source, 0);
  };

  const selection = {
    readsExcluded: delivery.onlyPrints,
    onUnreadTemplate,
    only: changes?.includes,
  };
  await forEachSource(args, terminal, reporter, format, selection);
  const files = delivery.summary;
  const rules = summary.lines(args.write);
  if (rules.length === 0 && reporter.errors === 0)
    rules.push(changes ? `no rules in what changed since ${changes.base.name}` : "no rules found");
  reporter.finish(files && [...rules, ...hint.lines, files].join("\n"));
  if (reporter.errors > 0) return EXIT.failed;
  return delivery.foundChanges ? EXIT.found : EXIT.done;
}
