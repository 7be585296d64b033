import type { LogEvent } from '../log/event.js';
import { ownMember } from '../log/own-member.js';
import { placeholderFor } from './placeholder-value.js';
import { sentValuesOf, type SentValue } from './sent-values.js';
import type { Step } from './steps.js';
import { MASK } from './wildcards.js';

type Fill = Extract<Step, { action: 'fill' }>;

/** A request that a keystroke starts has the same timestamp as the step, and clocks are coarse. */
const SLACK_MS = 20;
const MAX_TRIMMED_SPACES = 2;
const MAX_ALTERNATIVES = 3;
const FORMATS: Record<string, RegExp> = {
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
/** Parameters whose values come from the page rather than from the user. */
const GENERATED_NAME =
  /^(v|version|id|sku|page|limit|offset|type|kind|method|jsonrpc|operationName)$|_id$|Id$/;

const normalized = (name: unknown) =>
  typeof name === 'string' ? name.toLowerCase().replace(/[^\p{L}\d]/gu, '') : '';
const namesOf = ({ target }: Fill) => [target.field, target.id, target.name, target.testId];
const isFreeText = ({ kind }: Fill) => kind === 'text' || kind === 'search';
const keyOf = ({ target }: Fill) => JSON.stringify(target);

/** 2 if the parameter has the field's name, 1 if it has a similar one, and otherwise 0. */
function nameScore(fill: Fill, name: string): number {
  const key = normalized(name);
  const names = namesOf(fill).map(normalized).filter(Boolean);
  if (names.includes(key)) return 2;
  const isPart =
    key.length > 2 && names.some((one) => one.includes(key) || (one.length > 2 && key.includes(one)));
  return Number(isPart || SEARCH_NAME.test(name));
}

/** How likely it is that the user typed this value. 0 means that they cannot have. */
function candidateScore(fill: Fill, { name, value, place }: SentValue, sentEarlier: Set<string>): number {
  const trimmed = (fill.length ?? 0) - value.length;
  if (trimmed && (trimmed < 0 || trimmed > MAX_TRIMMED_SPACES) && fill.kind !== 'number') return 0;
  const named = nameScore(fill, name);
  const isTrimmed = isFreeText(fill) && (named ? !!value : value.includes(' '));
  // 12.50 is sent as 12.5.
  const isSameNumber = named === 2 && fill.kind === 'number';
  const fits = trimmed === 0 || isTrimmed || isSameNumber;
  const hasFormat = (ownMember(FORMATS, fill.kind)?.test(value) ?? true) || (fill.kind === 'email' && named);
  if (!fits || !hasFormat || MASK.test(value)) return 0;
  if (!named && (sentEarlier.has(value) || /^(true|false|null)$/.test(value))) return 0;
  return 1 + Number(place !== 'path' && !GENERATED_NAME.test(name)) + 2 * named + Number(trimmed === 0) / 2;
}

/** A value that only has the right length could be anything that the page sent. */
const isCertain = (fill: Fill, { name, place }: SentValue) =>
  place === 'error' || place === 'body' || (place === 'field' && nameScore(fill, name) > 0);

/** Of consecutive fills of one field only the last matters, unless the page sent an earlier one's text. */
function withoutUnusedFills(steps: Step[], sent: SentValue[]): Step[] {
  return steps.filter((step, index) => {
    const next = steps[index + 1];
    if (step.action !== 'fill' || next?.action !== 'fill' || keyOf(step) !== keyOf(next)) return true;
    // Each step in an editor has all the text that was typed since the last step of another kind.
    if (next.kind === 'editor') return step.kind !== 'editor';
    return sent.some(
      ({ at, value }) => at >= step.at - SLACK_MS && at < next.at && value.length === step.length,
    );
  });
}

/** Quick typing is recorded as one step. If each key sent a request, each becomes a step, as the responses race. */
function keystrokesOf(fill: Fill, source: SentValue, since: number, sent: SentValue[]): Fill[] {
  const isPrefix = ({ name, value, at, place }: SentValue) =>
    name === source.name &&
    place === source.place &&
    at >= since &&
    at <= fill.at &&
    value &&
    value !== source.value &&
    source.value.startsWith(value);
  const prefixes = fill.kind === 'editor' ? [] : sent.filter(isPrefix);
  return prefixes.map(({ value, at }) => ({ ...fill, value, length: value.length, at: at - 1 }));
}

/** Text in a filter box is often the start of what the user clicks next. */
function startOfNextTarget(fill: Fill, next: Step | undefined): string[] {
  const { length } = fill;
  const name =
    isFreeText(fill) && next?.action === 'click' && next.target.role !== 'textbox'
      ? next.target.name
      : undefined;
  return name && length && name.length >= length && !MASK.test(name) ? [name.slice(0, length)] : [];
}

/**
 * Gives each fill a `value`: the recorded one, one that a request carried, or else a placeholder. A value that may
 * be wrong also gets `guess`. `placeholders` lists the made-up values, including those among the alternatives.
 */
export function withFieldValues(
  given: Step[],
  events: LogEvent[],
): { steps: Step[]; placeholders: string[] } {
  const sent = sentValuesOf(events);
  const placeholders = new Set<string>();
  const owners = new Map<SentValue, string>();

  /** The best comes first. */
  function candidatesFor(fill: Fill, since: number): SentValue[] {
    const sentEarlier = new Set(sent.filter(({ at }) => at < since).map(({ value }) => value));
    const scored = sent.flatMap((source) => {
      if (source.at < fill.at - SLACK_MS) return [];
      // Another field's value is used only when nothing else fits, as for "Repeat your email".
      const isTaken = (owners.get(source) ?? keyOf(fill)) !== keyOf(fill);
      const score = candidateScore(fill, source, sentEarlier) / (isTaken ? 10 : 1);
      return score ? [{ source, score }] : [];
    });
    return scored.sort((a, b) => b.score - a.score).map(({ source }) => source);
  }

  const steps = withoutUnusedFills(given, sent).flatMap((step, index, all): Step[] => {
    if (step.action !== 'fill') return [step];
    const since = all[index - 1]?.at ?? 0;
    const candidates = step.length ? candidatesFor(step, since) : [];
    const [source] = candidates;
    if (source) owners.set(source, keyOf(step));
    // What is sent right after a key or a fill belongs to that step. The first key may follow a click at once.
    const firstKeyAt = all[index - 1]?.action === 'click' ? since : since + SLACK_MS;
    const keystrokes = source ? keystrokesOf(step, source, firstKeyAt, sent) : [];
    if (step.value !== undefined && !MASK.test(step.value)) return [...keystrokes, step];
    if (step.length === 0) return [{ ...step, value: '' }];

    const texts = candidates.map(({ value }) => value.padEnd(isFreeText(step) ? step.length! : 0));
    if (source && isCertain(step, source)) return [...keystrokes, { ...step, value: texts[0] }];
    const placeholder = placeholderFor(step.kind, step.length, namesOf(step).join(' '), step.at);
    const [value, ...others] = new Set([...texts, placeholder, ...startOfNextTarget(step, all[index + 1])]);
    const alternatives = others.slice(0, MAX_ALTERNATIVES);
    if ([value, ...alternatives].includes(placeholder)) placeholders.add(placeholder);
    return [...keystrokes, { ...step, value, guess: { alternatives } }];
  });
  return { steps, placeholders: [...placeholders] };
}
