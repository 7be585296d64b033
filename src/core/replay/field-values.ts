import type { LogEvent } from '../log/event.js';
import { ownMember } from '../log/own-member.js';
import { decoded, fieldsOf, queryFields, textOfBody, type Field } from './parsed-request.js';
import type { Step } from './steps.js';
import { MASK } from './wildcards.js';
import { placeholderFor } from './placeholder-value.js';

type Fill = Extract<Step, { action: 'fill' }>;

/** A value that the page sent, or quoted in an error, and so may have been typed. */
interface SentValue {
  name: string;
  value: string;
  at: number;
  isInPath?: boolean;
}

/** A request that a keystroke starts is stamped in the same moment as the step, and clocks are coarse. */
const SLACK_MS = 20;
const MAX_TRIMMED_SPACES = 2;
const FORMS: Record<string, RegExp> = {
  number: /^-?[\d., ]+$/,
  range: /^-?[\d.]+$/,
  email: /@/,
  date: /^\d{4}-\d\d-\d\d$/,
  'datetime-local': /^\d{4}-\d\d-\d\dT\d\d:\d\d/,
  month: /^\d{4}-\d\d$/,
  week: /^\d{4}-W\d\d$/,
  time: /^\d\d:\d\d/,
  color: /^#[\da-f]{6}$/,
};
const SEARCH_NAME = /^(q|s|query|search|term|text|value|input)$/i;
/** Pages make these up themselves. */
const OWN_NAME = /^(v|version|id|sku|page|limit|offset|type|kind|method|jsonrpc|operationName)$|_id$|Id$/;

function valuesInUrl(url: unknown, at: number): SentValue[] {
  if (typeof url !== 'string' || !URL.canParse(url)) return [];
  const { pathname, searchParams, hash } = new URL(url);
  const [route = '', routeQuery] = hash.split('?');
  const fields = [searchParams, new URLSearchParams(routeQuery)].flatMap(queryFields);
  const parts = (pathname + route).split('/').slice(2);
  return [
    ...fields.map(([name, value]) => ({ name, value, at })),
    ...parts.map((part) => ({ name: '', value: decoded(part), at, isInPath: true })),
  ];
}

function valuesSentBy({ http, frame, source, extra, error, timestamp: at }: LogEvent): SentValue[] {
  const body = http?.requestBody ?? (frame?.type === 'sent' ? frame.body : undefined);
  const quotes = [...(error?.message ?? '').matchAll(/["“](.+?)["”]|: (.+)$/g)];
  // Socket.IO puts a number before its JSON.
  const text = frame ? textOfBody(body).replace(/^\d+(?=\[)/, '') : textOfBody(body);
  const fields = [...fieldsOf(text), ...quotes.map(([, quoted, last]): Field => ['', quoted ?? last!])];
  return [
    ...valuesInUrl(source === 'navigation' ? extra.url : http?.url, at),
    ...fields.map(([name, value]) => ({ name, value, at })),
  ];
}

/** A date that was picked is often sent as a moment. */
function withDates(carried: SentValue): SentValue[] {
  const [minute, day] = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(?=:)/.exec(carried.value) ?? [];
  return minute && day ? [carried, { ...carried, value: day }, { ...carried, value: minute }] : [carried];
}

const plain = (name: unknown) =>
  typeof name === 'string' ? name.toLowerCase().replace(/[^\p{L}\d]/gu, '') : '';
const hintsOf = ({ target }: Fill) => [target.field, target.id, target.name, target.testId];
const isFreeText = ({ kind }: Fill) => kind === 'text' || kind === 'search';
const keyOf = ({ target }: Fill) => JSON.stringify(target);

/** 2 for the field's own name, 1 for one like it. */
function nameScore(fill: Fill, name: string): number {
  const key = plain(name);
  const hints = hintsOf(fill).map(plain).filter(Boolean);
  if (hints.includes(key)) return 2;
  const isPart =
    key.length > 2 && hints.some((hint) => hint.includes(key) || (hint.length > 2 && key.includes(hint)));
  return Number(isPart || SEARCH_NAME.test(name));
}

/** How likely it is that this is what was typed. 0 when it cannot be. */
function candidateScore(fill: Fill, carried: SentValue, earlier: Set<string>): number {
  const { name, value, isInPath } = carried;
  const named = nameScore(fill, name);
  const trimmed = (fill.length ?? 0) - value.length;
  const isTrimmed =
    trimmed > 0 &&
    trimmed <= MAX_TRIMMED_SPACES &&
    isFreeText(fill) &&
    (named ? !!value : value.includes(' '));
  // 12.50 is sent as 12.5.
  const isSameNumber = named === 2 && fill.kind === 'number';
  const fits = trimmed === 0 || isTrimmed || isSameNumber;
  const hasForm = (ownMember(FORMS, fill.kind)?.test(value) ?? true) || (fill.kind === 'email' && named);
  if (!fits || !hasForm || MASK.test(value)) return 0;
  // What the page sent before anything was typed is its own.
  if (!named && (earlier.has(value) || /^(true|false|null)$/.test(value))) return 0;
  return 1 + Number(!isInPath && !OWN_NAME.test(name)) + 2 * named + Number(trimmed === 0) / 2;
}

/** Only the last of a run of keystrokes in one field matters, unless the page requested for something in between. */
function withoutUnusedFills(steps: Step[], carried: SentValue[]): Step[] {
  return steps.filter((step, index) => {
    const next = steps[index + 1];
    if (step.action !== 'fill' || next?.action !== 'fill' || keyOf(step) !== keyOf(next)) return true;
    return carried.some(
      ({ at, value }) => at >= step.at - SLACK_MS && at < next.at && value.length === step.length,
    );
  });
}

/** Quick typing is recorded as one step. If each key sent a request, each becomes a step, as the responses race. */
function keystrokesOf(fill: Fill, source: SentValue, since: number, carried: SentValue[]): Fill[] {
  const prefixes = carried.filter(
    ({ name, value, at }) =>
      name === source.name &&
      at >= since &&
      at <= fill.at &&
      value &&
      value !== source.value &&
      source.value.startsWith(value),
  );
  return prefixes.map(({ value, at }) => ({ ...fill, value, length: value.length, at: at - 1 }));
}

/** The steps with a `value` for each field: the recorded one, one that a request carried, or else a placeholder. */
export function withFieldValues(
  given: Step[],
  events: LogEvent[],
): { steps: Step[]; placeholders: string[] } {
  const carried = events.flatMap(valuesSentBy).flatMap(withDates);
  const placeholders = new Set<string>();
  const owners = new Map<SentValue, string>();

  function sourceOf(fill: Fill, since: number): SentValue | undefined {
    const earlier = new Set(carried.filter(({ at }) => at < since).map(({ value }) => value));
    let best: { source?: SentValue; score: number } = { score: 0 };
    for (const source of carried) {
      if (source.at < fill.at - SLACK_MS) continue;
      // Another field's value will do only when nothing else fits, as for "Repeat your email".
      const isTaken = (owners.get(source) ?? keyOf(fill)) !== keyOf(fill);
      const score = candidateScore(fill, source, earlier) / (isTaken ? 10 : 1);
      if (score > best.score) best = { source, score };
    }
    if (best.source) owners.set(best.source, keyOf(fill));
    return best.source;
  }

  const steps = withoutUnusedFills(given, carried).flatMap((step, index, all): Step[] => {
    if (step.action !== 'fill') return [step];
    const since = all[index - 1]?.at ?? 0;
    const source = step.length ? sourceOf(step, since) : undefined;
    const keystrokes = source ? keystrokesOf(step, source, since + SLACK_MS, carried) : [];
    const known =
      step.value !== undefined && !MASK.test(step.value)
        ? step.value
        : source?.value.padEnd(isFreeText(step) ? step.length! : 0);
    const value = known ?? placeholderFor(step.kind, step.length, hintsOf(step).join(' '), step.at);
    if (known === undefined) placeholders.add(value);
    return [...keystrokes, { ...step, value }];
  });
  return { steps, placeholders: [...placeholders] };
}
