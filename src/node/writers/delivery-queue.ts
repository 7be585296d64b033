/** What may wait for a slow or absent destination. Past either limit, new events are dropped. */
const MAX_QUEUED_ITEMS = 10_000;
const MAX_QUEUED_CHARACTERS = 32 * 1024 * 1024;
const MAX_BATCH_CHARACTERS = 1024 * 1024;
/** Shutdown gives up when nothing has been delivered for the first, or after the second in all. */
const MAX_SHUTDOWN_STALL_MS = 5000;
const MAX_SHUTDOWN_MS = 30_000;

interface Destination<Item> {
  writerName: string;
  maxBatchItems: number;
  /** `signal` is aborted when the batch has been given up. */
  send(batch: Item[], signal: AbortSignal): Promise<unknown>;
  /** Whether this error of `send` means that all that waits would fail too. Default: no. */
  isFatal?(error: unknown): boolean;
}

interface DeliveryQueue<Item> {
  /** The first item of each batch gets the batch's promise, so that a failure is heard once. */
  add(item: Item, characters: number): Promise<void> | undefined;
  /** Resolves once all that was added has been tried. */
  flush(): Promise<void>;
  /** Like `flush`, but waits only so long, and rejects if events are left. */
  close(): Promise<void>;
}

interface Batch<Item> {
  items: Item[];
  characters: number;
  signal: AbortSignal;
}

const events = (count: number) => (count === 1 ? 'an event' : `${count} events`);

/** Hands items to `send` in order, one batch at a time. */
export function createDeliveryQueue<Item>(destination: Destination<Item>): DeliveryQueue<Item> {
  const { writerName, maxBatchItems } = destination;
  let open: Batch<Item> | undefined;
  let tail = Promise.resolve();
  let queuedItems = 0;
  let queuedCharacters = 0;
  let dropping = false;
  let waiting = new AbortController();
  let stallTimer: NodeJS.Timeout | undefined;

  /** Gives up all that waits, and returns how many items that was. */
  function abandon(): number {
    waiting.abort();
    waiting = new AbortController();
    open = undefined;
    return queuedItems;
  }

  const failure = (count: number, reason?: string, cause?: unknown) =>
    new Error(`The ${writerName} writer could not deliver ${events(count)}: ${reason}`, { cause });

  async function deliver(batch: Batch<Item>): Promise<void> {
    if (open === batch) open = undefined;
    try {
      if (!batch.signal.aborted) await destination.send(batch.items, batch.signal);
      stallTimer?.refresh();
    } catch (cause) {
      // Its loss was reported when it was given up.
      if (batch.signal.aborted) return;
      const { message, code } = Object(cause) as NodeJS.ErrnoException;
      throw failure(destination.isFatal?.(cause) ? abandon() : batch.items.length, message || code, cause);
    } finally {
      queuedItems -= batch.items.length;
      queuedCharacters -= batch.characters;
      dropping &&= queuedItems > 0;
    }
  }

  function add(item: Item, characters: number): Promise<void> | undefined {
    if (queuedItems >= MAX_QUEUED_ITEMS || queuedCharacters >= MAX_QUEUED_CHARACTERS) {
      if (dropping) return;
      dropping = true;
      throw new Error(`The ${writerName} writer has ${queuedItems} events waiting, and is dropping new ones`);
    }
    queuedItems++;
    queuedCharacters += characters;
    if (open && open.items.length < maxBatchItems && open.characters + characters <= MAX_BATCH_CHARACTERS) {
      open.items.push(item);
      open.characters += characters;
      return;
    }
    const batch = { items: [item], characters, signal: waiting.signal };
    open = batch;
    const delivery = tail.then(() => deliver(batch));
    // The logger hears of the failure through `delivery`.
    tail = delivery.catch(() => undefined);
    return delivery;
  }

  function close(): Promise<void> {
    let lastTimer: NodeJS.Timeout;
    return new Promise<void>((resolve, reject) => {
      const giveUp = () => reject(failure(abandon(), 'shutdown could wait no longer'));
      stallTimer = setTimeout(giveUp, MAX_SHUTDOWN_STALL_MS);
      lastTimer = setTimeout(giveUp, MAX_SHUTDOWN_MS);
      void tail.then(resolve);
    }).finally(() => {
      clearTimeout(stallTimer);
      clearTimeout(lastTimer);
      stallTimer = undefined;
    });
  }

  return { add, flush: () => tail, close };
}
