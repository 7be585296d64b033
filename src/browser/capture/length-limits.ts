// A secret that is cut in two no longer looks like one. So texts are masked whole and shortened afterwards, and a
// message that quotes the start of a text is made again from the masked text.
import { nonErrorMessage } from '../../core/log/error-details.js';
import type { ErrorDetails, FrameDetails, HttpDetails, LogEvent } from '../../core/log/event.js';
import { cutText } from '../../core/log/text.js';

const MAX_REQUEST_URL_LENGTH = 16 * 1024;
const MAX_PAGE_URL_LENGTH = 2000;
const MAX_QUOTED_URL_LENGTH = 500;
const MAX_QUOTED_FRAME_LENGTH = 200;
const MAX_OPERATION_LENGTH = 200;
const MAX_FAILURE_LENGTH = 2000;

/** A data: URL can be as long as any body. This bounds the work of masking one, far beyond what will be kept. */
export const boundedUrl = (url: string): string => cutText(url, 2 * MAX_REQUEST_URL_LENGTH);

export function requestMessage({ method, url, operation, status, outcome }: HttpDetails): string {
  const parts = [
    method,
    cutText(url, MAX_QUOTED_URL_LENGTH),
    operation && cutText(operation, MAX_OPERATION_LENGTH),
    status,
    outcome === 'complete' ? '' : outcome,
  ];
  return parts.filter(Boolean).join(' ');
}

export function frameMessage({ type, name, code, body }: FrameDetails): string {
  const text = body?.kind === 'text' && cutText(body.text, MAX_QUOTED_FRAME_LENGTH);
  return [type, name, code, text].filter(Boolean).join(' ');
}

/** Changes `error`, which masking has copied. */
function requoteNonErrors(error: ErrorDetails): void {
  if (error.name === 'Non-error' && error.value !== undefined) error.message = nonErrorMessage(error.value);
  if (error.cause) requoteNonErrors(error.cause);
  error.errors?.forEach(requoteNonErrors);
}

/** Shortens an event that has been masked. It changes the event, which is a copy by then. */
export function applyLengthLimits(event: LogEvent): void {
  const { source, message, extra, http, frame, error } = event;
  const quotesCutText = message.includes('…');
  if (source === 'http' && http) {
    if (quotesCutText) event.message = requestMessage(http);
    http.url = cutText(http.url, MAX_REQUEST_URL_LENGTH);
    if (http.operation) http.operation = cutText(http.operation, MAX_OPERATION_LENGTH);
    if (http.failure) http.failure = cutText(http.failure, MAX_FAILURE_LENGTH);
  } else if (source === 'frame' && frame) {
    if (quotesCutText) event.message = frameMessage(frame);
  } else if (source === 'navigation' || source === 'resource') {
    if (typeof extra.url !== 'string' || extra.url.length <= MAX_PAGE_URL_LENGTH) return;
    extra.url = cutText(extra.url, MAX_PAGE_URL_LENGTH);
    event.message = `${source === 'resource' ? `Failed to load ${extra.tag as string}` : (extra.type as string)} ${extra.url}`;
  } else if (source === 'error' && error) {
    requoteNonErrors(error);
    if (error.name === 'Non-error') event.message = `${error.name}: ${error.message}`;
  }
}
