// The interface between a run in Node and its driver script in the page.
import type { TimeWindow } from './matcher.js';
import type { PageError } from './page-error.js';
import type { RecordedRequest } from './recording.js';
import type { StartingStorage } from './starting-state.js';
import type { Target } from './steps.js';

/** The name of the global that holds the page's `Driver`. */
export const DRIVER = '__glowbugDriver';
/** The name of the global function that sends a `PageMessage` to Node. */
export const SEND_MESSAGE = '__glowbugSendMessage';
/** A response header that holds the `StreamPlan` of a body that the page should receive in chunks. */
export const STREAM_HEADER = 'x-glowbug-stream';

/** A response header that holds the URL to which the recorded request was redirected. */
export const REDIRECT_HEADER = 'x-glowbug-redirected-to';

export interface PageSetup extends StartingStorage {
  /** The origins that the page may reach. */
  origins: string[];
  connections: RecordedRequest[];
  /** The strings in the report that are valid JavaScript. The page may not evaluate them. */
  untrustedCode: string[];
  /** The `localStorage` keys that came from the developer's storage state. */
  ownKeys: string[];
  placeholders?: string[];
  isSignedIn?: boolean;
  languages?: string[];
}

export interface Position extends TimeWindow {
  /** Added to the real time to get the time on the user's clock. */
  clockOffset: number;
  isOnline: boolean;
}

/** In the page, `Element` is the DOM's. Node only passes handles to elements around. */
export interface Driver<Element = unknown> {
  find(target: Target): Element | undefined;
  valueFor(field: Element, value: string): string;
  shownAncestor(element: Element): Element | undefined;
  menuOpener(attempt: number): Element | undefined;
  /** Focuses the element, unless the focus is already inside it. */
  focus(element: Element): void;
  isInSelect(element: Element): boolean;
  hasTouch(): boolean;
  setSlider(slider: Element, value: string): void;
  setChecked(box: Element, checked: boolean): void;
  submit(form: Element): void;
  scrollOn(screens: number): void;
  loggedErrors(): Promise<PageError[]>;
  /** Runs the page's timers up to this time of its clock. */
  skipTo(time: number): Promise<void>;
  moveTo(position: Position): void;
}

export type PageMessage =
  | { kind: 'load' }
  | { kind: 'error'; error: PageError }
  | { kind: 'blocked'; url: string }
  /** The page sent a message on a replayed socket. */
  | { kind: 'sent'; text: string }
  /** The page read a storage key that the user had, and found nothing. */
  | { kind: 'storage'; key: string }
  /** The page set, ran or cleared a timer of some length. */
  | { kind: 'timer' }
  /** The page was stopped from evaluating text from the report. */
  | { kind: 'code' };
