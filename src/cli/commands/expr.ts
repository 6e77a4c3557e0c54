import { tryFormat } from "../../format/format-promql.js";
import { readStandardInput } from "../../io/read.js";
import { resolveOptions } from "../../options.js";
import { locate, SourceError } from "../../text/diagnostic.js";
import { Configs } from "../../project/config/config.js";
import type { ExprArguments } from "../flags/expr.js";
import { Reporter } from "../reporter.js";
import { readsStandardInput, STANDARD_INPUT_NAME } from "../../project/sources.js";
import { EXIT, UsageError, type Terminal } from "../terminal.js";

export async function run(args: ExprArguments, terminal: Terminal): Promise<number> {
  if (args.paths.length > 1) throw new UsageError("expr takes one query; put it in quotes");
  const isPiped = readsStandardInput(args);
  const name = isPiped ? (args.stdinFilepath ?? STANDARD_INPUT_NAME) : "<query>";
  const options = resolveOptions(
    new Configs().forFile(name).settingsFor(name).options,
    args.options,
  );
  const source = isPiped ? (await readStandardInput(name)).text : (args.paths[0] ?? "");

  const result = tryFormat(source, options);
  const findings = result instanceof SourceError ? [result.toFinding()] : result.warnings;
  new Reporter(terminal, true).diagnostics(name, source, locate(source, findings));
  if (result instanceof SourceError) return EXIT.failed;
  terminal.result(`${result.text}\n`);
  return EXIT.done;
}
