import type { Priority } from '../log/priorities.js';
import type { Filter } from '../log/writer.js';

export interface TransportOptions {
  /** Sent with each upload. Across origins they cost a preflight. Default: none. */
  headers?: Record<string, string>;
  /** Default: `json`, Glowbug's own. */
  format?: 'json' | 'otlp';
  /** True compresses from the first report, and false never does. Default: once the receiver has said that it takes gzip. */
  gzip?: boolean;
}

export interface UploadOptions extends TransportOptions {
  url: string;
  /** What sends a report: this priority or worse, or an event that a function accepts. Default: `err`. */
  on?: Priority | Filter;
  /** The share of automatic reports that are sent, from 0 to 1. Each is sent whole or not at all. Default: 1. */
  sample?: number;
  /** How many events before the failure go with it, and as many steps and requests from further back. Default: 100. */
  context?: number;
  /** The most that those may weigh as JSON. Default: 2 MiB. */
  maxContextBytes?: number;
}
