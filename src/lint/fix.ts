import { planChanges } from "../format/plan-changes.js";
import type { Plan } from "../format/plan.js";
import { printPromtoolWithSeparators } from "../format/query.js";
import type { Options } from "../options.js";
import { readRuleFile } from "../rules/read-file.js";
import type { Finding, Fix } from "../text/diagnostic.js";
import { applyEdits, byStart, isFileEdit, type Edit } from "../text/edits.js";
import { addTo } from "../text/lists.js";
import { review, type Review } from "./linter.js";
import type { Setup } from "./setup.js";

/** One fix can call for another: a shorter matcher may change the layout that a policy wants. */
const MAX_ROUNDS = 3;

/** Returns another file that a fix names, or undefined when that file is missing or must not change. */
export type FileOpener = (path: string) => { text: string; options: Options } | undefined;

export interface Fixed {
  /** The new text of each file that has changed, by path. */
  readonly texts: ReadonlyMap<string, string>;
  /** The failures of the safety check. Their offsets count in the newest text of the linted file. */
  readonly errors: readonly Finding[];
}

/** Lints a file and applies all fixes. Without `open`, a fix that names another file is skipped. */
export function fixText(
  source: string,
  path: string,
  setup: Setup,
  options: Options,
  open?: FileOpener,
): Fixed {
  const texts = new Map<string, string>();
  // A check's offsets in another file are stale once that file has changed, so it changes only once.
  const openUnchanged: FileOpener = (other) => (texts.has(other) ? undefined : open?.(other));
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const reviewed = review(texts.get(path) ?? source, path, setup);
    let fixed = applyQueryFixes(reviewed, options);
    if (fixed.texts.size === 0 && fixed.errors.length === 0) {
      const fixes = reviewed.findings.flatMap(({ fix }) => (fix && isFileFix(fix) ? fix : []));
      fixed = applyCompatibleFixes(fixes, (some) =>
        applyFileFixes(reviewed, some, options, openUnchanged),
      );
    }
    if (fixed.texts.size === 0) return { texts, errors: fixed.errors };
    for (const [changed, text] of fixed.texts) texts.set(changed, text);
  }
  return { texts, errors: [] };
}

/** Applies one fix, and returns the new texts by path. The map is empty if `fixText` would skip the fix. */
export function applyFix(
  reviewed: Review,
  fix: Fix,
  options: Options,
  open?: FileOpener,
): Fixed["texts"] {
  if (isFileFix(fix)) return applyFileFixes(reviewed, [fix], options, open).texts;
  const fixes = [...reviewed.fixes].flatMap(([expression, ofRules]) => {
    const isOwn = ofRules.some((ofRule) => ofRule.includes(fix));
    const isAgreed = isOwn && agreedFixes(ofRules).some((each) => keyOf(each) === keyOf(fix));
    return isAgreed ? [[expression, [[fix]]] as const] : [];
  });
  return applyQueryFixes({ ...reviewed, fixes: new Map(fixes) }, options).texts;
}

const isFileFix = ({ edits }: Fix): boolean => edits.some(isFileEdit);

const isSafetyError = ({ code }: Finding): boolean => code === "internal";

const keyOf = ({ edits, usesPromtoolStyle = false }: Fix): string =>
  JSON.stringify([edits.map(({ start, text }) => [start, text]), usesPromtoolStyle]);

/** Returns the query fixes that all rules sharing a query ask for, so one rule's disable comment holds. */
function agreedFixes([first = [], ...others]: readonly (readonly Fix[])[] = []): Fix[] {
  const keysOfOthers = others.map((fixes) => new Set(fixes.map(keyOf)));
  const distinct = new Map(first.map((fix) => [keyOf(fix), fix]));
  return [...distinct]
    .filter(([key, fix]) => !isFileFix(fix) && keysOfOthers.every((keys) => keys.has(key)))
    .map(([, fix]) => fix);
}

function applyQueryFixes({ path, file, fixes }: Review, options: Options): Fixed {
  const rewriter: Plan["rewriter"] = (_, expression) => {
    const agreed = agreedFixes(fixes.get(expression));
    const edits = agreed.flatMap((fix) => fix.edits);
    // The plain promtool style would remove the underscores that a fix adds, as in `1_000`.
    const isPromtool =
      agreed.some((fix) => fix.usesPromtoolStyle) ||
      (options.style === "promtool" && edits.length > 0);
    return { edits, findings: [], printer: isPromtool ? printPromtoolWithSeparators : undefined };
  };
  const { edits, findings } = planChanges(file, { options, rewriter, onlyRewritten: true });
  const texts = new Map(edits.length > 0 ? [[path, applyEdits(file.text, edits)]] : []);
  return { texts, errors: findings.filter(isSafetyError) };
}

/** Applies as many fixes as work together. A batch that fails is halved, to find the fixes to skip. */
function applyCompatibleFixes(
  fixes: readonly Fix[],
  apply: (fixes: readonly Fix[]) => Fixed,
): Fixed {
  let accepted: readonly Fix[] = [];
  let texts: Fixed["texts"] = new Map();
  const errors: Finding[] = [];
  const batches = [fixes];
  for (let batch = batches.pop(); batch?.length; batch = batches.pop()) {
    const tried = [...accepted, ...batch];
    const fixed = apply(tried);
    const half = Math.floor(batch.length / 2);
    if (fixed.texts.size > 0) [accepted, texts] = [tried, fixed.texts];
    else if (half > 0) batches.push(batch.slice(half), batch.slice(0, half));
    else errors.push(...fixed.errors);
  }
  return { texts, errors };
}

/** Makes every edit of these fixes, or returns no text at all when one edit cannot be made. */
function applyFileFixes(
  reviewed: Review,
  fixes: readonly Fix[],
  options: Options,
  open?: FileOpener,
): Fixed {
  // Two fixes may ask for the very same edit, which is then made once.
  const distinct = new Map(
    fixes
      .flatMap(({ edits }) => edits.filter(isFileEdit))
      .map((edit) => [JSON.stringify([edit.path, edit.start, edit.end, edit.text]), edit]),
  );
  const editsByPath = new Map<string, Edit[]>();
  for (const edit of [...distinct.values()].sort(byStart)) addTo(editsByPath, edit.path, edit);

  const texts = new Map<string, string>();
  for (const [path, wanted] of editsByPath) {
    const isOwn = path === reviewed.path;
    const target = isOwn ? { text: reviewed.file.text, options } : open?.(path);
    const overlaps = wanted.some(({ start }, i) => start < (wanted[i - 1]?.end ?? 0));
    if (!target || overlaps) return { texts: new Map(), errors: [] };
    const file = isOwn ? reviewed.file : readRuleFile(target.text, path, target.options);
    const plan = { options: target.options, edits: wanted, onlyRewritten: true };
    const { edits, findings } = planChanges(file, plan);
    if (edits.length === 0) {
      const errors = findings.filter(isSafetyError);
      const elsewhere = ({ message, ...error }: Finding): Finding => {
        return { ...error, at: { start: 0, end: 0 }, message: `in ${path}, ${message}` };
      };
      return { texts: new Map(), errors: isOwn ? errors : errors.map(elsewhere) };
    }
    texts.set(path, applyEdits(target.text, edits));
  }
  return { texts, errors: [] };
}
