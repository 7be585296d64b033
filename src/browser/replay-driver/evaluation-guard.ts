import { nullPrototype } from '../platform/null-prototype.js';

type Rules = Partial<Record<'createHTML' | 'createScript' | 'createScriptURL', (text: string) => string>>;
interface PolicyFactory {
  createPolicy(name: string, rules?: Rules): unknown;
}

/** A worker from a blob inherits the page's CSP, and so needs a default policy of its own. */
const WORKER_POLICY =
  "self.trustedTypes?.defaultPolicy ?? self.trustedTypes?.createPolicy('default', { createScript: String, createScriptURL: String });";

/** A CSP stays in force after its element is removed. The document has no elements yet when this runs. */
function requireTrustedTypes(): void {
  const meta = document.createElement('meta');
  meta.httpEquiv = 'Content-Security-Policy';
  meta.content = "require-trusted-types-for 'script'";
  const root = document.documentElement ? undefined : document.appendChild(document.createElement('html'));
  (root?.appendChild(document.createElement('head')) ?? document.head)?.append(meta);
  (root ?? meta).remove();
}

/**
 * Stops the page from running these strings through `eval`, `Function`, a timer, a script element or a blob.
 * It uses Trusted Types, because a wrapper around `eval` would break the direct `eval` of development builds.
 */
export function guardEvaluation(untrusted: string[], onBlocked: () => void): void {
  // After a quote, the text is only data in code that the page generated, as in a compiled JSON schema.
  const isUntrusted = (code: string) =>
    untrusted.some(
      (text) =>
        code.includes(text) &&
        code
          .split(text)
          .slice(0, -1)
          .some((before) => !/["']$/.test(before)),
    );

  function checked(code: string): string {
    if (!isUntrusted(code)) return code;
    onBlocked();
    return '';
  }

  const factory = Reflect.get(globalThis, 'trustedTypes') as PolicyFactory;
  const createPolicy = factory.createPolicy.bind(factory);
  createPolicy('default', { createHTML: String, createScript: checked, createScriptURL: String });
  factory.createPolicy = (name, rules = {}) => {
    const { createScript } = rules;
    const guarded = createScript && { createScript: (code: string) => createScript(checked(code)) };
    return createPolicy(name === 'default' ? 'page-default' : name, { ...rules, ...guarded });
  };
  requireTrustedTypes();

  globalThis.Blob = new Proxy(
    Blob,
    nullPrototype({
      construct(target, args: [unknown?, BlobPropertyBag?], newTarget): object {
        const [parts, options] = args;
        if (!Array.isArray(parts) || !/script/.test(options?.type ?? ''))
          return Reflect.construct(target, args, newTarget) as Blob;
        const safe = parts.map((part: unknown) => (typeof part === 'string' ? checked(part) : part));
        const needsPolicy = /importScripts|eval|Function/.test(safe.join());
        return Reflect.construct(
          target,
          [needsPolicy ? [WORKER_POLICY, ...safe] : safe, options],
          newTarget,
        ) as Blob;
      },
    }),
  );
}
