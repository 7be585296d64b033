import type { EventDraft } from '../../log/event.js';
import { ERR, INFO, WARN } from '../../log/priorities.js';
import { cutText } from '../../log/text.js';
import type { Page } from '../../page/page.js';
import { watchCalls } from '../patch.js';

type Log = (draft: EventDraft) => void;

const MAX_URL_LENGTH = 2000;

/** A page cannot do without a script or a style sheet, and usually can without a picture. */
export function captureResources(page: Page, log: Log): void {
  page.listen('error', ({ target }) => {
    const { localName: tag, currentSrc, src, href } = target as HTMLImageElement & HTMLLinkElement;
    const url = cutText(`${currentSrc || src || href || ''}`, MAX_URL_LENGTH);
    const priority = tag === 'script' || (target as HTMLLinkElement).rel === 'stylesheet' ? ERR : WARN;
    if (tag && url)
      log({ source: 'resource', priority, message: `Failed to load ${tag} ${url}`, extra: { tag, url } });
  });
}

export function captureViolations(page: Page, log: Log): void {
  page.listen('securitypolicyviolation', (event: SecurityPolicyViolationEvent) => {
    const {
      effectiveDirective: directive,
      blockedURI: blocked,
      sourceFile: file,
      lineNumber: line,
      disposition,
    } = event;
    log({
      source: 'csp',
      priority: WARN,
      message: `CSP ${directive}: ${blocked}`,
      extra: { directive, blocked, file, line, disposition },
    });
  });
}

export function captureNavigation(page: Page, log: Log): void {
  let last: string | undefined;
  function moved(type: string): void {
    const url = cutText(location.href, MAX_URL_LENGTH);
    if (url !== last || type === 'restore')
      log({ source: 'navigation', priority: INFO, message: `${type} ${url}`, extra: { type, url } });
    last = url;
  }
  if (!globalThis.document) return;
  moved('load');
  for (const type of ['push', 'replace']) watchCalls(page, history, `${type}State`, () => moved(type));
  page.listen('popstate', () => moved('traverse'));
  page.listen('pageshow', (event: PageTransitionEvent) => event.persisted && moved('restore'));
}
