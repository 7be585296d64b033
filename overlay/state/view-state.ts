import { DEBUG } from '../../src/core/log/priorities.js';
import type { ImportedFile } from './record/read-file.js';
import type { Timeline } from './record/timeline.js';

export const PANELS = ['Network', 'Console', 'Inspect', 'Storage', 'Rules'] as const;
export const STORAGE_TABS = ['Local', 'Session', 'Cookies', 'IndexedDB', 'Environment'] as const;
export const THEMES = ['auto', 'light', 'dark'] as const;
export const DETAIL_TABS = ['Post', 'Response', 'Headers', 'Timing', 'Server', 'Messages'] as const;

/** An empty string lets everything through. */
export type RequestFilter = Record<'text' | 'method' | 'status' | 'type' | 'tab', string>;

export interface Command {
  key: string;
  timestamp: number;
  source: string;
  /** Absent while it runs. */
  result?: { value: unknown; thrown: boolean };
}

/** What lasts from one page load to the next. */
export interface Preferences {
  panel: (typeof PANELS)[number];
  theme: (typeof THEMES)[number];
  detailTab: (typeof DETAIL_TABS)[number];
  /** Percent of the window's height. */
  height: number;
  /** Command lines, oldest first. */
  history: string[];
  /** Keys of the requests whose rows were removed. */
  removed: string[];
  /** The person has confirmed that they mean to run commands and change the page. */
  allowsChanges: boolean;
}

export interface ViewState extends Preferences {
  open: boolean;
  errorCount: number;
  requestFilter: RequestFilter;
  consoleFilter: { text: string; priority: number; source: string };
  /** The key of the request whose details show. */
  selected?: string;
  imported?: ImportedFile & { timeline: Timeline };
  notice?: { text: string; isError: boolean; action?: { label: string; run(): unknown } };
  commands: Command[];
  storageTab: (typeof STORAGE_TABS)[number];
  /** The id of the rule whose form shows. */
  editedRule?: string;
  inspected?: Element;
  highlighted?: Element;
  picking?: boolean;
  reporting?: boolean;
  /** The change that waits for that confirmation. */
  awaitingConsent?: () => unknown;
}

export const NO_REQUEST_FILTER: RequestFilter = { text: '', method: '', status: '', type: '', tab: '' };

export const INITIAL_VIEW: ViewState = {
  panel: 'Network',
  theme: 'auto',
  detailTab: 'Response',
  height: 50,
  history: [],
  removed: [],
  allowsChanges: false,
  open: false,
  errorCount: 0,
  requestFilter: NO_REQUEST_FILTER,
  consoleFilter: { text: '', priority: DEBUG, source: '' },
  commands: [],
  storageTab: 'Local',
};
