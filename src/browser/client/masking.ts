import type { Config } from '../../core/config/config.js';
import type { JsonObject, LogEvent } from '../../core/log/event.js';
import type { ConfiguredLogger } from '../../core/log/factory.js';
import type { Processor } from '../../core/log/logger.js';
import { INFO } from '../../core/log/priorities.js';
import { serialize } from '../../core/log/serialize.js';
import { maskProcessor, type MaskOptions } from '../../core/mask/mask-processor.js';
import { secretNames, type SecretNames } from '../../core/mask/secret-names.js';
import { applyLengthLimits } from '../capture/length-limits.js';

/** Masks what is not an event, such as a report's note, as it would be in an event's `extra`. */
export type MaskValues = <Values extends object>(values: Values) => Partial<Values>;

export interface MaskingParts {
  logger: Pick<ConfiguredLogger, 'maskWith'>;
  typedPasswords?: () => string[];
  /** Returns a copy of the event with its tab and its user's hash. */
  mark: (event: LogEvent) => LogEvent;
}

/** Returns nothing if masking is off. */
function maskOptions(redact: Config['redact'] = true): MaskOptions | undefined {
  if (typeof redact === 'boolean') return redact ? {} : undefined;
  if (typeof redact === 'function') return { hook: redact };
  return Array.isArray(redact) ? { names: redact } : redact;
}

/** What stands in masking's place when that is off. */
const onlyShorten: Processor = (event) => {
  applyLengthLimits(event);
  return event;
};

/** Has each event marked and masked before any processor sees it, and masked again after them all. */
export function addMasking(
  { logger, typedPasswords, mark }: MaskingParts,
  redact: Config['redact'],
): { masked: MaskValues; names?: SecretNames } {
  const given = maskOptions(redact);
  const options = given && { ...given, typedPasswords };
  const mask = options ? maskProcessor({ ...options, afterMasking: applyLengthLimits }) : onlyShorten;
  const first = (event: LogEvent) => mask(mark(event));
  logger.maskWith(first, options && maskProcessor({ ...options, hook: undefined }));

  function masked<Values extends object>(values: Values): Partial<Values> {
    const extra = serialize(values) as JsonObject;
    const carrier = {
      id: '',
      timestamp: Date.now(),
      userHash: '',
      priority: INFO,
      priorityName: 'INFO',
      message: '',
      source: 'report',
      extra,
    };
    return (first(carrier)?.extra ?? {}) as Partial<Values>;
  }
  return { masked, names: given && secretNames(given.names) };
}
