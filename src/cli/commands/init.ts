import { LATEST_EDITION } from "../../editions.js";
import { readSource } from "../../io/read.js";
import { createFile, replaceText } from "../../io/write.js";
import { CONFIG_NAME, Configs } from "../../project/config/config.js";
import { setEdition } from "../../project/config/set-edition.js";
import type { FormatArguments } from "../flags/format.js";
import { Reporter } from "../reporter.js";
import { EXIT, UsageError, type Terminal } from "../terminal.js";

/** `rulefmt --init`. */
export function init(args: FormatArguments, terminal: Terminal): number {
  const { paths, options, write, check, listDifferent, diff, changed, base } = args;
  if (
    paths.length > 0 ||
    Object.keys(options).length > 0 ||
    write ||
    check ||
    listDifferent ||
    diff ||
    changed ||
    base !== undefined
  )
    throw new UsageError(`--init stands alone: it only sets the edition in ./${CONFIG_NAME}`);

  const reporter = new Reporter(terminal, true);
  const setting = `edition: ${LATEST_EDITION}`;
  // This throws for a configuration with an error, which is then left as it is.
  const nearest = new Configs().forFile(CONFIG_NAME).path;
  if (nearest === CONFIG_NAME) {
    const file = readSource(CONFIG_NAME);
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
