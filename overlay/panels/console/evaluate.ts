import { nullPrototype } from '../../../src/browser/platform/null-prototype.js';
import { rewriteCommand, RUN } from './rewrite-command.js';

type Scope = Record<string, unknown>;

interface Run {
  scopes: Scope[];
  value?: unknown;
}

const AsyncFunction = (async () => {}).constructor as new (
  parameter: string,
  body: string,
) => (run: Run) => Promise<void>;

/** What commands have declared with `let`, `const` and `class`. The page's own code never sees these names. */
const declared = Object.create(null) as Scope;
let lastValue: unknown;

function define(scope: Scope, name: string, get: () => unknown, set: (value: unknown) => void): void {
  Object.defineProperty(scope, name, nullPrototype({ get, set, configurable: true }));
}

function declare(name: string, isConstant: boolean): void {
  let binding: { value: unknown } | undefined;
  function get() {
    if (!binding) throw new ReferenceError(`${name} is not defined`);
    return binding.value;
  }
  define(declared, name, get, (value) => {
    if (binding && isConstant) throw new TypeError('Assignment to constant variable.');
    binding = { value };
  });
}

/** Declares the names on the page, and returns a scope through which the command's own `var` reaches them. */
function declareGlobals(names: string[]): Scope {
  const scope = Object.create(null) as Scope;
  for (const name of names) {
    globalThis.eval(`var ${name}`);
    delete declared[name];
    define(
      scope,
      name,
      (): unknown => Reflect.get(globalThis, name),
      (value) => Reflect.set(globalThis, name, value),
    );
  }
  return scope;
}

/** Runs a command as the DevTools console does. The value is boxed, so that a promise is shown and not awaited. */
export async function evaluate(
  command: string,
  inspected?: Element,
): Promise<{ value: unknown; thrown: boolean }> {
  try {
    const { code, lexicals, globals } = rewriteCommand(command, (name) => name in declared);
    const body = `with (${RUN}.scopes[0]) with (${RUN}.scopes[1]) with (${RUN}.scopes[2]) {${code}\n}`;
    const compiled = new AsyncFunction(RUN, body);
    const shortcuts = nullPrototype({ $0: inspected, $_: lastValue });
    const run: Run = { scopes: [shortcuts, declared, declareGlobals(globals)], value: undefined };
    lexicals.forEach((isConstant, name) => declare(name, isConstant));
    await compiled(run);
    lastValue = run.value;
    return { value: run.value, thrown: false };
  } catch (value) {
    return { value, thrown: true };
  }
}
