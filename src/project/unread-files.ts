import { basename, normalize } from "node:path";
import {
  estimateQueries,
  seemsToHoldQueries,
  unreadLanguageOf,
  type Language,
} from "../containers/recognise-queries.js";
import {
  isQueryPath,
  isTemplatePath,
  mayBeTemplateOfRules,
  mayHoldRules,
} from "../containers/recognise.js";
import { looksLikeSuite } from "../unit-test/suite/model.js";
import { ifReadable } from "./errors.js";
import { decode } from "./files/encoding.js";
import type { Files } from "./files/files.js";
import { hasRuleFileName } from "./files/find.js";
import { PassedOver, type PassedOverFile } from "./files/passed-over.js";
import type { Changes } from "./history/changes.js";

/** A file that seems to hold queries, and that was neither formatted nor checked. */
export interface UnreadFile {
  readonly path: string;
  /** This phrase follows a number of files, as in "2 in Jsonnet". */
  readonly reason: string;
  /** Estimates the number of queries, which reads the file again. */
  readonly countQueries: () => number;
}

export interface Unread {
  /** These are in the order of their paths. */
  readonly files: readonly UnreadFile[];
  /** This is false if a quick search stopped at its limit, so that more such files may exist. */
  readonly isComplete: boolean;
}

/** A `quick` search opens a limited number of files, and a `full` one opens them all. */
export type SearchDepth = "quick" | "full";

export const EXCLUDED = "left out by the configuration's exclude";
const OUTSIDE_RULES = "in YAML, under other keys than a rule's";

/**
 * These limits keep a quick search to about a tenth of the time of a run on 10,000 files. Only the
 * chunks of files without queries count as wasted, so that a folder of dashboards is counted in full.
 */
const QUICK_LIMITS = { files: 1500, wastedChunks: 150, excludedFolders: 200 };
const NO_LIMITS = { files: Infinity, wastedChunks: Infinity, excludedFolders: Infinity };

/** Files are searched in chunks, so that a large dashboard is read only up to its first query. */
const CHUNK_BYTES = 16 * 1024;
const CHUNK_OVERLAP = 512;
const MOST_CHUNKS_OF_A_FILE = 32;

const MONITORING_WORD =
  /alert|rule|prom|grafana|dashboard|monitor|observab|mixin|slos?\b|thanos|mimir|victoria/i;
const CONFIGURATION_LANGUAGES: readonly (Language | undefined)[] = [
  ...["Bicep", "CUE", "Dhall", "ERB", "Jsonnet", "KCL", "Nix", "Pkl", "Terraform"],
] as const;
/** Copies of libraries hold no queries of the repository's own, and neither do their lock files. */
const THIRD_PARTY = /(?:^|[\\/])(?:vendor|site-packages|\.terraform)[\\/]|lock\.json$/;

/** Collects the files that seem to hold queries and that a request did not read, with the reasons. */
export class UnreadFiles {
  /** The search for a request's files puts everything here that it does not open. */
  readonly passedOver: PassedOver;
  private readonly byPath = new Map<string, UnreadFile>();
  private readonly opened = new Set<string>();
  private wastedChunks = 0;

  constructor(private readonly files: Files) {
    this.passedOver = new PassedOver(files);
  }

  /** A file such as `rules.json` is passed over in its folder, but is read if it is also named. */
  addOpened(path: string): void {
    if (!hasRuleFileName(path)) this.opened.add(normalize(path));
  }

  /** Takes a file in which no rule was found, and keeps it if it seems to hold queries elsewhere. */
  addWithoutRules(path: string, text: string): void {
    // The queries of a suite of unit tests are checked by `test-rules`.
    if (!seemsToHoldQueries(text) || looksLikeSuite(text)) return;
    const language = unreadLanguageOf(path);
    this.add(path, language ? `in ${language}` : OUTSIDE_RULES);
  }

  /** Takes a file that a setting leaves out, and keeps it if it seems to hold rules or queries. */
  addLeftOut(path: string, text: string, reason: string): void {
    if (seemsToHoldRulesOrQueries(path, text)) this.add(path, reason);
  }

  /** Searches the files that were passed over, likeliest first, and returns all unread files. */
  search(depth: SearchDepth, changes: Changes | undefined): Unread {
    const { passedOver } = this;
    const limitsOfDepth = depth === "full" ? NO_LIMITS : QUICK_LIMITS;
    const enteredAll = passedOver.enterExcludedFolders(limitsOfDepth.excludedFolders);
    const isSmallRepository = passedOver.files.length <= QUICK_LIMITS.files;
    const limits = isSmallRepository ? NO_LIMITS : limitsOfDepth;
    const candidates = this.inOrderOfLikelihood(changes);
    let searched = 0;
    for (const { path, isExcluded, isIgnored } of candidates) {
      if (searched >= limits.files || this.wastedChunks >= limits.wastedChunks) break;
      searched++;
      const counts = ifReadable(
        () => (changes?.includes(path) ?? true) && this.fileHoldsQueries(path) && !isIgnored(),
      );
      if (counts) this.add(path, isExcluded ? EXCLUDED : `in ${unreadLanguageOf(path) ?? ""}`);
    }
    return {
      files: [...this.byPath.values()].sort((a, b) => (a.path < b.path ? -1 : 1)),
      // Changed files are searched first, and the other files are not part of such a request.
      isComplete: changes !== undefined || (enteredAll && searched === candidates.length),
    };
  }

  private inOrderOfLikelihood(changes: Changes | undefined): PassedOverFile[] {
    const changed = new Set(changes?.paths);
    const byRank: PassedOverFile[][] = [[], [], [], [], []];
    for (const file of this.passedOver.files) {
      if (this.opened.has(file.path)) continue;
      const rank = changed.has(file.path) ? 0 : rankOf(file);
      if (rank !== undefined) byRank[rank]?.push(file);
    }
    return byRank.flat();
  }

  private fileHoldsQueries(path: string): boolean {
    let chunksRead = 0;
    while (chunksRead < MOST_CHUNKS_OF_A_FILE) {
      const start = chunksRead++ * (CHUNK_BYTES - CHUNK_OVERLAP);
      const chunk = this.files.system.readPart(path, start, CHUNK_BYTES);
      if (seemsToHoldRulesOrQueries(path, decode(chunk).text)) return true;
      if (chunk.length < CHUNK_BYTES) break;
    }
    this.wastedChunks += chunksRead;
    return false;
  }

  private add(path: string, reason: string): void {
    const { files } = this;
    const countQueries = (): number =>
      estimateQueries(ifReadable(() => files.read(path).text) ?? "");
    this.byPath.set(files.absolute(path), { path, reason, countQueries });
  }
}

function seemsToHoldRulesOrQueries(path: string, text: string): boolean {
  if (isQueryPath(path) || seemsToHoldQueries(text)) return true;
  if (!hasRuleFileName(path)) return false;
  return isTemplatePath(path) ? mayBeTemplateOfRules(text) : mayHoldRules(text);
}

/** A lower rank means that the file is likelier to hold queries. Undefined means that it cannot. */
function rankOf({ path, isExcluded }: PassedOverFile): number | undefined {
  const isRuleFile = isExcluded && hasRuleFileName(path);
  const language = unreadLanguageOf(path);
  if (!isRuleFile && (language === undefined || THIRD_PARTY.test(path))) return undefined;
  if (MONITORING_WORD.test(path)) return MONITORING_WORD.test(basename(path)) ? 1 : 2;
  return isRuleFile || CONFIGURATION_LANGUAGES.includes(language) ? 3 : 4;
}
