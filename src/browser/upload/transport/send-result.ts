import type { UploadFormat } from '../../../core/log/report.js';

/** What a receiver has said that it accepts, in the headers of a response. */
export interface ReceiverFeatures {
  gzip?: boolean;
  /** It takes `earlierRefs` in place of `earlier`. */
  refs?: boolean;
  /** It can be asked with a summary whether it wants a report. */
  summaries?: boolean;
}

/** What the receiver's response means for the report. */
export type SendResult =
  | { kind: 'delivered'; features: ReceiverFeatures; isUnwanted: boolean }
  | { kind: 'too-large' }
  /** The network failed, CORS hid the response, or none came in time. */
  | { kind: 'no-response' }
  /** It is worth another try soon. */
  | { kind: 'busy'; why: string; retryAfterMs: number }
  /** A retry would not help now, but someone may yet fix the receiver, or sign in. */
  | { kind: 'not-accepted'; why: string }
  /** The format says that it must not be sent again. */
  | { kind: 'rejected'; why: string };

const WEB_PAGE = /^\s*<(!doctype html|html)/i;
/** A redirect turns the POST into a GET, which would not get one of these statuses. */
const STORED_STATUSES = [201, 202, 204];

function retryAfterMs({ headers }: Response): number {
  const value = headers.get('retry-after') ?? '';
  return Number(value) * 1000 || Math.max(Date.parse(value) - Date.now(), 0) || 0;
}

function featuresOf({ headers }: Response): ReceiverFeatures {
  // RFC 7694: an Accept-Encoding in a response lists what the receiver takes.
  const encodings = headers.get('accept-encoding')?.replace(/ /g, '') ?? '';
  return {
    gzip: /(^|,)gzip(;q=(1|0\.0*[1-9])[\d.]*)?(,|$)/i.test(encodings),
    refs: headers.has('glowbug-refs'),
    summaries: headers.has('glowbug-summaries'),
  };
}

/** A sign-in page and a site's catch-all route respond with 200 too. */
async function resultOfSuccess(response: Response, text: Promise<string>): Promise<SendResult> {
  if (response.redirected && !STORED_STATUSES.includes(response.status)) {
    return { kind: 'not-accepted', why: `the server redirected it to ${response.url}` };
  }
  if (response.headers.get('content-type')?.includes('html') && WEB_PAGE.test(await text)) {
    return { kind: 'not-accepted', why: 'the server answered with a web page' };
  }
  const features = featuresOf(response);
  const isUnwanted = !!features.summaries && /"wanted":\s*false/.test(await text);
  return { kind: 'delivered', features, isUnwanted };
}

export async function sendResultOf(
  response: Response,
  text: Promise<string>,
  format: UploadFormat,
): Promise<SendResult> {
  const { status } = response;
  const why = `the server answered with status ${status}`;
  if (response.ok) return resultOfSuccess(response, text);
  if (status === 413) return { kind: 'too-large' };
  if (response.redirected) return { kind: 'not-accepted', why };
  if (format.isFinal(status)) return { kind: 'rejected', why };
  const isBusy = status >= 500 || status === 408 || status === 429;
  return isBusy ? { kind: 'busy', why, retryAfterMs: retryAfterMs(response) } : { kind: 'not-accepted', why };
}
