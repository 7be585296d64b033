// The script-tag entry: starts at once, and sets the global `glowbug`.
import { createLogger, registerErrorHandler, unregisterErrorHandler } from './client/browser-logger.js';
import { init } from './client/client.js';
import { CONFIG_KEYS, type Config } from './client/config.js';

const scope = globalThis as { glowbugConfig?: Record<string, unknown>; glowbug?: unknown };

/** Attributes that name no key belong to someone else, such as a tag manager. */
function readConfig(): Config {
  const config = scope.glowbugConfig ?? {};
  const attributes = Object.entries(globalThis.document?.currentScript?.dataset ?? {});
  return attributes.reduce((merged, [key, text = '']) => {
    if (!Object.hasOwn(CONFIG_KEYS, key)) return merged;
    let value: unknown = key === 'upload' ? { url: text } : text;
    try {
      if (/^([[{]|true$|false$)/.test(text)) value = JSON.parse(text);
    } catch {
      // Left as text, for the config check to name.
      value = text;
    }
    const isSection = (value as object).constructor === Object;
    return { ...merged, [key]: isSection ? { ...(merged[key] as object), ...(value as object) } : value };
  }, config);
}

let client;
try {
  client = init(readConfig());
} catch (error) {
  console.error((error as Error).message);
  // The page's own calls to `glowbug` must still find something there.
  client = init({ enabled: false });
}
scope.glowbug = Object.assign(client, { init, createLogger, registerErrorHandler, unregisterErrorHandler });
