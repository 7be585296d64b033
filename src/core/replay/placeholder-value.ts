import { ownMember } from '../log/own-member.js';

const PASSWORD = 'Placeholder-passw0rd!';
/** Date and time fields accept only these formats. They are filled with the time of the step. */
const TIME_FORMS: Record<string, (iso: string) => string> = {
  date: (iso) => iso.slice(0, 10),
  'datetime-local': (iso) => iso.slice(0, 16),
  month: (iso) => iso.slice(0, 7),
  week: (iso) => `${iso.slice(0, 4)}-W01`,
  time: (iso) => iso.slice(11, 16),
};

const repeatTo = (pattern: string, length: number) => ''.padEnd(length, pattern);

/** Makes up text of this kind and length, for a field whose text was not recorded. `hints` are the field's names. */
export function placeholderFor(
  kind: string,
  length: number | undefined,
  hints: string,
  time: number,
): string {
  if (length === undefined) return PASSWORD;
  if (!length) return '';
  const timeForm = ownMember(TIME_FORMS, kind);
  if (timeForm) return timeForm(new Date(time).toISOString());
  if (kind === 'color') return '#336699';
  if (/card/i.test(hints) && length >= 15) return repeatTo(length > 16 ? '4242 ' : '42', length);
  if (/^(number|range|tel)$/.test(kind) || /phone|zip|qty|quantity|amount|price|\bage\b/i.test(hints))
    return repeatTo('1234567890', length);
  if (kind === 'email' || /e-?mail/i.test(hints)) {
    const domain = ['@example.com', '@a.co'].find((one) => one.length < length) ?? '';
    return repeatTo('user', length - domain.length) + domain;
  }
  if (kind === 'url') return 'https://example.com/'.padEnd(length, 'a').slice(0, length);
  return repeatTo('placeholder', length);
}
