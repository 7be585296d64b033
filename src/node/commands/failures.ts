import { reproduceCommand } from '../../core/formats/snippets/reproduce-command.js';
import { asAmount, asArray, asObject, asText } from '../../core/json/untrusted-json.js';
import { plainText } from '../../core/log/plain-text.js';
import { cutText, oneLine } from '../../core/log/text.js';
import { collectorRoot, getJson } from './collector-client.js';
import { parseAmount, parseCommandLine } from './flags.js';

const FLAGS = {
  limit: { type: 'string', default: '100' },
  json: { type: 'boolean', default: false },
} as const;
const DEFAULT_COLLECTOR = 'http://localhost:4600';
const MAX_TITLE_LENGTH = 200;
/** The title of a failed request starts with its method. */
const REQUEST_TITLE = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) /;

function toFailure(item: unknown, root: string) {
  const { id, title, status, count, people, release, site, firstSeen, lastSeen, frame } = asObject(item);
  const address = `${root}#${new URLSearchParams({ cause: asText(id) ?? '' }).toString()}`;
  const text = asText(title) ?? '';
  return {
    id,
    title: text,
    status,
    count: asAmount(count) ?? 0,
    people: asAmount(people) ?? 0,
    release,
    site,
    firstSeen,
    lastSeen,
    frame,
    address,
    command: reproduceCommand(address, REQUEST_TITLE.test(text)),
  };
}

/** Lists a collector's open failures, each with the address that `reproduce` takes. */
export async function listFailures(args: string[]): Promise<void> {
  const { values: flags, positionals } = parseCommandLine(args, FLAGS, true);
  if (positionals.length > 1) throw new Error(`Give one collector: glowbug failures ${DEFAULT_COLLECTOR}`);
  const root = collectorRoot(positionals[0] ?? DEFAULT_COLLECTOR);
  const limit = parseAmount('limit', flags.limit)!;
  const items: unknown[] = [];
  let after: string | undefined;
  do {
    const page = asObject(await getJson(root, 'api/causes', { status: 'open', ...(after && { after }) }));
    if (!Array.isArray(page.items)) throw new Error(`${root} gave no list of failures. Is it a collector?`);
    items.push(...asArray(page.items));
    after = page.items.length ? asText(page.next) : undefined;
  } while (after && items.length < limit);
  const failures = items.slice(0, limit).map((item) => toFailure(item, root));
  const hasMore = !!after || items.length > limit;

  if (flags.json) return console.log(oneLine(JSON.stringify({ v: 1, failures, hasMore })));
  for (const { title, status, count, people, address } of failures) {
    const mark = status === 'regressed' ? ' (a regression)' : '';
    console.log(plainText(cutText(title, MAX_TITLE_LENGTH)) + mark);
    console.log(
      `  ${count} ${count === 1 ? 'time' : 'times'}, ${people} ${people === 1 ? 'person' : 'people'}  ${address}`,
    );
  }
  if (!failures.length) console.log('No failures are open.');
  if (hasMore) console.log('There are more. Raise --limit to see them.');
}
