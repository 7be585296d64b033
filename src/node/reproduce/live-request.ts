import type { Route } from 'playwright-core';
import { classify } from '../../core/http/rpc/classify.js';
import { bytesBody } from '../../core/log/body.js';
import type { HttpDetails } from '../../core/log/event.js';
import { ERR } from '../../core/log/priorities.js';
import { parseJson, textOfBody } from '../../core/replay/parsed-request.js';
import type { RecordedRequest } from '../../core/replay/recording.js';

/** How the real server responded to the request that failed for the user. */
export interface LiveResult {
  /** `other` is a failure, but not the recorded one, as when no API is running. */
  kind: 'same' | 'other' | 'success';
  message: string;
  status?: number;
}

const MAX_BODY_BYTES = 1024 * 1024;
const TIMEOUT_MS = 20_000;

const isFailed = (http: HttpDetails) => classify(http).priority <= ERR;
const isJson = ({ responseBody }: HttpDetails) => parseJson(textOfBody(responseBody)) !== undefined;

function compare(recorded: HttpDetails, live: HttpDetails): LiveResult['kind'] {
  // If the recorded response was a success, the failure was that the page could not parse it.
  const wasUnparsable = recorded.status > 0 && recorded.status < 300 && !isFailed(recorded);
  const fails = isFailed(live) || live.status >= 400 || (wasUnparsable && !isJson(live));
  if (!fails) return 'success';
  // A development proxy with nothing behind it returns 500 too, but with no body.
  const isFromProxy = !textOfBody(live.responseBody) && !!textOfBody(recorded.responseBody);
  return live.status === recorded.status && !isFromProxy ? 'same' : 'other';
}

/** Sends the request to where the page sent it, and gives the page the response. A redirect is left to the browser. */
export async function sendLive(route: Route, given: RecordedRequest): Promise<LiveResult> {
  const recorded = {
    ...given,
    requestHeaders: given.requestHeaders ?? [],
    responseHeaders: given.responseHeaders ?? [],
  };
  const name = `${route.request().method()} ${route.request().url()}`;
  try {
    const response = await route.fetch({ maxRedirects: 0, timeout: TIMEOUT_MS });
    const headers = response.headers();
    const live: HttpDetails = {
      ...recorded,
      outcome: 'complete',
      status: response.status(),
      responseHeaders: Object.entries(headers),
      responseBody: bytesBody(await response.body(), headers['content-type'] ?? '', MAX_BODY_BYTES),
    };
    await route.fulfill({ response });
    return { kind: compare(recorded, live), message: `${name} ${live.status}`, status: live.status };
  } catch (error) {
    await route.abort();
    const [reason = ''] = (error as Error).message.replace('route.fetch: ', '').split('\n');
    const isSame = recorded.outcome !== 'complete' && !/ECONNREFUSED|ENOTFOUND|EAI_AGAIN/.test(reason);
    return { kind: isSame ? 'same' : 'other', message: `${name} failed: ${reason}` };
  }
}
