import { asObject } from '../../../core/json/untrusted-json.js';
import type { Report } from '../../../core/log/report.js';
import { cutText, oneLine, toText } from '../../../core/log/text.js';

const MAX_TAG_LENGTH = 200;

/** The first that matches: most browsers also name those that they descend from. */
const BROWSERS = Object.entries({
  Edge: /\bEdg(e|A|iOS)?\//,
  Opera: /\bOPR\//,
  'Samsung Internet': /\bSamsungBrowser\//,
  Firefox: /\b(Firefox|FxiOS)\//,
  Chrome: /(Chrome|Chromium|CriOS)\//,
  Safari: /\bAppleWebKit\//,
});

/** What reports are filtered and counted by. Each is empty if the report does not say. */
export interface Tags {
  site: string;
  release: string;
  browser: string;
}

export const toTag = (text: string): string => oneLine(cutText(text, MAX_TAG_LENGTH));

function siteOf(address = ''): string | undefined {
  return /^[a-z][\w+.-]*:\/\/[^/?#]+/i
    .exec(address)?.[0]
    .replace(/\/\/.*@/, '//')
    .toLowerCase();
}

/** `origin` is the upload's Origin header, which a page cannot choose. */
export function tagsOf({ url, release = '', userAgent = '' }: Partial<Report>, origin?: string): Tags {
  return {
    site: toTag(siteOf(origin) ?? siteOf(url) ?? ''),
    release: toTag(release),
    browser: BROWSERS.find(([, pattern]) => pattern.test(userAgent))?.[0] ?? '',
  };
}

/** The user's id, or else their email or name. */
export function userLabel(user: unknown): string {
  const { id, email, username, name } = asObject(user);
  return toTag(toText(id ?? email ?? username ?? name ?? user ?? ''));
}
