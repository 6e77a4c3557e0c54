import { basename } from "node:path";
import type { Repository } from "../repository.js";
import type { RuleData } from "../rule-data.js";
import { textOf } from "../value.js";
import type { Call } from "./call.js";
import { Chart } from "./chart.js";
import type { HelmValue } from "./model.js";
import { patternOf } from "./text.js";
import { ABSENT, collectionOf, fromData, UNKNOWN } from "./values.js";

// helmfile runs each `.gotmpl` file with Helm's functions, and with an environment's values as
// `.Values`. Such a file is therefore analysed as a chart of one template.

export const isHelmfileTemplate = (path: string): boolean => path.endsWith(".gotmpl");

export function helmfileTemplatesIn(repository: Repository): Chart[] {
  return repository
    .paths()
    .filter(isHelmfileTemplate)
    .map((path) => {
      const read = (): string => repository.read(path) ?? "";
      const files = [{ name: "templates/helmfile.yaml", path, read }];
      return new Chart(path, () => ({ files, subcharts: () => [] }));
    });
}

/** Lists the other names under which helmfile offers `.Values`. */
export const helmfileNamesOf = (values: HelmValue): [string, HelmValue][] => [
  ["StateValues", values],
  [
    "Environment",
    collectionOf([
      ["Values", values],
      ["Name", UNKNOWN],
    ]),
  ],
];

/** Models helmfile's `readFile`. Its folder depends on the caller, so only the ends of the paths are compared. */
export function readFile({ args: [path = ABSENT], print }: Call, rules: RuleData): HelmValue {
  const pattern = patternOf(print(path));
  const isRuleFile =
    new RegExp(`(?:${pattern})$`).test(rules.path) ||
    pattern.replaceAll("\\", "").includes(`/${basename(rules.path)}`);
  return isRuleFile ? fromData(textOf(rules.root)) : UNKNOWN;
}
