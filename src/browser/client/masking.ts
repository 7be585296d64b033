import { watchTypedPasswords } from '../instrument/page/typed-passwords.js';
import type { JsonObject, LogEvent } from '../../core/log/event.js';
import type { ConfiguredLogger } from '../../core/log/factory.js';
import { maskProcessor, type MaskOptions } from '../../core/mask/mask-processor.js';
import { INFO } from '../../core/log/priorities.js';
import { serialize } from '../../core/log/serialize.js';
import type { EffectScope } from '../platform/effect-scope.js';
import type { Config } from '../../core/config/config.js';

/** Masks what is not an event, such as a report's note, as it would be in an event's `extra`. */
export type MaskValues = <Values extends object>(values: Values) => Partial<Values>;

/** Nothing, if masking is off. */
function maskOptions(redact: Config['redact'] = true): MaskOptions | undefined {
  if (typeof redact === 'boolean') return redact ? {} : undefined;
  if (typeof redact === 'function') return { hook: redact };
  return Array.isArray(redact) ? { names: redact } : redact;
}

/** Has each event marked with its tab and masked before any processor sees it, and masked again after them all. */
export function addMasking(
  scope: EffectScope,
  logger: Pick<ConfiguredLogger, 'maskWith'>,
  redact: Config['redact'],
  tab: string,
): MaskValues {
  const given = maskOptions(redact);
  const options = given && { ...given, typedPasswords: watchTypedPasswords(scope) };
  const mask = options ? maskProcessor(options) : (event: LogEvent) => event;
  const first = (event: LogEvent) => mask({ ...event, tab });
  logger.maskWith(first, options && maskProcessor({ ...options, hook: undefined }));

  return <Values extends object>(values: Values) => {
    const extra = serialize(values) as JsonObject;
    const carrier = {
      id: '',
      timestamp: Date.now(),
      priority: INFO,
      priorityName: 'INFO',
      message: '',
      source: 'report',
      extra,
    };
    return (first(carrier)?.extra ?? {}) as Partial<Values>;
  };
}
