// Puts many charts into one repository, so that an unsafe chart is also shown not to stop the others.
import test from "ava";
import { LAYOUTS, SAFE_WRITERS, UNSAFE_WRITERS } from "../support/charts.js";
import { project } from "../support/cli.js";
import { testWith } from "../support/outside.js";
import { Random } from "../support/random.js";
import { meaningsOf, renderChart } from "../support/render.js";

function chartOf(number, layout, writer) {
  const name = `chart${number}x`;
  const title = `${layout}:\n${writer}`;
  return {
    name,
    title,
    writer,
    isSafe: SAFE_WRITERS.includes(writer),
    ...LAYOUTS[layout](name, writer),
  };
}

const repositoryOf = (charts) =>
  project(Object.assign({ ".git/HEAD": "" }, ...charts.map(({ files }) => files)));
const WRITERS = [...SAFE_WRITERS, ...UNSAFE_WRITERS];

for (const edition of ["1", "2"])
  test(`edition ${edition} formats the rules of exactly the safe charts`, (t) => {
    const charts = Object.keys(LAYOUTS)
      .flatMap((layout) => WRITERS.map((writer) => [layout, writer]))
      .map(([layout, writer], number) => chartOf(number, layout, writer));
    const folder = repositoryOf(charts);
    t.is(folder.rulefmt("--edition", edition, "--write", ".").status, 0);
    const wrong = charts.filter(({ files, ruleFile, isSafe }) => {
      return (folder.read(ruleFile) !== files[ruleFile]) !== isSafe;
    });
    t.deepEqual(
      wrong.map(({ title }) => title),
      [],
    );
  });

testWith("peers")("every chart renders the same rules after --write", (t) => {
  const random = new Random();
  const charts = WRITERS.map((writer, number) =>
    chartOf(number, random.pick(Object.keys(LAYOUTS)), writer),
  );
  const folder = repositoryOf(charts);
  const render = () =>
    meaningsOf(charts.map(({ name, flags = [] }) => renderChart(folder.path(name), ...flags)));
  const before = render();
  t.is(folder.rulefmt("--edition", "2", "--write", ".").status, 0);
  const after = render();
  for (const [index, { title }] of charts.entries()) {
    t.is(before[index][0].spec.groups[0].rules.length, 2, title);
    t.deepEqual(after[index], before[index], title);
  }
});
