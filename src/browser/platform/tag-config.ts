import { isObject } from '../../core/json/untrusted-json.js';
import { ATTRIBUTE_KEYS } from '../../core/config/config-key-names.js';
import type { Config } from '../../core/config/config.js';

const LOOKS_LIKE_JSON = /^([[{]|true$|false$)/;

function attributeValue(key: string, text: string): unknown {
  if (!LOOKS_LIKE_JSON.test(text)) return key === 'upload' ? { url: text } : text;
  try {
    return JSON.parse(text);
  } catch {
    // Left as text, for the config check to name.
    return text;
  }
}

/** Where the page keeps its own globals. In a micro-frontend's sandbox that is not the real window. */
export const tagGlobal = (): object => (typeof window === 'object' ? window : globalThis);

/** `glowbugConfig`, with the running script tag's `data-` attributes over it. Not yet checked. */
export function readTagConfig(): Config {
  const config = { ...(tagGlobal() as { glowbugConfig?: Record<string, unknown> }).glowbugConfig };
  const attributes = globalThis.document?.currentScript?.dataset ?? {};
  for (const [key, text = ''] of Object.entries(attributes)) {
    // One that names no key belongs to someone else, such as a tag manager.
    if (!ATTRIBUTE_KEYS.includes(key)) continue;
    const value = attributeValue(key, text);
    config[key] = isObject(value) && isObject(config[key]) ? { ...config[key], ...value } : value;
  }
  return config;
}
