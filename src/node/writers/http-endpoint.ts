import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { cutText, oneLine } from '../../core/log/text.js';

const MAX_RETRY_AFTER_MS = 60_000;
const REQUEST_TIMEOUT_MS = 10_000;
const MAX_RESPONSE_BYTES = 64 * 1024;
const MAX_SHOWN_RESPONSE_LENGTH = 200;

export interface EndpointOptions {
  /** `user:password@` in it is sent as Basic authentication. */
  url: string;
  headers: Headers;
  maxAttempts: number;
  /** Milliseconds before the first retry, doubled for each later one. */
  retryDelay: number;
  isFinal(status: number): boolean;
}

interface Endpoint {
  /** Resolves to the text of a 2xx response, and rejects with a `PostError`. */
  post(body: RequestInit['body']): Promise<string>;
  /** Cuts a wait short, for one last attempt. If that finds the receiver unavailable, later posts are not tried. */
  close(): void;
}

interface PostResult {
  /** 0 when the connection failed. */
  status: number;
  text: string;
  retryAfter?: string | null;
}

/** Its message never has the URL, which may be a secret. */
export class PostError extends Error {
  constructor(
    message: string,
    readonly final: boolean,
  ) {
    super(message);
  }
}

/** Posts to one URL, and tries again with jitter or after `Retry-After`. */
export function createEndpoint(options: EndpointOptions): Endpoint {
  const { maxAttempts, retryDelay, isFinal } = options;
  const { url, headers } = moveCredentials(options.url, options.headers);
  const closing = new AbortController();
  let abandoned = false;
  /** The receiver's `Retry-After` holds for the next post too. */
  let notBefore = 0;
  const wait = (ms: number) => sleep(ms, undefined, { signal: closing.signal }).catch(() => undefined);

  async function post(body: RequestInit['body']): Promise<string> {
    if (abandoned) throw new PostError('the receiver was still unavailable at shutdown', false);
    for (let attempt = 1; ; attempt++) {
      if (notBefore > performance.now()) await wait(notBefore - performance.now());
      const last = attempt === maxAttempts || closing.signal.aborted;
      const { status, text, retryAfter } = await postOnce(url, headers, body);
      if (status >= 200 && status < 300) return text;
      const asked = retryAfterMs(retryAfter);
      notBefore = performance.now() + (asked ?? 0);
      const final = isFinal(status);
      abandoned = !final && last && closing.signal.aborted;
      if (final || last)
        throw new PostError(
          `${status ? `status ${status}` : 'no response'} ${quoteResponse(text)}`.trim(),
          final,
        );
      if (asked === undefined) await wait(retryDelay * 2 ** (attempt - 1) * (0.75 + Math.random() / 2));
    }
  }

  return { post, close: () => closing.abort() };
}

/** The start of a response, on one line, for an error message. */
export function quoteResponse(text = ''): string {
  return oneLine(cutText(text, MAX_SHOWN_RESPONSE_LENGTH));
}

/** `fetch` refuses a URL with credentials, and quotes it in its error. */
function moveCredentials(address: string, given: Headers): { url: URL; headers: Headers } {
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    throw new TypeError("Glowbug: a writer's url must be an http or https URL");
  const url = new URL(address);
  const headers = new Headers(given);
  if ((url.username || url.password) && !headers.has('authorization')) {
    const credentials = Buffer.from(unescape(`${url.username}:${url.password}`));
    headers.set('authorization', `Basic ${credentials.toString('base64')}`);
  }
  url.username = '';
  url.password = '';
  return { url, headers };
}

async function postOnce(url: URL, headers: Headers, body: RequestInit['body']): Promise<PostResult> {
  try {
    const signal = AbortSignal.timeout(REQUEST_TIMEOUT_MS);
    const response = await fetch(url, { method: 'POST', headers, body, signal, redirect: 'manual' });
    let bytes = Buffer.alloc(0);
    for await (const chunk of response.body ?? []) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > MAX_RESPONSE_BYTES) break;
    }
    return { status: response.status, text: String(bytes), retryAfter: response.headers.get('retry-after') };
  } catch (error) {
    const { message, cause } = error as Error;
    return { status: 0, text: `(${(cause as NodeJS.ErrnoException | undefined)?.code ?? message})` };
  }
}

/** The header is seconds or a date. */
function retryAfterMs(header: string | null | undefined): number | undefined {
  const ms = /^\d+$/.test(header ?? '') ? Number(header) * 1000 : Date.parse(header ?? '') - Date.now();
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), MAX_RETRY_AFTER_MS);
}
