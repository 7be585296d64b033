import type { HttpDetails, MissingReason, Outcome } from '../log/event.js';

// The members of the event format's unions, for checking files against.

export const APIS: HttpDetails['api'][] = ['fetch', 'xhr', 'beacon', 'websocket', 'eventsource', 'other'];

export const OUTCOMES: Outcome[] = ['pending', 'complete', 'aborted', 'timeout', 'failed'];

export const MISSING_REASONS: MissingReason[] = [
  'disabled',
  'opaque',
  'stream',
  'unread',
  'interrupted',
  'unreadable',
  'too-large',
  'before-start',
  'not-exported',
];
