import { bodyBytes } from '../http/body-bytes.js';
import { sleep, waitUntil } from './response-sequencer.js';
import { parseRequest, textOfBody } from './parsed-request.js';
import { createIdRewriter } from './id-rewriter.js';
import { matchScore } from './match-score.js';
import { MAX_PAUSE_MS } from './limits.js';
import type { RecordedRequest, RecordedFrame } from './recording.js';

/** The page's end of a replayed connection. */
export interface SocketEnd {
  open(): void;
  receive(data: string | Uint8Array<ArrayBuffer>, name?: string): void;
  fail(): void;
  close(code: number, reason: string): void;
  isClosed(): boolean;
}

/** Whether the replay has reached this time in the recording. */
export type HasReached = (at: number) => boolean;

const ABNORMAL_CLOSE = 1006;
/** A heartbeat is sent on a timer, so the message after it is not a response to it. */
const HEARTBEAT = /^\d$|^.{0,20}\b(ping|pong|heartbeat)\b.{0,40}$/i;

const asCall = (body: string) => parseRequest({ method: 'SEND', url: 'ws://socket', headers: [], body })!;

/**
 * Plays the server's side of a connection. A message that followed one from the page waits until the page sends
 * that one. Returns the function through which the page sends.
 */
export function playSocket(
  recorded: RecordedRequest,
  end: SocketEnd,
  hasReached: HasReached,
): (text: string) => void {
  const ids = createIdRewriter();
  const unread: string[] = [];
  const waitFor = (isTrue: () => boolean) => waitUntil(() => end.isClosed() || isTrue(), Infinity);

  async function expectMessage(expected: string): Promise<void> {
    if (HEARTBEAT.test(expected)) return;
    await waitFor(() => unread.length > 0);
    const actual = unread.shift() ?? '';
    ids.pairCalls(expected, actual);
    ids.rename(matchScore(asCall(expected), asCall(actual), () => false)?.renamed ?? []);
  }

  function play({ type, body, name, code = ABNORMAL_CLOSE }: RecordedFrame): void {
    if (type === 'closed') end.close(code, textOfBody(body));
    else if (type === 'error' && !body) end.fail();
    else if (body?.kind === 'bytes') end.receive(bodyBytes(body));
    else if (body?.kind === 'text' && !body.truncated)
      end.receive(ids.apply(body.text), type === 'error' ? type : name);
  }

  async function run(): Promise<void> {
    await sleep(Math.min(recorded.duration, MAX_PAUSE_MS));
    if (end.isClosed()) return;
    if (recorded.outcome === 'failed') {
      end.fail();
      return end.close(ABNORMAL_CLOSE, '');
    }
    if (recorded.outcome !== 'complete') return;
    end.open();
    let previous = recorded.at + recorded.duration;
    for (const frame of recorded.frames ?? []) {
      if (frame.type === 'sent') await expectMessage(textOfBody(frame.body));
      else
        await Promise.all([
          sleep(Math.min(frame.at - previous, MAX_PAUSE_MS)),
          waitFor(() => hasReached(frame.at)),
        ]);
      if (end.isClosed()) return;
      if (frame.type !== 'sent') play(frame);
      previous = frame.at;
    }
  }

  void run();
  const expectedCount = recorded.frames?.length ?? 0;
  return (text) => {
    if (unread.length < expectedCount && !HEARTBEAT.test(text)) unread.push(text);
  };
}
