import type { UploadFormat } from '../../../core/log/report.js';

/** What the receiver's answer means for the report. */
export type SendResult =
  | { kind: 'delivered'; takesGzip: boolean }
  | { kind: 'too-large' }
  /** The network failed, CORS hid the answer, or none came in time. */
  | { kind: 'unanswered' }
  /** Worth another try soon. */
  | { kind: 'busy'; why: string; retryAfterMs: number }
  /** Someone may yet mend the receiver, or sign in. */
  | { kind: 'refused'; why: string }
  /** The format says that it must not be sent again. */
  | { kind: 'rejected'; why: string };

const WEB_PAGE = /^\s*<(!doctype html|html)/i;
/** Statuses that the GET which a redirect turns into would not get. */
const TAKEN_STATUSES = [201, 202, 204];

function retryAfterMs({ headers }: Response): number {
  const value = headers.get('retry-after') ?? '';
  return Number(value) * 1000 || Math.max(Date.parse(value) - Date.now(), 0) || 0;
}

/** RFC 7694: an Accept-Encoding in the answer lists what the receiver takes. */
function takesGzip({ headers }: Response): boolean {
  return /(^|,) *gzip *(;q=(1|0\.0*[1-9])[\d.]*)? *(,|$)/i.test(
    headers.get('accept-encoding')?.replace(/ /g, '') ?? '',
  );
}

/** A sign-in page and a site's catch-all route answer 200 too. */
async function resultOfSuccess(response: Response, text: Promise<string>): Promise<SendResult> {
  if (response.redirected && !TAKEN_STATUSES.includes(response.status)) {
    return { kind: 'refused', why: `the server redirected it to ${response.url}` };
  }
  if (response.headers.get('content-type')?.includes('html') && WEB_PAGE.test(await text)) {
    return { kind: 'refused', why: 'the server answered with a web page' };
  }
  return { kind: 'delivered', takesGzip: takesGzip(response) };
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
  if (response.redirected) return { kind: 'refused', why };
  if (format.isFinal(status)) return { kind: 'rejected', why };
  const isBusy = status >= 500 || status === 408 || status === 429;
  return isBusy ? { kind: 'busy', why, retryAfterMs: retryAfterMs(response) } : { kind: 'refused', why };
}
