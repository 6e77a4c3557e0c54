// This file parses just enough of Go's regular expressions to find anchors, groups and
// alternatives. Its rewrites return a pattern unchanged when they cannot parse it with certainty.

type Atom = string | Group;

interface Group {
  /** This is the group's opening text, such as `(` or `(?i:`. It is "" for the whole pattern. */
  readonly open: string;
  readonly branches: Atom[][];
}

const ATOM =
  /\\[pPx]\{[^}]*\}|\\[^]|\[\^?\]?(?:\[:\^?[a-z]+:\]|\\[^]|[^\]\\])*\]|\(\?[imsU-]*[:)]|\(\?P?<\w+>|\{\d+(?:,\d*)?\}|[^]/gu;

const MAX_GROUP_DEPTH = 100;

const isRepeat = (atom: Atom | undefined): boolean =>
  typeof atom === "string" && /^(?:[*+?]|\{\d)/.test(atom);

const isFlags = (atom: Atom | undefined): boolean =>
  typeof atom === "string" && /^\(\?.*\)$/.test(atom);

function read(pattern: string): Group | undefined {
  const open: Group[] = [{ open: "", branches: [[]] }];
  for (const [atom] of pattern.matchAll(ATOM)) {
    const group = open.at(-1);
    const branch = group?.branches.at(-1);
    if (!group || !branch || open.length > MAX_GROUP_DEPTH) return undefined;
    if (atom === "\\Q" || atom === "\\" || atom === "[" || atom === "[]" || atom === "[^]")
      return undefined;
    if (isRepeat(atom) && (branch.length === 0 || isFlags(branch.at(-1)))) return undefined;
    if (atom === "|") group.branches.push([]);
    else if (atom === ")") open.pop();
    else if (!atom.startsWith("(") || isFlags(atom)) branch.push(atom);
    else {
      const inner: Group = { open: atom, branches: [[]] };
      branch.push(inner);
      open.push(inner);
    }
  }
  return open.length === 1 ? open[0] : undefined;
}

const writeBranch = (branch: readonly Atom[]): string =>
  branch.map((atom) => (typeof atom === "string" ? atom : write(atom))).join("");

const write = ({ open, branches }: Group): string =>
  open + branches.map(writeBranch).join("|") + (open && ")");

function dropStartAnchors(group: Group): void {
  for (const branch of group.branches) {
    const at = branch.findIndex((atom) => !isFlags(atom));
    let end = at;
    while ((branch[end] === "^" || branch[end] === "\\A") && !isRepeat(branch[end + 1])) end++;
    branch.splice(at, end - at);
    const first = branch[at];
    if (typeof first === "object" && !isRepeat(branch[at + 1])) dropStartAnchors(first);
  }
}

function dropEndAnchors(group: Group): void {
  for (const branch of group.branches) {
    while (branch.at(-1) === "$" || branch.at(-1) === "\\z") branch.pop();
    const last = branch.at(-1);
    if (typeof last === "object") dropEndAnchors(last);
  }
}

/** Removes a pattern's outer `^`, `$` and `(?:…)`, which Prometheus adds to patterns anyway. */
export function withoutAnchors(pattern: string): string {
  // Most patterns have no anchor or `(?:` group, so this quick test avoids parsing them.
  if (!/[$^]|\\[Az]|\(\?:/.test(pattern)) return pattern;
  let root = read(pattern);
  if (!root) return pattern;
  dropStartAnchors(root);
  dropEndAnchors(root);
  while (root.branches.length === 1 && root.branches[0]?.length === 1) {
    const only: Atom | undefined = root.branches[0][0];
    if (typeof only !== "object" || only.open !== "(?:") break;
    root = { open: "", branches: only.branches };
  }
  const result = write(root);
  return result === pattern ? pattern : withoutAnchors(result);
}

/** Splits a pattern into characters, classes, groups and repeats. `a|b` gives an empty list. */
export function atomsOf(pattern: string): string[] {
  const [branch = [], other] = read(pattern)?.branches ?? [];
  return other ? [] : branch.map((atom) => writeBranch([atom]));
}

export const hasMetacharacters = (pattern: string): boolean => /[\\.+*?()|[\]{}^$]/.test(pattern);

const isZeroWidth = (atom: Atom): boolean =>
  isFlags(atom) || (typeof atom === "string" && /^(?:[$^]|\\[Az])$/.test(atom));

/**
 * Applies `rewrite` to each alternative that matches a whole value, and keeps the anchors and groups
 * around it. In `^(a|(b))$|c(d|e)` these alternatives are `a`, `b` and `c(d|e)`.
 */
export function mapAlternatives(pattern: string, rewrite: (alternative: string) => string): string {
  const mapBranch = (branch: Atom[]): Atom[] => {
    const start = branch.findIndex((atom) => !isZeroWidth(atom));
    if (start < 0) return branch;
    const end = branch.findLastIndex((atom) => !isZeroWidth(atom)) + 1;
    const core = branch.slice(start, end);
    const only = core.length === 1 ? core[0] : undefined;
    const mapped = typeof only === "object" ? mapGroup(only) : rewrite(writeBranch(core));
    return [...branch.slice(0, start), mapped, ...branch.slice(end)];
  };
  const mapGroup = ({ open, branches }: Group): Group => ({
    open,
    branches: branches.map(mapBranch),
  });
  const root = read(pattern);
  return root ? write(mapGroup(root)) : pattern;
}
