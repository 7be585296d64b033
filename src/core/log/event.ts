export type Json = string | number | boolean | null | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

/** Where an event came from. Users' own captures may add names. */
export type Source =
  | 'app'
  | 'http'
  | 'frame'
  | 'error'
  | 'console'
  | 'server'
  | 'resource'
  | 'csp'
  | 'navigation'
  | 'click'
  | 'glowbug'
  | (string & {});

/** Plain JSON, logged once and never changed. docs/formats.md describes `extra` for each source. */
export interface LogEvent {
  /** `<page load>-<counter>`: unique across tabs and users. A pending request's ends in `.pending`. */
  id: string;
  /** Epoch milliseconds; for a request, its start. */
  timestamp: number;
  /** 0 (EMERG) to 7 (DEBUG), or more for a custom priority below DEBUG. */
  priority: number;
  priorityName: string;
  message: string;
  extra: JsonObject;
  source: Source;
  /** The request that a frame or a server line belongs to. */
  parentId?: string;
  /** The browser tab that recorded it. */
  tab?: string;
  /** A hash of who `config.user` named when it happened. It keeps one person's events out of another's reports. */
  userHash?: string;
  /** How many identical events this one stands for, when more than itself. */
  count?: number;
  http?: HttpDetails;
  frame?: FrameDetails;
  error?: ErrorDetails;
  server?: ServerDetails;
}

/** What a capture gives the logger, which fills in the rest. */
export type EventDraft = Pick<LogEvent, 'priority' | 'message'> & Partial<LogEvent>;

/** Names are in lower case. */
export type Header = [name: string, value: string];

export type Outcome = 'pending' | 'complete' | 'aborted' | 'timeout' | 'failed';

export interface HttpDetails {
  /** `other` is for requests that a page did not make itself, such as those of an imported HAR file. */
  api: 'fetch' | 'xhr' | 'beacon' | 'websocket' | 'eventsource' | 'other';
  method: string;
  /** Absolute. */
  url: string;
  /** `complete` means that the server responded, whatever the status. */
  outcome: Outcome;
  /** 0 when there was no response, or the browser hides it. */
  status: number;
  statusText?: string;
  requestHeaders: Header[];
  responseHeaders: Header[];
  /** Absent when there is none. */
  requestBody?: Body;
  responseBody?: Body;
  /** Milliseconds from the call to the end of the body; while pending, so far. */
  duration: number;
  /** The final URL, when the request was redirected. */
  redirectedTo?: string;
  /** What the browser said of a failure. */
  failure?: string;
  /** The call's own options: `credentials`, `mode`, `responseType`, `timeout` and the like. */
  settings?: JsonObject;
  timing?: Timing;
  /** The name of the operation, method, procedure or server action; a batch's names are joined by commas. */
  operation?: string;
  /** Where the page made the call. It is kept for a failed request, and for every request while the overlay is open. */
  caller?: { stack: string; frames: StackFrame[] };
  /** Describes the overlay rule that blocked, delayed, mocked or rewrote the request. */
  rule?: string;
}

/** Milliseconds in each phase, in this order. `tls` lies inside `connect`. */
export interface Timing {
  redirect: number;
  blocked: number;
  dns: number;
  connect: number;
  tls: number;
  wait: number;
  receive: number;
  protocol?: string;
  transferSize?: number;
}

/** `size` is the whole body's, in bytes, even when `truncated`; of a body whose end was not seen, the bytes seen. */
export type Body =
  | {
      kind: 'text';
      text: string;
      size: number;
      truncated?: boolean;
      /** The browser gave only the parsed value (an XHR's JSON or document), so this is not the text as sent. */
      reserialized?: boolean;
      /** How many bytes of a long stream were left out between its head and its tail. A line of `text` marks the place. */
      omitted?: number;
    }
  | { kind: 'bytes'; base64: string; size: number; truncated?: boolean }
  | { kind: 'form'; fields: FormField[]; size: number; truncated?: boolean }
  | { kind: 'missing'; reason: MissingReason; size?: number };

export type FormField = [name: string, value: string | { fileName: string; type: string; size: number }];

export type MissingReason =
  /** `capture.bodies` leaves it out. */
  | 'disabled'
  /** A no-cors or manually redirected response, which scripts cannot read. */
  | 'opaque'
  /** A stream that was sent, piped or handed to the browser, where watching it would change it. */
  | 'stream'
  /** The page did not read it, and a copy could have changed how it downloads. */
  | 'unread'
  /** It was cancelled or cut off, or the page left, before any of it was read. */
  | 'interrupted'
  /** The browser could not parse or would not give it. */
  | 'unreadable'
  /** Left out to fit an upload limit. */
  | 'too-large'
  /** The recorder had not started: all that is known of the request is from Resource Timing. */
  | 'before-start'
  /** The imported file does not have it. */
  | 'not-exported';

/** A WebSocket frame or an EventSource message, or a notice about its connection. */
export interface FrameDetails {
  /** `skipped` stands for `count` frames that went over the connection's allowance. */
  type: 'sent' | 'received' | 'closed' | 'error' | 'skipped';
  body?: Body;
  /** An EventSource message's type. */
  name?: string;
  /** A WebSocket's close code. */
  code?: number;
}

export interface ErrorDetails {
  name: string;
  message: string;
  stack?: string;
  frames?: StackFrame[];
  cause?: ErrorDetails;
  /** An AggregateError's members. */
  errors?: ErrorDetails[];
  /** The error's other properties or, when what was thrown is not an Error, the value itself. */
  value?: Json;
}

export interface StackFrame {
  function?: string;
  file?: string;
  line?: number;
  column?: number;
}

/** One line that a server logged into its response headers. */
export interface ServerDetails {
  protocol: 'wildfire' | 'chromelogger' | 'server-timing';
  /** `invalid` is a message that could not be decoded; the event's message says why. */
  type:
    | 'log'
    | 'info'
    | 'warn'
    | 'error'
    | 'dump'
    | 'trace'
    | 'exception'
    | 'table'
    | 'group'
    | 'groupEnd'
    | 'timing'
    | 'invalid';
  /** The label, channel, dump key, group or table title, exception class or metric name. */
  label?: string;
  /**
   * What was logged. A table is an array of rows, headings first; a timing is `{ duration, description }`; a trace
   * or an exception is its message. An object's class is its `__className`.
   */
  value?: Json;
  file?: string;
  line?: number;
  frames?: (StackFrame & { args?: Json[] })[];
  collapsed?: boolean;
  color?: string;
}
