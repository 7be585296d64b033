import { attempt } from '../../../src/browser/platform/attempt.js';

type Compiled = () => Promise<unknown>;

const AsyncFunction = (async () => {}).constructor as new (body: string) => Compiled;

const compile = (body: string) => attempt(() => new AsyncFunction(body));

let allowed: boolean | undefined;

/** The only way to know is to try, and a refusal counts as a violation of the page's policy, so it tries once. */
export function canEvaluate(): boolean {
  allowed ??= !!compile('');
  return allowed;
}

/** `eval` takes no `await`, and a function gives no value unless told which, so this finds the last expression. */
function compileAsync(source: string): Compiled {
  const code = source.replace(/;+$/, '').replace(/^(?:let|const|var)\s+([\w$]+)\s*=/, 'globalThis.$1 =');
  const starts = [0, ...Array.from(code.matchAll(/;/g), ({ index }) => index + 1).reverse()];
  for (const start of starts) {
    const compiled = compile(`${code.slice(0, start)}\nreturn (${code.slice(start)}\n)`);
    if (compiled) return compiled;
  }
  return new AsyncFunction(code);
}

/** Runs a command in the page's global scope. The value is boxed, so that a promise is shown and not awaited. */
export async function evaluate(
  command: string,
  inspected?: Element,
): Promise<{ value: unknown; thrown: boolean }> {
  const source = command.trim();
  try {
    if (source.includes('$0')) Object.assign(globalThis, { $0: inspected });
    if (/\bawait\b/.test(source)) return { value: await compileAsync(source)(), thrown: false };
    const isObjectLiteral = source.startsWith('{') && compile(`(${source}\n)`);
    // Only a `var` outlives the `eval` that declares it.
    const script = isObjectLiteral ? `(${source}\n)` : source.replace(/^(let|const)\s/, 'var ');
    return { value: globalThis.eval(script) as unknown, thrown: false };
  } catch (value) {
    return { value, thrown: true };
  }
}
