import { consoleMessage, errorDetails, isSerializedError, summary } from '../../../core/log/error-details.js';
import type { EventDraft, Json } from '../../../core/log/event.js';
import { ownMember } from '../../../core/log/own-member.js';
import { DEBUG, ERR, INFO, WARN } from '../../../core/log/priorities.js';
import { isSecret } from '../../../core/mask/roles.js';
import type { SecretNames } from '../../../core/mask/secret-names.js';
import { MASK } from '../../../core/mask/span.js';
import type { Raw } from '../../instrument/raw-event.js';

const PRIORITIES = { error: ERR, assert: ERR, warn: WARN, debug: DEBUG, trace: DEBUG };
const PLAIN_WORDS = /^[A-Za-z][a-z]*[.!]?$|\s|^\d{1,3}$/;

/**
 * Whether `text` ends in a name that makes a secret of the value after it, as in `console.log('password', value)`.
 * Once the two are joined by a space, masking can no longer tell them from a sentence.
 */
function namesSecret(names: SecretNames | undefined, text: Json | undefined, value: Json): boolean {
  if (!names || typeof text !== 'string' || (typeof value === 'object' && value)) return false;
  const words = text
    .slice(-200)
    .replace(/[\s:=]+$/, '')
    .split(' ');
  const name = [words.slice(-1), words.slice(-2)].map((last) => last.join(' ')).find(names.has);
  if (!name || !isSecret(String(value), names.roleOf(name))) return false;
  // After a sentence such as "Refreshing token", an ordinary word goes on with it.
  return words.length === 1 || names.roleOf(name) === 'configured' || !PLAIN_WORDS.test(String(value));
}

/** Fills `%s` and the other format specifiers of the first argument from those that follow. */
function formatted([first = '', ...rest]: Json[], names?: SecretNames): Json[] {
  if (typeof first !== 'string') return [first, ...rest];
  const text = first.replace(/%[sdifoOc]/g, (specifier, index: number) => {
    const value = rest.shift();
    if (value === undefined) return specifier;
    if (specifier === '%c') return '';
    return namesSecret(names, first.slice(0, index), value) ? MASK : summary(value);
  });
  return [text, ...rest];
}

/** Joins text and the primitives after it, so that masking sees `token:` next to its value. */
function joined(values: Json[], names?: SecretNames): Json[] {
  const parts: Json[] = [];
  values.forEach((value, index) => {
    const last = parts[parts.length - 1];
    const isNamed = namesSecret(names, values[index - 1], value);
    const safe = isNamed ? MASK : value;
    // A bare name and its value stay a pair, as `console.log('token', token)` wrote them.
    const goesOn =
      typeof last === 'string' &&
      (safe === null || typeof safe !== 'object') &&
      !(isNamed && /\w$/.test(last));
    if (goesOn) parts[parts.length - 1] = `${last} ${safe}`;
    else parts.push(safe);
  });
  return parts;
}

/** `names` is absent when masking is off. */
export function consoleDraft({ method, value }: Raw<'console'>, names?: SecretNames): EventDraft {
  const args = joined(formatted(value, names), names);
  const thrown = value.find(isSerializedError);
  return {
    source: 'console',
    priority: ownMember(PRIORITIES, method) ?? INFO,
    message: consoleMessage(args),
    extra: { method, args },
    error: thrown && errorDetails(thrown),
  };
}
