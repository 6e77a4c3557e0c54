import { tryFormat } from "../../format/format-promql.js";
import { readStandardInput } from "../../io/standard-input.js";
import { UsageError } from "../../project/errors.js";
import { STANDARD_INPUT_NAME } from "../../project/snapshot.js";
import { locate, SourceError } from "../../text/diagnostic.js";
import type { Run } from "../flags/flag.js";
import type { ExprArguments } from "../flags/expr.js";
import { Reporter } from "../reporter.js";
import { EXIT } from "../terminal.js";

export const run: Run<ExprArguments> = async (args, terminal, project) => {
  if (args.paths.length > 1) throw new UsageError("expr takes one query; put it in quotes");
  const isPiped = args.paths.length === 0 || args.paths[0] === "-";
  const name = isPiped ? (args.stdinFilepath ?? STANDARD_INPUT_NAME) : "<query>";
  const options = project.snapshot().optionsFor(name);
  const source = isPiped ? (await readStandardInput(name)).text : (args.paths[0] ?? "");

  const result = tryFormat(source, options);
  const findings = result instanceof SourceError ? [result.toFinding()] : result.warnings;
  new Reporter(terminal, true).diagnostics(name, source, locate(source, findings));
  if (result instanceof SourceError) return EXIT.failed;
  terminal.result(`${result.text}\n`);
  return EXIT.done;
};
