import writeFileAtomic from "write-file-atomic";
import { withoutCredentials, type ConnectionSettings } from "../../lint/live/server-settings.js";
import { FileError } from "../../project/errors.js";
import { digest } from "../digest.js";
import { readIfPossible } from "../disk.js";
import { onDisk } from "../file-error.js";
import { isObject, parseJson } from "../json.js";

export type LookUpObserver = (endpoint: string, isHit: boolean) => void;

/** Only answers from these endpoints go into the cache file. promruval's checks use them. */
const STORED_ENDPOINTS = ["query", "series", "labels"];
const FORMAT = "rulefmt answers 1";
/** Answers beyond about this many bytes of memory are not kept, and are asked for again if needed. */
const MAX_KEPT_BYTES = 128 * 2 ** 20;

/** Estimates how many bytes of memory an answer takes. */
function bytesIn(value: unknown): number {
  if (typeof value === "string") return 24 + value.length;
  if (typeof value !== "object" || value === null) return 8;
  const parts: Iterable<unknown> =
    Array.isArray(value) || value instanceof Map ? value : Object.entries(value);
  let bytes = 48;
  for (const part of parts) bytes += bytesIn(part);
  return bytes;
}

/** Caches one Prometheus server's answers for this run, and across runs if a cache file is set. */
export class Answers {
  private readonly asked = new Map<string, Promise<unknown>>();
  private stored: Record<string, unknown> = {};
  private created = Date.now();
  private hasNewAnswers = false;
  private maySave = true;
  private keptBytes = 0;
  /** This part of a cache key identifies the server and the tenant. It contains no credential. */
  private readonly server: string;

  constructor(
    private readonly settings: ConnectionSettings,
    private readonly onLookUp?: LookUpObserver,
  ) {
    const { addresses, headers } = settings;
    const tenant = Object.entries(headers).find(([name]) => /^x-scope-orgid$/i.test(name));
    this.server = JSON.stringify([addresses.map(({ url }) => withoutCredentials(url)), tenant]);
    this.load();
  }

  get size(): number {
    return this.asked.size;
  }

  get<T>(endpoint: string, question: readonly unknown[], ask: () => Promise<T>): Promise<T> {
    const key = JSON.stringify([endpoint, ...question]);
    const known = this.asked.get(key) as Promise<T> | undefined;
    this.onLookUp?.(endpoint, known !== undefined);
    if (known) return known;
    const answer =
      this.settings.cache && STORED_ENDPOINTS.includes(endpoint)
        ? this.fromFileOrAsk(key, ask)
        : ask();
    this.asked.set(key, answer);
    return answer.then((value) => {
      const bytes = bytesIn(value);
      if (this.keptBytes + bytes > MAX_KEPT_BYTES) this.asked.delete(key);
      else this.keptBytes += bytes;
      return value;
    });
  }

  /** Call this after a partial answer, which a later run would read from the file as a complete one. */
  stopSaving(): void {
    this.maySave = false;
  }

  private async fromFileOrAsk<T>(question: string, ask: () => Promise<T>): Promise<T> {
    const key = digest(this.server + question);
    if (key in this.stored) return this.stored[key] as T;
    const answer = await ask();
    if (this.keptBytes + bytesIn(answer) > MAX_KEPT_BYTES) return answer;
    this.stored[key] = answer;
    this.hasNewAnswers = true;
    return answer;
  }

  private load(): void {
    const { cache } = this.settings;
    const file = cache && parseJson(readIfPossible(cache.path) ?? "");
    if (!cache || !isObject(file) || file.format !== FORMAT) return;
    const { created, answers } = file;
    if (typeof created !== "number" || !isObject(answers)) return;
    if (cache.maxAge > 0 && Date.now() - created > cache.maxAge * 1000) return;
    this.created = created;
    this.stored = answers;
  }

  /** Throws a `FileError` if the cache file cannot be written. */
  save(): void {
    const { path } = this.settings.cache ?? {};
    if (path === undefined || !this.hasNewAnswers || !this.maySave) return;
    const old = readIfPossible(path);
    const oldFile = old && parseJson(old);
    // An existing file is overwritten only if it has `created`, as our cache and promruval's do.
    if (old && !(isObject(oldFile) && "created" in oldFile))
      throw new FileError(path, "cannot write: the file exists, and is no cache");
    const file = { format: FORMAT, created: this.created, answers: this.stored };
    onDisk(path, "write", () => {
      writeFileAtomic.sync(path, JSON.stringify(file));
    });
  }
}
