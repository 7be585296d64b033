import { asAmountUpTo, asArray, asObject, asOneOf, isObject } from '../../json/untrusted-json.js';
import { withoutUndefined } from '../../json/without-undefined.js';
import type { Environment, Report } from '../../log/report.js';
import { viewportOf } from '../../replay/viewport.js';

const MAX_PIXEL_RATIO = 5;
const MAX_LANGUAGES = 20;
const MAX_NAME_LENGTH = 100;
const MAX_STORAGE_LENGTH = 256 * 1024;

const isName = (value: unknown): value is string =>
  typeof value === 'string' && value.length <= MAX_NAME_LENGTH;

function environmentOf(given: unknown): Environment | undefined {
  if (!isObject(given)) return undefined;
  return withoutUndefined({
    viewport: viewportOf(given.viewport),
    pixelRatio: asAmountUpTo(MAX_PIXEL_RATIO, given.pixelRatio),
    touch: typeof given.touch === 'boolean' ? given.touch : undefined,
    languages: asArray(given.languages).filter(isName).slice(0, MAX_LANGUAGES),
    timeZone: isName(given.timeZone) ? given.timeZone : 'UTC',
    colorScheme: asOneOf(given.colorScheme, ['light', 'dark']),
    online: given.online !== false,
  });
}

function textsOf(given: unknown): Record<string, string> {
  let length = 0;
  const fits = (entry: [string, unknown]): entry is [string, string] => {
    const [key, value] = entry;
    if (typeof value !== 'string' || length + key.length + value.length > MAX_STORAGE_LENGTH) return false;
    length += key.length + value.length;
    return true;
  };
  return Object.fromEntries(Object.entries(asObject(given)).filter(fits));
}

/** What an upload says that the page ran in, less whatever is of the wrong shape or too large. */
export function environmentAndStorageOf(upload: unknown): Pick<Report, 'environment' | 'storage'> {
  const { environment, storage } = asObject(upload);
  return withoutUndefined({
    environment: environmentOf(environment),
    storage: isObject(storage)
      ? { local: textsOf(storage.local), session: textsOf(storage.session) }
      : undefined,
  });
}
