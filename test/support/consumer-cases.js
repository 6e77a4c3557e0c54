import { yamlOf } from "./render-data.js";

/**
 * Formats a folder, and asserts that every case renders as before and that exactly the safe cases
 * were changed. A case's first file holds its rules, and `render` returns one result for each case.
 */
export function assertOnlySafeCasesChange(t, folder, cases, render) {
  const before = render();
  const { stderr } = folder.rulefmt("--edition", "2", "--verbose", "--write", ".");
  const after = render();
  for (const [index, { isSafe, files }] of cases.entries()) {
    const [[path, text]] = Object.entries(files);
    const notes = stderr.split("\n").filter((line) => line.startsWith(path));
    const message = yamlOf({ ...files, notes });
    t.truthy(before[index], message);
    t.deepEqual(after[index], before[index], message);
    t.is(folder.read(path) !== text, isSafe, message);
  }
}
