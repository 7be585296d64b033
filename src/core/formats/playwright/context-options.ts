import { withoutUndefined } from '../../json/without-undefined.js';
import type { Report } from '../../log/report.js';

function isKnown(locale: string | undefined, timeZone?: string): boolean {
  try {
    return !!new Intl.DateTimeFormat(locale, { timeZone });
  } catch {
    return false;
  }
}

/** The options of a Playwright context that is like the user's browser. */
export function contextOptions({ environment, userAgent }: Report) {
  const { viewport, pixelRatio, touch, languages = [], timeZone, colorScheme } = environment ?? {};
  return withoutUndefined({
    viewport,
    deviceScaleFactor: pixelRatio,
    hasTouch: touch,
    locale: languages.find((language) => isKnown(language)),
    timezoneId: isKnown(undefined, timeZone) ? timeZone : undefined,
    colorScheme,
    userAgent: userAgent?.replace(/[^ -~]/g, ''),
    // A service worker would handle requests before Playwright's routes see them.
    serviceWorkers: 'block' as const,
  });
}
