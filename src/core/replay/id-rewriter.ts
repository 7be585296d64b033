import { asObject } from '../json/untrusted-json.js';
import { parseJson, type Field } from './parsed-request.js';
import { isRewritable } from './volatile.js';

/** Rewrites recorded responses, so that they contain the ids that the page generated in this run. */
export interface IdRewriter {
  /** Pairs the `id` of each recorded message, such as a JSON-RPC call, with that of the message sent now. */
  pairCalls(recorded: string, actual: string): void;
  rename(pairs: Field[]): void;
  apply(response: string): string;
}

/** A page that polls generates new ids for ever, so the oldest are forgotten. */
const MAX_NAMES = 200;
/** Strings are matched as whole tokens, so that text inside a string is never mistaken for an `id` member. */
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

  /** Edits the text, because parsing would round long numbers. Only a message's top-level `id` is replaced. */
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
      for (const [recorded, actual] of pairs) if (isRewritable(recorded)) remember(values, recorded, actual);
    },
    apply(response) {
      let text = callIds.size ? withCallIds(response) : response;
      for (const [recorded, actual] of values) text = text.split(recorded).join(actual);
      return text;
    },
  };
}
