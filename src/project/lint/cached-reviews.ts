import type { CheckObserver } from "../../lint/check.js";
import { Coverage } from "../../lint/coverage.js";
import { review, type Review } from "../../lint/linter.js";
import type { Setup } from "../../lint/setup.js";
import type { Clock } from "../../text/clock.js";
import type { Finding } from "../../text/diagnostic.js";
import type { Cache, FileResults } from "../cache.js";
import type { Source } from "../snapshot.js";
import { addFindings, PASSES, type Links, type Pass } from "./compare-files.js";
import type { LintedFile } from "./linted-file.js";

/** The part of a review that is plain data, and so can be saved from one process to the next. */
interface SavedReview {
  /** This digest changes whenever the review may have changed. */
  readonly version: string;
  readonly findings: readonly Finding[];
  readonly coverage: Coverage;
  /** This has the end of each snooze in the file, and whether that time had passed. */
  readonly snoozes: ReadonlyMap<number, boolean>;
  /** The keys of this map are the names of the passes that compare files. */
  readonly links: ReadonlyMap<string, Links>;
}

/** Within one process the whole review is kept, so that an unchanged file is never parsed twice. */
const wholeReviews = new WeakMap<SavedReview, Review>();

/** Runs lint's checks and passes only on the files for which the cache has no valid result. */
export class CachedReviews {
  private readonly reviews: FileResults<SavedReview>;
  private readonly savedFormOf = new Map<Review, SavedReview>();

  /** `settings` are the inputs that all files share: the flags and the contents of the policies. */
  constructor(
    private readonly cache: Cache,
    private readonly settings: unknown,
  ) {
    this.reviews = cache.resultsOf("lint", settings);
  }

  review(source: Source, path: string, setup: Setup, onCheck?: CheckObserver): Review {
    const inputs = this.cache.digest(
      source.text,
      source.options,
      source.checks,
      setup.isHelmTemplate,
    );
    const known = this.reviews.get(source.path, inputs);
    const { clock: realClock } = setup.settings;
    if (known && [...known.snoozes].every(([end, passed]) => realClock.hasPassed(end) === passed)) {
      const parse = (): Review => review(source.text, path, { ...setup, checks: [] });
      return this.remember(wholeReviews.get(known) ?? restore(known, path, parse), known);
    }

    const clock = new RecordingClock(realClock);
    const settings = { ...setup.settings, clock };
    const result = review(source.text, path, { ...setup, settings }, onCheck);
    const saved: SavedReview = {
      version: this.cache.digest(inputs, path, [...clock.snoozes]),
      findings: result.findings.map((found) => ({ ...found, fix: undefined })),
      coverage: result.coverage,
      snoozes: clock.snoozes,
      links: new Map(PASSES.map(({ name, linksOf }) => [name, linksOf(result)])),
    };
    if (!clock.wasRead) this.reviews.set(source.path, inputs, saved);
    return this.remember(result, saved);
  }

  /** Runs a pass again only for the files that have changed, or that need a key of a changed file. */
  runPass(pass: Pass, files: readonly LintedFile[]): void {
    const { cache } = this;
    const results = cache.resultsOf<readonly Finding[]>(pass.name, this.settings);
    const described = files.map((file) => {
      const { version = "", links } = this.savedFormOf.get(file.review) ?? {};
      return { file, version, provides: [], needs: [], ...links?.get(pass.name) };
    });
    // For each key, one digest stands for the versions and the order of all files that provide it.
    const providersOf = new Map<string, string>();
    for (const { version, provides } of described) {
      for (const key of provides) {
        const earlier = providersOf.get(key);
        providersOf.set(key, earlier === undefined ? version : cache.digest(earlier, version));
      }
    }

    const stale = described.flatMap(({ file, version, needs }) => {
      const providers = needs.flatMap((key) => providersOf.get(key) ?? []);
      if (providers.length === 0) return [];
      const inputs = cache.digest(version, providers);
      const known = results.get(file.source.path, inputs);
      if (known) addFindings([file], [known]);
      return known ? [] : { file, needs, inputs };
    });
    const needed = new Set(stale.flatMap(({ needs }) => needs));
    const providers = described
      .filter(({ provides }) => provides.some((key) => needed.has(key)))
      .map(({ file }) => file);
    const staleFiles = stale.map(({ file }) => file);
    const found = pass.run(staleFiles, providers);
    addFindings(staleFiles, found);
    for (const [index, { file, inputs }] of stale.entries())
      results.set(file.source.path, inputs, found[index] ?? []);
  }

  private remember(result: Review, saved: SavedReview): Review {
    wholeReviews.set(saved, result);
    this.savedFormOf.set(result, saved);
    return result;
  }
}

/** Records how one file's checks use the clock, so that the cache knows when their result expires. */
class RecordingClock implements Clock {
  readonly snoozes = new Map<number, boolean>();
  /** A check that has read the exact time can give another result at any moment. */
  wasRead = false;

  constructor(private readonly clock: Clock) {}

  now(): number {
    this.wasRead = true;
    return this.clock.now();
  }

  hasPassed(time: number): boolean {
    const answer = this.snoozes.get(time) ?? this.clock.hasPassed(time);
    this.snoozes.set(time, answer);
    return answer;
  }
}

/** Makes a review from its saved form. The file is parsed only if something asks for its rules. */
function restore(saved: SavedReview, path: string, parse: () => Review): Review {
  let parsed: Review | undefined;
  return {
    path,
    findings: saved.findings,
    coverage: Object.assign(new Coverage(), saved.coverage),
    fixes: new Map(),
    get file() {
      return (parsed ??= parse()).file;
    },
    get rules() {
      return (parsed ??= parse()).rules;
    },
  };
}
