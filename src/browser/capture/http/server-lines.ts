import type { EventDraft, Header } from '../../../core/log/event.js';
import { now } from '../../platform/clock.js';
import type { EffectScope } from '../../platform/effect-scope.js';

const FIRST_RETRY_MS = 10_000;
const MAX_WAIT_MS = 5000;

type Decode = (headers: Header[]) => EventDraft[];

type State =
  | { name: 'absent'; retryAt: number; failures: number }
  | { name: 'loading'; since: number }
  | { name: 'ready'; decode: Decode };

const isServerLog = ([name]: Header): boolean =>
  /^(x-wf-|x-chrome(logger|php)-data|server-timing)/.test(name);

/** Turns the log headers of a response into events, with a decoder that is fetched when the first one is seen. */
export interface ServerLines {
  /** Whether to wait for the decoder before calling `split`. */
  isFetchingFor(headers: Header[]): boolean;
  split(headers: Header[]): { headers: Header[]; lines: EventDraft[] };
}

/** For a pending request, or with `serverLogs: false`. */
export const withoutServerLogs = (headers: Header[]): Header[] =>
  headers.filter((header) => !isServerLog(header));

/** Only Server-Timing is plain text. The other protocols encode or divide their lines, out of masking's sight. */
function undecoded(header: Header): Header {
  const [name] = header;
  return isServerLog(header) && name !== 'server-timing' ? [name, '[not decoded]'] : header;
}

export function createServerLines(scope: EffectScope): ServerLines {
  let state: State = { name: 'absent', retryAt: 0, failures: 0 };

  async function load(failures: number): Promise<void> {
    state = { name: 'loading', since: now() };
    try {
      const { decodeServerLogs } = await import('../../../core/formats/server-logs/server-logs.js');
      state = { name: 'ready', decode: decodeServerLogs };
    } catch (error) {
      state = { name: 'absent', retryAt: now() + FIRST_RETRY_MS * 2 ** failures, failures: failures + 1 };
      scope.reportError(error);
    }
  }

  return {
    isFetchingFor(headers) {
      if (!headers.some(isServerLog)) return false;
      if (state.name === 'absent' && now() >= state.retryAt) void load(state.failures);
      return state.name === 'loading' && now() - state.since < MAX_WAIT_MS;
    },
    split(headers) {
      if (!headers.some(isServerLog)) return { headers, lines: [] };
      if (state.name !== 'ready') return { headers: headers.map(undecoded), lines: [] };
      return { headers: withoutServerLogs(headers), lines: state.decode(headers) };
    },
  };
}
