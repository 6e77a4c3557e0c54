import writeFileAtomic from "write-file-atomic";
import { withoutCredentials, type ConnectionSettings } from "../../lint/live/server-settings.js";
import { FileError } from "../../project/errors.js";
import { digest } from "../digest.js";
import { readIfPossible } from "../disk.js";
import { onDisk } from "../file-error.js";
import { isObject, parseJson } from "../json.js";

export type LookUpObserver = (endpoint: string, isHit: boolean) => void;

/** The answers of these endpoints are plain JSON, and are what promruval's validations ask for. */
const STORED = ["query", "series", "labels"];
const FORMAT = "rulefmt answers 1";

/** What a server has answered in this run and, with a cache file, in recent ones. */
export class Answers {
  private readonly asked = new Map<string, Promise<unknown>>();
  private stored: Record<string, unknown> = {};
  private created = Date.now();
  private hasNews = false;
  /** Tells servers and tenants apart in the file. No credential goes into it. */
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
    const answer = this.settings.cache && STORED.includes(endpoint) ? this.recall(key, ask) : ask();
    this.asked.set(key, answer);
    return answer;
  }

  private async recall<T>(question: string, ask: () => Promise<T>): Promise<T> {
    const key = digest(this.server + question);
    if (!(key in this.stored)) {
      this.stored[key] = await ask();
      this.hasNews = true;
    }
    return this.stored[key] as T;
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
    if (path === undefined || !this.hasNews) return;
    const old = readIfPossible(path);
    const oldFile = old && parseJson(old);
    // promruval's own cache has a `created` too.
    if (old && !(isObject(oldFile) && "created" in oldFile))
      throw new FileError(path, "cannot write: the file exists, and is no cache");
    const file = { format: FORMAT, created: this.created, answers: this.stored };
    onDisk(path, "write", () => {
      writeFileAtomic.sync(path, JSON.stringify(file));
    });
  }
}
