import type { PageSetup } from '../../core/replay/driver-protocol.js';
import { isTokenKey, PLACEHOLDER_TOKEN, withPlaceholderTokens } from '../../core/replay/placeholder-token.js';

/** True only once in a run, as later pages must find what the earlier ones wrote or removed. */
function isFirstTime(task: string): boolean {
  const key = `glowbug.${task}.done`;
  if (key in sessionStorage) return false;
  sessionStorage.setItem(key, '');
  return true;
}

export function seedStorage({ local, session }: NonNullable<PageSetup['storage']>): void {
  if (!isFirstTime('seed')) return;
  for (const [key, value] of Object.entries(local)) localStorage.setItem(key, withPlaceholderTokens(value));
  for (const [key, value] of Object.entries(session))
    sessionStorage.setItem(key, withPlaceholderTokens(value));
}

/** For a user who was signed in before the record begins: a page that looks for its token finds one. */
export function supplyTokens(): void {
  const { getItem } = Storage.prototype;
  Storage.prototype.getItem = function (key) {
    if (isTokenKey(key) && isFirstTime(key) && getItem.call(this, key) === null)
      this.setItem(key, PLACEHOLDER_TOKEN);
    return getItem.call(this, key);
  };
}
