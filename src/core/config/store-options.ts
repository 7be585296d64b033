export interface RingLimits {
  /** Default: 5,000. */
  maxEvents: number;
  /** The size of the events as JSON. Default: 20 MiB. */
  maxBytes: number;
  /** In milliseconds. Default: 7 days. */
  maxAge: number;
}

export type StoreOptions = Partial<RingLimits>;
