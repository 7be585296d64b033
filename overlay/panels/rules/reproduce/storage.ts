import type { PageSetup } from '../../../../src/replay/page-contract.js';
import { isTokenKey, STAND_IN_TOKEN, withStandInTokens } from '../../../../src/replay/stand-in-token.js';

/** True only once in a run, as later pages must find what the earlier ones wrote or removed. */
function isFirstTime(deed: string): boolean {
  const key = `glowbug.${deed}.done`;
  if (key in sessionStorage) return false;
  sessionStorage.setItem(key, '');
  return true;
}

export function seedStorage({ local, session }: NonNullable<PageSetup['storage']>): void {
  if (!isFirstTime('seed')) return;
  for (const [key, value] of Object.entries(local)) localStorage.setItem(key, withStandInTokens(value));
  for (const [key, value] of Object.entries(session)) sessionStorage.setItem(key, withStandInTokens(value));
}

/** For a user who was signed in before the record begins: a page that looks for its token finds one. */
export function supplyTokens(): void {
  const { getItem } = Storage.prototype;
  Storage.prototype.getItem = function (key) {
    if (isTokenKey(key) && isFirstTime(key) && getItem.call(this, key) === null)
      this.setItem(key, STAND_IN_TOKEN);
    return getItem.call(this, key);
  };
}
