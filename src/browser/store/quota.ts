/** The record takes at most this share of the origin's quota that the page has not used. */
const MAX_SHARE_OF_FREE = 1 / 4;
/** The browser is asked again after this much has been written. */
const ESTIMATE_EVERY_BYTES = 256 * 1024;

export interface QuotaShare {
  /** The most that the record may weigh, as last estimated. */
  maxBytes(): number;
  /** Notes a write, after which the record weighs `recordBytes`. */
  wrote(bytes: number, recordBytes: number): void;
}

/** On a disk that is nearly full, the page's own writes must not fail for the record's sake. */
export function createQuotaShare(): QuotaShare {
  let maxBytes = Infinity;
  let bytesUntilEstimate = 0;

  async function estimate(recordBytes: number): Promise<void> {
    // eslint-disable-next-line compat/compat -- where it is missing, the configured limit is the only one
    const { quota = Infinity, usage = 0 } = (await navigator.storage?.estimate?.()) ?? {};
    maxBytes = (quota - Math.max(usage - recordBytes, 0)) * MAX_SHARE_OF_FREE;
  }

  return {
    maxBytes: () => maxBytes,
    wrote(bytes, recordBytes) {
      bytesUntilEstimate -= bytes;
      if (bytesUntilEstimate > 0) return;
      bytesUntilEstimate = ESTIMATE_EVERY_BYTES;
      estimate(recordBytes).catch(() => (maxBytes = Infinity));
    },
  };
}
