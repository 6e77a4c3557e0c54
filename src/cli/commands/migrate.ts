import { FileError } from "../../project/errors.js";
import { needsPerson, type MigrateListener } from "../../project/migrate.js";
import { Delivery } from "../deliver.js";
import type { Run } from "../flags/flag.js";
import type { MigrateArguments } from "../flags/migrate.js";
import { Reporter } from "../reporter.js";
import { listenerFor, selectionOf } from "../selection.js";
import { EXIT } from "../terminal.js";

const DIFFERENT_CONTENT = "refusing to replace this file, which has different content";

export const run: Run<MigrateArguments> = async (args, terminal, project) => {
  const request = { ...args, ...selectionOf(args), target: args.target === "2" ? 2 : 3 } as const;
  const reporter = new Reporter(terminal, true);
  const delivery = new Delivery(request, terminal, { would: "would migrate", did: "migrated" });
  const { files } = project.snapshot();
  let rulesForPeople = 0;

  const listener: MigrateListener = {
    ...listenerFor(project, terminal, reporter),
    async onMigrated(source, { text, diagnostics, obstacle, newPath }) {
      if (obstacle) reporter.note(`left alone: ${obstacle.why}`, source.path);
      if (newPath !== undefined && !delivery.onlyPrints && files.exists(newPath)) {
        if (files.read(newPath).text === text) {
          delivery.skip();
          return;
        }
        if (args.write) throw new FileError(newPath, DIFFERENT_CONTENT);
      }
      reporter.diagnostics(source.path, source.text, diagnostics);
      rulesForPeople += diagnostics.filter(needsPerson).length;
      await delivery.deliver(source, text, { newPath });
    },
  };
  await project.migrate({ ...request, readsExcluded: delivery.onlyPrints }, listener);

  reporter.finish(delivery.summary);
  if (reporter.errors > 0) return EXIT.failed;
  return delivery.foundChanges || rulesForPeople > 0 ? EXIT.found : EXIT.done;
};
