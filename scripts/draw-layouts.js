// Samples long expressions from the corpus for a blind comparison of edition 2's layout with the
// author's.
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatPromQL } from "rulefmt";
import { globSync } from "tinyglobby";
import { isScalar, parseAllDocuments, visit } from "yaml";

const ITEMS = 100;
const MIN_LENGTH = 101;
const FILES = [
  "{rules,crd,embedded,tests,templated,legacy-pairs}/**/*.{yml,yaml,rules}",
  "other-dialects/VictoriaMetrics*/*.{yml,yaml}",
];

const INSTRUCTIONS = `# Which layout reads better?

Each item shows one PromQL expression from a Prometheus rule file in two layouts, A and B, in random order.
Say which you would rather read, review and maintain in your team's rule files. Judge each item by itself,
by reading it, and judge only the layout.

Answer with one line for each item: its number, \`A\` or \`B\` (\`=\` only if you have no preference), and a short
reason that names what is worse in the other. For example: \`7 B the other hides its threshold\`.
`;

const [corpus = "", seed, itemsFile, keyFile, ...earlierKeys] = process.argv.slice(2);
if (!itemsFile || !keyFile) {
  console.error(
    "Usage: node scripts/draw-layouts.js CORPUS SEED ITEMS.md KEY.json [EARLIER-KEY.json...]",
  );
  process.exit(2);
}

/** @param {string} text */
const hashOf = (text) => createHash("sha256").update(`${seed}\n${text}`).digest("hex");

/** @type {<Item>(items: Item[], nameOf: (item: Item) => string) => Item[]} */
const shuffle = (items, nameOf) =>
  items.toSorted((a, b) => hashOf(nameOf(a)).localeCompare(hashOf(nameOf(b))));

/**
 * Returns a scalar's lines as they appear in the file, even where YAML folds them into one line.
 * Returns undefined for a quoted scalar of several lines.
 * @param {string} text
 * @param {import("yaml").Scalar} scalar
 */
function asWritten(text, { type, value, range }) {
  const [first, ...rest] = text.slice(range?.[0], range?.[1]).trimEnd().split("\n");
  if (type === "BLOCK_LITERAL" || rest.length === 0) return String(value).trimEnd();
  const margin = Math.min(...rest.filter((line) => line.trim()).map((line) => line.search(/\S/)));
  const lines = rest.map((line) => line.slice(margin));
  if (type === "BLOCK_FOLDED") return lines.join("\n");
  return type === "PLAIN" ? [first, ...lines].join("\n") : undefined;
}

/** @param {string} file */
function expressionsIn(file) {
  const text = readFileSync(join(corpus, file), "utf8");
  /** @type {string[]} */
  const found = [];
  for (const document of parseAllDocuments(text, { logLevel: "silent" })) {
    if (document.errors.length > 0) continue;
    visit(document, {
      Pair(_, { key, value }) {
        const isExpr = isScalar(key) && key.value === "expr";
        if (!isExpr || !isScalar(value) || typeof value.value !== "string") return;
        const author = asWritten(text, value);
        if (author !== undefined && !author.includes("{{")) found.push(author);
      },
    });
  }
  return found;
}

/** @param {string} query */
const oneLine = (query) => formatPromQL(query, { edition: 2, width: 100_000 });

/**
 * Returns the query with its strings and numbers blanked, so that near-duplicate rules count once.
 * @param {string} query
 */
const shapeOf = (query) => oneLine(query).replace(/"(?:[^"\\]|\\.)*"|[\d.]+[smhdwy]?/g, "0");

/**
 * Returns both layouts of a query, or undefined if it is short, is invalid, or already has our
 * layout.
 * @param {string} repository
 * @param {string} author
 */
function itemOf(repository, author) {
  try {
    const ours = formatPromQL(author, { edition: 2 });
    if (oneLine(author).length < MIN_LENGTH || ours === author) return undefined;
    return { repository, shape: shapeOf(author), author, ours };
  } catch {
    return undefined;
  }
}

/** @type {{ author: string }[]} */
const earlier = earlierKeys.flatMap((file) => JSON.parse(readFileSync(file, "utf8")));
const seen = new Set(earlier.map(({ author }) => shapeOf(author)));
const files = globSync(FILES, { cwd: corpus });
const candidates = files
  .sort()
  .flatMap((file) =>
    expressionsIn(file).flatMap((text) => itemOf(file.split("/")[1] ?? "", text) ?? []),
  );
const fresh = shuffle(candidates, ({ repository, author }) => repository + author).filter(
  ({ shape }) => !seen.has(shape) && seen.add(shape),
);

// Items are taken from each repository in turn, so that large repositories do not decide the result.
/** @type {Map<string, number>} */
const drawnSoFar = new Map();
const turns = fresh.map((item) => {
  const turn = drawnSoFar.get(item.repository) ?? 0;
  drawnSoFar.set(item.repository, turn + 1);
  return { ...item, turn };
});
const drawn = turns.toSorted((a, b) => a.turn - b.turn).slice(0, ITEMS);
const key = shuffle(drawn, ({ shape }) => shape).map((item, index) => {
  const oursIs = hashOf(`side of ${index}`) < "8" ? "A" : "B";
  return { number: index + 1, oursIs, ...item };
});

/** @type {(side: string, text: string) => string} */
const show = (side, text) => `${side}:\n\n\`\`\`\n${text}\n\`\`\`\n`;
const items = key.map(({ number, oursIs, ours, author }) => {
  const [a, b] = oursIs === "A" ? [ours, author] : [author, ours];
  return [`## ${number}\n`, show("A", a), show("B", b)].join("\n");
});
writeFileSync(itemsFile, [INSTRUCTIONS, ...items].join("\n"));
writeFileSync(keyFile, JSON.stringify(key, null, 2));
const most = Math.max(...drawn.map(({ turn }) => turn + 1));
console.log(
  `${drawn.length} of ${fresh.length}, from ${drawnSoFar.size} repositories, at most ${most} each`,
);
