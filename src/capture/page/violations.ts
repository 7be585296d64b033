import { WARN } from '../../log/priorities.js';
import type { Page } from '../../page/page.js';
import type { Log } from '../capture.js';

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
