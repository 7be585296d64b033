import type { EffectScope } from '../../platform/effect-scope.js';

/**
 * What a browser method throws is blamed on the script that called it, which for a patched method is ours. If that is
 * from another origin without CORS, the page's handlers get only "Script error.".
 */
export function warnOfOpaqueScript(scope: EffectScope, script?: Partial<HTMLScriptElement> | null): void {
  const { src, crossOrigin } = script ?? {};
  if (!src?.startsWith('http') || typeof crossOrigin === 'string' || src.startsWith(`${location.origin}/`))
    return;
  scope.listen('error', ({ message }: Partial<ErrorEvent> & Event) => {
    if (!message?.startsWith('Script error')) return;
    scope.reportError(
      'Its script is from another origin, and hides errors that pass through it: add crossorigin to the tag',
    );
  });
}
