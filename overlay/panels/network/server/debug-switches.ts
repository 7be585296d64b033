import {
  DEBUG_COOKIE,
  DEBUG_OPTIONS_HEADER,
} from '../../../../src/core/formats/server-logs/debug-options.js';
import { headerValue } from '../../../../src/core/http/http-message.js';
import { asArray, asObject, asText } from '../../../../src/core/json/untrusted-json.js';
import type { HttpDetails } from '../../../../src/core/log/event.js';
import { attempt } from '../../../../src/browser/platform/attempt.js';

/** What a cookie can hold as it is, without the `|` that joins the names. */
const VALID_NAME = /^[\w!#$%&'*+.^`~:/-]+$/;

export interface DebugSwitch {
  name: string;
  description: string;
}

/** The debug options that a response says its server has. */
export function declaredSwitches({ responseHeaders }: HttpDetails): DebugSwitch[] {
  const header = headerValue(responseHeaders, DEBUG_OPTIONS_HEADER);
  // A header that is not JSON still shows under Headers.
  return asArray(header && attempt((): unknown => JSON.parse(header)))
    .map(asObject)
    .map(({ name, description }) => ({ name: asText(name) ?? '', description: asText(description) ?? '' }))
    .filter(({ name }) => VALID_NAME.test(name));
}

/** In a sandboxed frame, reading cookies throws. */
export const switchesOn = (): string[] =>
  attempt(() => new RegExp(`(?:^|; )${DEBUG_COOKIE}=([^;]+)`).exec(document.cookie)?.[1]!.split('|')) ?? [];

/** The cookie lasts until the browser is closed. */
export function setSwitch(name: string, on: boolean): void {
  const names = [...switchesOn().filter((other) => other !== name), ...(on ? [name] : [])];
  document.cookie = `${DEBUG_COOKIE}=${names.join('|')}; Path=/; SameSite=Lax${names.length ? '' : '; Max-Age=0'}`;
}
