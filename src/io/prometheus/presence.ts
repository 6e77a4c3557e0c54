import { setTimeout as sleep } from "node:timers/promises";
import { recover, type Sample } from "../../lint/live/api.js";

const MAX_SELECTORS = 10;
const GATHERING_MS = 10;

interface Batch {
  readonly selectors: string[];
  /** This resolves to undefined when each selector of the batch must be queried separately. */
  readonly answer: Promise<readonly Sample[] | undefined>;
}

/**
 * Finds out whether selectors match any series now. These are most of a run's queries, and the rate
 * limit counts requests, so selectors that arrive together are batched into one query.
 */
export class Presence {
  private open: Batch | undefined;

  constructor(
    private readonly ask: (query: string) => Promise<readonly Sample[]>,
    private readonly mayLackData: () => boolean,
  ) {}

  async has(selector: string): Promise<boolean> {
    if (!this.open || this.open.selectors.length === MAX_SELECTORS) {
      const selectors: string[] = [];
      this.open = { selectors, answer: this.gatherAndAsk(selectors) };
    }
    const part = String(this.open.selectors.push(selector) - 1);
    const samples = await this.open.answer;
    if (samples?.some(({ labels }) => labels.part === part)) return true;
    if (samples && !this.mayLackData()) return false;
    return (await this.ask(`count(${selector})`)).length > 0;
  }

  private async gatherAndAsk(selectors: readonly string[]): Batch["answer"] {
    await sleep(GATHERING_MS);
    if (this.open?.selectors === selectors) this.open = undefined;
    if (selectors.length === 1) return undefined;
    const parts = selectors.map(
      (selector, index) => `label_replace(count(${selector}), "part", "${index}", "", "")`,
    );
    // If the server refuses the batch because of one selector, each selector is queried separately.
    return this.ask(parts.join(" or ")).catch(recover(undefined));
  }
}
