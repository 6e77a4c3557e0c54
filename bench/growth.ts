// Measures how time and memory grow with the size of the input.
import { rulefmt } from "./commands.js";
import { untidyFolder, type Files } from "./folders.js";
import { chartOf, fileWithLongExpression, ruleFiles, sloFile } from "./generate.js";
import { measureInTurn } from "./measure.js";
import { memory, printHeading, printRow, ratioOf, time, times } from "./table.js";

const SHAPES: Readonly<Record<string, (rules: number) => Files>> = {
  "in one file": (rules) => ruleFiles(1, rules),
  "20 to a file": (rules) => ruleFiles(rules / 20, 20),
  "that read each other": (rules) => [["slos.yml", sloFile(rules)]],
  "in one template": (rules) => chartOf(ruleFiles(1, rules)),
  "20 to a template": (rules) => chartOf(ruleFiles(rules / 20, 20)),
};

export function measureGrowth(scratch: string, rounds: number): void {
  const printGrowth = (name: string, sizes: readonly Files[], command: string): void => {
    const commands = sizes.map((files) => rulefmt(untidyFolder(scratch, files), command));
    const [small, large] = measureInTurn(commands, rounds);
    printRow(
      `  ${command}, ${name}`,
      time(small),
      time(large),
      times(ratioOf(large?.milliseconds, small?.milliseconds)),
      memory(small?.mebibytes),
      memory(large?.mebibytes),
      times(ratioOf(large?.mebibytes, small?.mebibytes)),
    );
  };

  const rules = ["2,000", "20,000", "growth"];
  printHeading("Distinct rules, before formatting", ...rules, ...rules);
  for (const command of ["--check", "lint"])
    for (const [name, make] of Object.entries(SHAPES))
      printGrowth(name, [make(2000), make(20_000)], command);

  const lengths = ["64 KiB", "255 KiB", "growth"];
  printHeading("One expression", ...lengths, ...lengths);
  const files = [64, 255].map((size): Files => [["rules.yml", fileWithLongExpression(size)]]);
  printGrowth("before formatting", files, "--check");
}
