import test from "ava";
import { formatWithCursor } from "prettier";
import { withPlugin } from "../support/prettier.js";
import { ruleFile } from "../support/rules.js";

/** Formats a text in which "§" marks the cursor, and returns the result with "§" at the new cursor. */
async function formatAtMark(marked, options) {
  const cursorOffset = marked.indexOf("§");
  const result = await formatWithCursor(
    marked.replace("§", ""),
    withPlugin({ cursorOffset, ...options }),
  );
  return `${result.formatted.slice(0, result.cursorOffset)}§${result.formatted.slice(result.cursorOffset)}`;
}

const QUERY = 'SUM(rate(alpha{beta="gamma"}[5m]))BY(delta)/epsilon';
const SOURCES = {
  "a.yml":
    ruleFile(`'${QUERY}'   # zeta`, "for:    theta").replace("name:", "name:  ") +
    "      - {record: iota, expr: kappa}\n",
  "a.promql": `${QUERY} # zeta\n`,
};

for (const [filepath, source] of Object.entries(SOURCES)) {
  for (const [endOfLine, promqlEdition] of [
    ["lf", 1],
    ["crlf", 1],
    ["lf", 2],
  ]) {
    const options = { filepath, endOfLine, promqlEdition, promqlWidth: 20 };
    test(`the cursor stays in its word in ${filepath} with ${endOfLine} in edition ${promqlEdition}`, async (t) => {
      for (const { 0: word, index } of source.matchAll(/\b[a-z]{4,}\b/g)) {
        for (const at of [0, 2, word.length]) {
          const marked = `${source.slice(0, index + at)}§${source.slice(index + at)}`;
          const output = await formatAtMark(marked, options);
          t.true(output.includes(`${word.slice(0, at)}§${word.slice(at)}`), output);
        }
      }
    });
  }

  test(`the cursor stays at either end of ${filepath}`, async (t) => {
    t.regex(await formatAtMark(`§${source}`, { filepath }), /^§/);
    t.regex(await formatAtMark(`${source}§`, { filepath }), /\n§$/);
  });
}

test("the cursor stays in a file that comes back unchanged", async (t) => {
  t.is(await formatAtMark("ALERT A§  IF a", { filepath: "a.rules" }), "ALERT A§  IF a");
});
