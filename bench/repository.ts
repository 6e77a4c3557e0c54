// Times the search for unread files with queries, in a large repository that holds few rules.
import { rulefmt } from "./commands.js";
import { describeFiles, untidyFolder, type Files } from "./folders.js";
import { ruleFiles } from "./generate.js";
import { measureInTurn } from "./measure.js";
import { printHeading, printRow, ratioOf, time, times } from "./table.js";

const FILES = 10_000;
const FILES_PER_FOLDER = 10;
const RULE_FILES = 50;
const LIMIT = 1.1;

const repeated = (text: string): string => text.repeat(Math.ceil(4000 / text.length));
const GO = repeated("func total(items []Item) int {\n\treturn sum(items[0].Prices) + fee\n}\n\n");

/** Each entry is an extension and a text without queries. Go is listed thrice to be the commonest. */
const ORDINARY_FILES = [
  ["go", GO],
  ["go", GO],
  ["go", GO],
  ["ts", repeated("export const load = (query: string) => fetch(`/items?q=${query}`);\n")],
  ["py", repeated("def largest(rows):\n    return max(row[0] for row in rows)\n\n")],
  ["json", `[${repeated('{ "name": "kiln", "sizes": [1, 2, 3] },\n')}{}]`],
  ["tf", repeated('resource "null_resource" "kiln" {\n  count = 2\n}\n')],
  ["md", repeated("The kiln is fired twice a week.\n")],
  ["yaml", repeated("- name: kiln\n  image: kiln:1.2\n  ports: [8080]\n")],
] as const;

function repositoryFiles(): Files {
  const dashboard = '{ "targets": [{ "expr": "rate(kiln_firings_total[5m])", "refId": "A" }] }';
  const withQueries: Files = [...ruleFiles(RULE_FILES, 10), ["dashboards/kiln.json", dashboard]];
  const others = Array.from({ length: FILES - withQueries.length }, (_, index) => {
    const [extension, text] = ORDINARY_FILES[index % ORDINARY_FILES.length] ?? ORDINARY_FILES[0];
    const folder = Math.floor(index / FILES_PER_FOLDER);
    return [`services/${folder % 30}/${folder}/file-${index}.${extension}`, text] as const;
  });
  return [...withQueries, ...others];
}

/** `--list-different` prints no summary, so it does the work of `--check` without the search. */
export function measureSearchForUnreadFiles(scratch: string, rounds: number): void {
  const files = repositoryFiles();
  const folder = untidyFolder(scratch, files);
  const commands = [["--list-different"], ["--check"], ["--check", "--verbose"]].map((args) =>
    rulefmt(folder, ...args),
  );
  const [without, quick, full] = measureInTurn(commands, rounds);
  const ratioTo = (other: typeof quick): string =>
    times(ratioOf(other?.milliseconds, without?.milliseconds));
  printHeading(`A repository of ${describeFiles(files)}`, "rulefmt", "ratio", "limit");
  printRow("  --list-different, with no search", time(without));
  printRow("  --check", time(quick), ratioTo(quick), times(LIMIT));
  printRow("  --check --verbose", time(full), ratioTo(full));
}
