// What the two sides of a run, in Node and in the page, say to each other.
import type { Report } from '../log/report.js';
import type { TimeWindow } from './matcher.js';
import type { PageError } from './page-error.js';
import type { Recorded } from './recording.js';
import type { Target } from './steps.js';

/** The global under which the page's side offers its `Driver`. */
export const DRIVER = '__glowbugDriver';
/** The global function that takes `News` to Node. */
export const TELL = '__glowbugTell';
/** Holds the `StreamPlan` of an answer that the page is to get a piece at a time. */
export const STREAM_HEADER = 'x-glowbug-stream';

export interface PageSetup {
  /** Those that the page may reach. */
  origins: string[];
  connections: Recorded[];
  storage?: Report['storage'];
  placeholders?: string[];
  isSignedIn?: boolean;
  languages?: string[];
}

export interface Position extends TimeWindow {
  /** The user's time, less the real one. */
  clockOffset: number;
  isOnline: boolean;
}

/** In the page, `Element` is the DOM's. Node only passes handles to elements around. */
export interface Driver<Element = unknown> {
  find(target: Target): Element | undefined;
  valueFor(field: Element, value: string): string;
  shownAncestor(element: Element): Element | undefined;
  menuOpener(turn: number): Element | undefined;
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

export type News = { kind: 'load' } | { kind: 'error'; error: PageError } | { kind: 'blocked'; url: string };
