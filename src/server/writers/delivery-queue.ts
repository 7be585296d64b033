/** What may wait for a slow or absent destination. Past either limit, new events are dropped. */
const MAX_QUEUED_ITEMS = 10_000;
const MAX_QUEUED_CHARACTERS = 32 * 1024 * 1024;
const MAX_BATCH_CHARACTERS = 1024 * 1024;

interface DeliveryQueue<Item> {
  /** The first item of each batch gets the batch's promise, so that a failure is heard once. */
  add(item: Item, characters: number): Promise<void> | undefined;
  /** Resolves once all that was added has been tried. */
  flush(): Promise<void>;
}

/** Hands items to `send` in order, one batch at a time. */
export function createDeliveryQueue<Item>(
  writerName: string,
  maxBatchItems: number,
  send: (batch: Item[]) => Promise<unknown>,
): DeliveryQueue<Item> {
  let open: { items: Item[]; characters: number } | undefined;
  let tail = Promise.resolve();
  let queuedItems = 0;
  let queuedCharacters = 0;
  let dropping = false;

  async function deliver(batch: NonNullable<typeof open>): Promise<void> {
    if (open === batch) open = undefined;
    try {
      await send(batch.items);
    } catch (cause) {
      const { message, code } = Object(cause) as NodeJS.ErrnoException;
      const lost = batch.items.length === 1 ? 'an event' : `${batch.items.length} events`;
      throw new Error(`The ${writerName} writer could not deliver ${lost}: ${message || code}`, { cause });
    } finally {
      queuedItems -= batch.items.length;
      queuedCharacters -= batch.characters;
      dropping &&= queuedItems > 0;
    }
  }

  return {
    add(item, characters) {
      if (queuedItems >= MAX_QUEUED_ITEMS || queuedCharacters >= MAX_QUEUED_CHARACTERS) {
        if (dropping) return;
        dropping = true;
        throw new Error(
          `The ${writerName} writer has ${queuedItems} events waiting, and is dropping new ones`,
        );
      }
      queuedItems++;
      queuedCharacters += characters;
      if (open && open.items.length < maxBatchItems && open.characters + characters <= MAX_BATCH_CHARACTERS) {
        open.items.push(item);
        open.characters += characters;
        return;
      }
      const batch = (open = { items: [item], characters });
      const delivery = tail.then(() => deliver(batch));
      // The logger hears of the failure through `delivery`.
      tail = delivery.catch(() => undefined);
      return delivery;
    },
    flush: () => tail,
  };
}
