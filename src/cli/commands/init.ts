import { LATEST_EDITION } from "../../editions.js";
import { createFile, replaceText } from "../../io/write.js";
import { CONFIG_NAME } from "../../project/config/config.js";
import { setEdition } from "../../project/config/set-edition.js";
import { UsageError } from "../../project/errors.js";
import type { Project } from "../../project/project.js";
import type { FormatArguments } from "../flags/format.js";
import { Reporter } from "../reporter.js";
import { EXIT, type Terminal } from "../terminal.js";

/** Runs `rulefmt --init`, which sets the latest edition in `./.rulefmt.yml`. */
export function init(args: FormatArguments, terminal: Terminal, project: Project): number {
  const { paths, options, write, check, listDifferent, diff, changed, base } = args;
  const hasOtherFlag = write || check || listDifferent || diff || changed || base !== undefined;
  if (paths.length > 0 || Object.keys(options).length > 0 || hasOtherFlag)
    throw new UsageError(`--init stands alone: it only sets the edition in ./${CONFIG_NAME}`);

  const reporter = new Reporter(terminal, true);
  const setting = `edition: ${LATEST_EDITION}`;
  const { files, configs } = project.snapshot();
  // This throws for a configuration with an error, which is then left as it is.
  const nearest = configs.pathFor(CONFIG_NAME);
  if (nearest === CONFIG_NAME) {
    const file = files.read(CONFIG_NAME);
    const text = setEdition(file.text, LATEST_EDITION);
    if (text !== file.text) replaceText(file, text);
    reporter.finish(`${CONFIG_NAME} ${text === file.text ? "already has" : "now has"} ${setting}`);
  } else {
    createFile({ path: CONFIG_NAME, text: `${setting}\n`, encoding: "UTF-8" });
    if (nearest) reporter.note(`${nearest} no longer applies in this folder; copy what you need`);
    reporter.finish(`created ${CONFIG_NAME} with ${setting}`);
  }
  return EXIT.done;
}
