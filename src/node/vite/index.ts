import { CONFIG_KEYS, type Config } from '../../core/config/config.js';
import { aBoolean, aString, shape, verify } from '../../core/log/checks.js';
import type { Plugins } from '../../core/log/plugin-types.js';
import { buildPlugin } from './build-plugin.js';
import { devPlugin } from './dev-plugin.js';

export interface GlowbugOptions<Own extends Plugins = Record<never, never>> {
  /** The recorder's. A function in it is copied into the page as text, so it can use nothing from around it. */
  config?: Config<Own>;
  /** The dev collector's folder, from Vite's root. Default: `.glowbug`. */
  data?: string;
  /** Puts the recorder in a production build too, where it uploads to `config.upload.url`. Default: false. */
  build?: boolean;
  /** In a production build, only the small loader blocks the page. It turns `build` on. Default: false. */
  loader?: boolean;
}

const OPTIONS = shape({ config: shape(CONFIG_KEYS), data: aString, build: aBoolean, loader: aBoolean });

/** For Vite's `plugins`: the recorder first in each page, and a collector in the dev server. */
export default function glowbug<Own extends Plugins = Record<never, never>>(
  options?: GlowbugOptions<Own>,
): { name: string }[];
export default function glowbug(options: GlowbugOptions = {}): { name: string }[] {
  verify(OPTIONS, options, 'options');
  const { config = {}, data, loader, build = loader } = options;
  return [devPlugin(config, data), ...(build ? [buildPlugin(config, { loader })] : [])];
}
