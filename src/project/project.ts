import { resolve } from "node:path";
import type { FormatOptions } from "../options.js";
import type { Coverage } from "../unit-test/coverage.js";
import type { Cache } from "./cache.js";
import type { RequestContext } from "./context.js";
import type { Environment } from "./environment.js";
import { UnsavedTexts } from "./files/unsaved-texts.js";
import type { FormatListener, FormatRequest, FormatResult } from "./format.js";
import type { LintListener, LintRequest, LintResult } from "./lint/request.js";
import type { MigrateListener, MigrateRequest } from "./migrate.js";
import { Snapshot } from "./snapshot.js";
import type { TestListener, TestRequest } from "./unit-test/run.js";

export interface ProjectSettings {
  /** These options win over every `.rulefmt.yml`, as the flags of the command do. */
  readonly options?: FormatOptions;
  /** With a cache, a request repeats only the work that a changed file affects. */
  readonly cache?: Cache | undefined;
}

/**
 * One repository of rules, on which every command works. A project writes and prints nothing: it
 * hands each result to a listener. The code for each job is loaded when that job is first requested.
 */
export class Project {
  private readonly unsavedTexts = new Map<string, Buffer>();

  constructor(
    readonly environment: Environment,
    private readonly settings: ProjectSettings = {},
  ) {}

  /** Makes later requests read this text at this path. With undefined they read the saved file again. */
  setUnsavedText(path: string, text: string | undefined): void {
    const absolute = resolve(this.environment.fileSystem.currentFolder, path);
    if (text === undefined) this.unsavedTexts.delete(absolute);
    else this.unsavedTexts.set(absolute, Buffer.from(text));
  }

  snapshot(): Snapshot {
    const saved = this.environment.fileSystem;
    const texts = new Map(this.unsavedTexts);
    const fileSystem = texts.size > 0 ? new UnsavedTexts(saved, texts) : saved;
    return new Snapshot(fileSystem, this.settings.options);
  }

  format(request: FormatRequest, listener: FormatListener): Promise<FormatResult> {
    return this.carryOut(async (context) =>
      (await import("./format.js")).format(context, request, listener),
    );
  }

  lint(request: LintRequest, listener: LintListener): Promise<LintResult> {
    return this.carryOut(async (context) =>
      new (await import("./lint/run.js")).LintRun(context, request, listener).run(),
    );
  }

  migrate(request: MigrateRequest, listener: MigrateListener): Promise<void> {
    return this.carryOut(async (context) =>
      (await import("./migrate.js")).migrate(context, request, listener),
    );
  }

  testRules(request: TestRequest, listener: TestListener): Promise<Coverage> {
    return this.carryOut(async (context) =>
      (await import("./unit-test/run.js")).testRules(context, request, listener),
    );
  }

  private async carryOut<Result>(
    job: (context: RequestContext) => Promise<Result>,
  ): Promise<Result> {
    const { cache } = this.settings;
    const snapshot = this.snapshot();
    const result = await job({ snapshot, environment: this.environment, cache });
    cache?.save((path) => snapshot.files.exists(path));
    return result;
  }
}
