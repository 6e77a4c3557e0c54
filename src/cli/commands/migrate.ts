import { exists } from "../../io/disk.js";
import { FileError } from "../../io/file-error.js";
import { readSource } from "../../io/read.js";
import { legacyRulesStart } from "../../languages/legacy/recognise.js";
import { migrateRuleFile, type MigrateOptions } from "../../migrate/migrate.js";
import { NEEDS_PERSON } from "../../migrate/old-language.js";
import { isQueryPath } from "../../containers/recognise.js";
import { Delivery } from "../deliver.js";
import type { MigrateArguments } from "../flags/migrate.js";
import { Reporter } from "../reporter.js";
import { forEachSource, STANDARD_INPUT_NAME, type Source } from "../../project/sources.js";
import { EXIT, type Terminal } from "../terminal.js";

export async function run(args: MigrateArguments, terminal: Terminal): Promise<number> {
  const reporter = new Reporter(terminal, true);
  const delivery = new Delivery(args, terminal, { would: "would migrate", did: "migrated" });
  const target = args.target === "2" ? 2 : 3;
  let rulesForPeople = 0;

  const migrate = async (source: Source): Promise<void> => {
    const { path } = source;
    const filepath = path === STANDARD_INPUT_NAME ? undefined : path;
    const options: MigrateOptions = { ...source.options, filepath, target, lenient: args.lenient };
    const obstacle = isLegacyFile(source) ? undefined : source.findObstacle();
    if (obstacle) reporter.note(`left alone: ${obstacle.why}`, path);
    const { text, diagnostics } =
      source.isExcluded || obstacle
        ? { text: source.text, diagnostics: [] }
        : migrateRuleFile(source.text, options);

    const newPath = text !== source.text && isLegacyFile(source) ? `${path}.yml` : undefined;
    if (newPath !== undefined && !delivery.onlyPrints && exists(newPath)) {
      if (readSource(newPath).text === text) {
        delivery.skip();
        return;
      }
      if (args.write)
        throw new FileError(newPath, "refusing to replace this file, which has different content");
    }
    reporter.diagnostics(path, source.text, diagnostics);
    rulesForPeople += diagnostics.filter(({ code }) => code === NEEDS_PERSON).length;
    await delivery.deliver(source, text, { newPath });
  };

  await forEachSource(args, terminal, reporter, migrate, { readsExcluded: delivery.onlyPrints });
  reporter.finish(delivery.summary);
  if (reporter.errors > 0) return EXIT.failed;
  return delivery.foundChanges || rulesForPeople > 0 ? EXIT.found : EXIT.done;
}

const isLegacyFile = ({ path, text, isStandardInput }: Source): boolean =>
  !isStandardInput && !isQueryPath(path) && legacyRulesStart(text) !== undefined;
