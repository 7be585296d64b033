import { errorDetails } from '../../../core/log/error-details.js';
import type { EventDraft, JsonObject } from '../../../core/log/event.js';
import { ERR, WARN } from '../../../core/log/priorities.js';
import type { RawError } from '../../instrument/page/errors.js';

/** This is only a notice: the browser delivers the remaining observations in the next frame. */
const NOISE = /^ResizeObserver loop/;
const OPAQUE_HINT = 'To see this error, load its script with crossorigin and CORS';

function extraOf(event: RawError['event']): JsonObject {
  if (event.type !== 'error') return { unhandledRejection: true };
  const { message, filename: file, lineno: line, colno: column } = event as ErrorEvent;
  return !line && /^Script error/.test(message) ? { hint: OPAQUE_HINT } : { file, line, column };
}

export function errorDraft({ event, value }: RawError): EventDraft {
  const error = errorDetails(value);
  const { name, message } = error;
  return {
    source: 'error',
    priority: NOISE.test(message) ? WARN : ERR,
    message: `${name}: ${message}`,
    extra: extraOf(event),
    error,
  };
}
