import { WARN } from '../../../core/log/priorities.js';
import type { EffectScope } from '../../platform/effect-scope.js';
import type { Log } from '../capture.js';

export function captureViolations(scope: EffectScope, log: Log): void {
  scope.listen('securitypolicyviolation', (event: SecurityPolicyViolationEvent) => {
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
