import type { HttpDetails } from '../log/event.js';
import type { Priority } from '../log/priorities.js';
import type { UrlRule } from './url-rules.js';

/** Each is the key of `capture` that turns it off. */
export const CAPTURE_NAMES = [
  'navigation',
  'errors',
  'resources',
  'csp',
  'console',
  'fetch',
  'xhr',
  'beacon',
  'websocket',
  'eventsource',
] as const;

export type CaptureName = (typeof CAPTURE_NAMES)[number];

export interface RequestOptions {
  /** The most of each body to keep. Default: 128 KiB. */
  maxBodyBytes?: number;
  /** Which requests keep their bodies: `failed` is priority WARN or worse, and a list is as for `ignore`. Default: `all`. */
  bodies?: 'all' | 'failed' | false | UrlRule[];
  /** Requests to leave alone: text found in the absolute URL, a pattern, or a test of it. Default: none. */
  ignore?: UrlRule[];
  /** Gets each finished request, not yet masked, with the priority that it would have, and may return another. */
  priority?: (request: HttpDetails, priority: number) => Priority | undefined;
}

export interface StepOptions {
  /** Clicks, double clicks, drags, submits, named keys, shortcuts, hovers, resizes, dialogs and the names of storage keys. Default: true. */
  clicks?: boolean;
  /** That a field changed, with its kind and length; `values` adds the text, masked. Default: true. */
  inputs?: boolean | 'values';
}

export interface ScreenOptions {
  /** CSS selectors of the elements whose text, input and pictures are shown. Default: none. */
  unmask?: string[];
  /** CSS selectors of the elements that are recorded as empty boxes. This list wins over `unmask`. Default: none. */
  block?: string[];
}

/** Each capture is on unless set to false. */
export interface CaptureOptions extends RequestOptions, StepOptions, Partial<Record<CaptureName, boolean>> {
  /** Keys of `localStorage` and `sessionStorage` whose values go with a report, masked. Default: none. */
  storage?: string[];
  /** Records what the page looked like in the 30 to 60 seconds before a report. Default: false. */
  screen?: boolean | ScreenOptions;
  /** URLs whose failures are always the site's own, as for `ignore`. This list wins over `thirdParty`. Default: none. */
  firstParty?: UrlRule[];
  /** URLs of scripts and requests whose failures start no report. Default: extensions and blocked trackers. */
  thirdParty?: UrlRule[];
}
