import type { EventDraft } from '../../../core/log/event.js';
import { ERR, WARN } from '../../../core/log/priorities.js';
import type { Raw } from '../../instrument/raw-event.js';
import { boundedUrl } from '../length-limits.js';

/** A page cannot do without a script or a style sheet, and usually can without a picture. */
export function resourceDraft({ element, url: whole }: Raw<'resource'>): EventDraft {
  const tag = element.localName;
  const url = boundedUrl(whole);
  const priority = tag === 'script' || element.getAttribute('rel') === 'stylesheet' ? ERR : WARN;
  return { source: 'resource', priority, message: `Failed to load ${tag} ${url}`, extra: { tag, url } };
}

export function violationDraft({ event }: Raw<'csp'>): EventDraft {
  const {
    effectiveDirective: directive,
    blockedURI: blocked,
    sourceFile: file,
    lineNumber: line,
    disposition,
  } = event;
  return {
    source: 'csp',
    priority: WARN,
    message: `CSP ${directive}: ${blocked}`,
    extra: { directive, blocked, file, line, disposition },
  };
}
