import type { CacheFolder } from "../../io/cache-folder.js";
import { canBeRepeated, observationsSoFar, startRecording } from "../../io/observe.js";
import type { StreamName } from "../../io/streams.js";
import type { Terminal } from "../terminal.js";
import { FileResults } from "../../project/cache.js";
import { keyFor } from "./folder.js";
import { keyOfCall, type LastRun } from "./last-run.js";

/**
 * What `--cache` keeps of a run: the run as a whole, which `repeatLastRun` prints again if nothing
 * has changed, and the result for each file, which serves when only others have changed.
 */
export class Cache {
  private readonly output: { stream: StreamName; parts: Buffer[] }[] = [];
  private readonly opened: { save(): void }[] = [];

  constructor(
    private readonly folder: CacheFolder,
    private readonly build: string,
    terminal: Terminal,
  ) {
    // The run may list the folder in which the cache stands, so that has to be there first.
    folder.create();
    startRecording();
    terminal.onOutput = (stream, data) => {
      if (this.output.at(-1)?.stream !== stream) this.output.push({ stream, parts: [] });
      this.output.at(-1)?.parts.push(Buffer.from(data));
    };
  }

  /** `purpose` names the work, with all that it depends on for every file alike. */
  resultsOf<Result>(purpose: unknown): FileResults<Result> {
    const results = new FileResults<Result>(this.folder, keyFor(this.build, { purpose }));
    this.opened.push(results);
    return results;
  }

  save(argv: readonly string[], exitCode: number): void {
    if (canBeRepeated())
      this.folder.write(keyOfCall(this.build, argv), () => this.describeRun(exitCode));
    for (const results of this.opened) results.save();
  }

  private describeRun(exitCode: number): Buffer {
    const run: LastRun = {
      observations: observationsSoFar(),
      output: this.output.map(({ stream, parts }) => [
        stream,
        Buffer.concat(parts).toString("base64"),
      ]),
      exitCode,
    };
    return Buffer.from(JSON.stringify(run));
  }
}
