import { asObject } from '../json/untrusted-json.js';
import { parseJson, type Field } from './parsed-request.js';
import { isEchoable } from './volatile.js';

/** Puts the ids that the page made this time in the place of those that it made when it was recorded. */
export interface IdRewriter {
  /** Learns the ids of JSON-RPC calls, or of any messages with an `id`, from what was sent then and is sent now. */
  pairCalls(recorded: string, actual: string): void;
  rename(pairs: Field[]): void;
  apply(answer: string): string;
}

/** A page that polls makes new values without end. */
const MAX_NAMES = 200;
/** Strings are matched whole, so that nothing inside one is taken for a member. */
const JSON_TOKEN = /"id"\s*:\s*("(?:[^"\\]|\\.)*"|-?[\d.]+)|"(?:[^"\\]|\\.)*"|[{}]/g;

const messagesIn = (text: string) => [parseJson(text)].flat().map(asObject);

function remember(names: Map<string, string>, recorded: string, actual: string): void {
  names.delete(recorded);
  names.set(recorded, actual);
  if (names.size > MAX_NAMES) names.delete(names.keys().next().value!);
}

export function createIdRewriter(): IdRewriter {
  const values = new Map<string, string>();
  const callIds = new Map<string, string>();

  /** On the text, as parsing it would round long numbers. Only a message's own id changes, not one in its result. */
  function withCallIds(text: string): string {
    let depth = 0;
    return text.replace(JSON_TOKEN, (token, id?: string) => {
      if (token === '{' || token === '}') depth += token === '{' ? 1 : -1;
      return depth === 1 && id && callIds.has(id) ? `"id":${callIds.get(id)}` : token;
    });
  }

  return {
    pairCalls(recorded, actual) {
      const sent = messagesIn(actual);
      messagesIn(recorded).forEach(({ id }, index) => {
        const now = sent[index]?.id;
        if (id !== undefined && now !== undefined) remember(callIds, JSON.stringify(id), JSON.stringify(now));
      });
    },
    rename(pairs) {
      for (const [recorded, actual] of pairs) if (isEchoable(recorded)) remember(values, recorded, actual);
    },
    apply(answer) {
      let text = callIds.size ? withCallIds(answer) : answer;
      for (const [recorded, actual] of values) text = text.split(recorded).join(actual);
      return text;
    },
  };
}
