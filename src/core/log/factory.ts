import { builtInPlugins } from './built-in-plugins.js';
import {
  aFunction,
  anything,
  aString,
  check,
  configError,
  either,
  listOf,
  recordOf,
  shape,
  verify,
} from './checks.js';
import { errorProcessor } from './error-details.js';
import { datePattern } from './formatters/timestamp.js';
import { Logger, type Processor } from './logger.js';
import { ownMember } from './own-member.js';
import type {
  LoggerConfig,
  OptionsOf,
  Plugins,
  ProcessorSpec,
  WriterParts,
  WriterSpec,
} from './plugin-types.js';
import { DEBUG, toPriority } from './priorities.js';
import { createWriter, type Filter, type FilteredWriter, type Formatter, type Sink } from './writer.js';

type Options = Record<string, unknown>;
/** `key` is the path of the options in the config, for messages. */
type Factory = (options: Options, key: string) => unknown;

const factories = recordOf(aFunction);
const belowDebug = check(
  'a whole number above 7',
  (value) => Number.isInteger(value) && (value as number) > DEBUG,
);
const aTimestampFormat = either(aString, aFunction);

export const LOGGER_CONFIG_KEYS = {
  writers: listOf(anything),
  processors: listOf(anything),
  priorities: recordOf(belowDebug),
  timestampFormat: aTimestampFormat,
  plugins: shape({ writers: factories, filters: factories, formatters: factories, processors: factories }),
  onError: aFunction,
};

/** A writer or a processor to add, and its place among the others. */
interface Entry {
  spec: unknown;
  order: number;
}

/** `rest` is what follows the first argument of `addWriter` or `addProcessor`: options, an order, or both. */
function entryOf(given: unknown, rest: unknown[], key: string): Entry {
  const options = rest.find((one) => typeof one === 'object');
  const spec = typeof given === 'string' ? { name: given, ...options } : given;
  const order = rest.find((one) => typeof one === 'number') ?? (spec as Options | null)?.order ?? 1;
  if (typeof order !== 'number') throw configError(`${key}.order`, order, 'a number');
  return { spec, order };
}

/** A logger that also takes its plug-ins by name. Unlike `Logger`, it bundles all the built-in ones. */
export class ConfiguredLogger<P extends Plugins = Plugins> extends Logger {
  #registries: (Plugins | undefined)[];
  #timestampFormat: unknown;
  #hasProcessors = false;

  /** `entryPlugins` are the names that one entry point adds to the built-in ones. */
  constructor(config: LoggerConfig<P, Plugins> = {}, entryPlugins?: Plugins) {
    verify(shape(LOGGER_CONFIG_KEYS), config, 'config');
    super(config);
    this.#registries = [builtInPlugins, entryPlugins, config.plugins];
    this.#timestampFormat = config.timestampFormat;
    super.addProcessor(errorProcessor, Number.MAX_VALUE);
    for (const [name, priority] of Object.entries(config.priorities ?? {})) this.addPriority(name, priority);
    config.processors?.forEach((spec, index) => this.#addProcessor(`config.processors[${index}]`, spec));
    config.writers?.forEach((spec, index) => this.#addWriter(`config.writers[${index}]`, spec));
  }

  /** Names a priority below DEBUG, for `log(name, …)` and for `priorityName`. */
  addPriority(name: string, priority: number): this {
    verify(belowDebug, priority, name);
    this.priorityNames[priority] = name.toUpperCase();
    return this;
  }

  /** @internal Runs `first` before every other processor and, once a user has added any, `last` after them all. */
  maskWith(first: Processor, last?: Processor): void {
    super.addProcessor(first, Infinity);
    if (last) super.addProcessor((event) => (this.#hasProcessors ? last(event) : event), -Infinity);
  }

  override addWriter(writer: WriterSpec<P>, order?: number): this;
  override addWriter<Name extends keyof P['writers'] & string>(
    name: Name,
    options: OptionsOf<P['writers'][Name], P> & WriterParts<P>,
    order?: number,
  ): this;
  override addWriter(spec: unknown, ...rest: unknown[]): this {
    return this.#addWriter('writer', spec, rest);
  }

  override addProcessor(processor: ProcessorSpec<P>, order?: number): this;
  override addProcessor<Name extends keyof P['processors'] & string>(
    name: Name,
    options: OptionsOf<P['processors'][Name], P>,
    order?: number,
  ): this;
  override addProcessor(spec: unknown, ...rest: unknown[]): this {
    return this.#addProcessor('processor', spec, rest);
  }

  #addWriter(key: string, given: unknown, rest: unknown[] = []): this {
    const { spec, order } = entryOf(given, rest, key);
    return super.addWriter(this.#buildWriter(spec, key), order);
  }

  #addProcessor(key: string, given: unknown, rest: unknown[] = []): this {
    const { spec, order } = entryOf(given, rest, key);
    this.#hasProcessors = true;
    return super.addProcessor(this.#build('processors', spec, key) as Processor, order);
  }

  #factoryOf(kind: keyof Plugins, name: unknown, key: string): Factory {
    const known: Record<string, Factory> = {};
    for (const plugins of this.#registries) Object.assign(known, plugins?.[kind]);
    const create = typeof name === 'string' && ownMember(known, name);
    if (create) return create;
    throw configError(key, name, `an instance, or one of these names: ${Object.keys(known).join(', ')}`);
  }

  /** An instance as it is, or what the factory of that name makes. */
  #build(kind: keyof Plugins, spec: unknown, key: string): unknown {
    const isInstance = typeof spec === 'function' || (kind === 'writers' && !!(spec as Sink | null)?.write);
    if (isInstance) return spec;
    const { name, order, filters, formatter, ...options } = (
      typeof spec === 'string' ? { name: spec } : Object(spec)
    ) as Options;
    const create = this.#factoryOf(kind, name ?? spec, key);
    const format = options.timestampFormat ?? this.#timestampFormat;
    if (format) {
      verify(aTimestampFormat, format, `${key}.timestampFormat`);
      options.timestampFormat = typeof format === 'string' ? datePattern(format) : format;
    }
    if (options.writer) options.writer = this.#buildWriter(options.writer, `${key}.writer`);
    try {
      return create(options, key);
    } catch (error) {
      throw error instanceof SyntaxError ? configError(key, spec, `valid syntax (${error.message})`) : error;
    }
  }

  #buildWriter(spec: unknown, key: string): FilteredWriter {
    const built = this.#build('writers', spec, key) as FilteredWriter | Sink | Sink['write'];
    const writer =
      'addFilter' in built ? built : createWriter(typeof built === 'function' ? { write: built } : built);
    const { filters = [], formatter } = spec as Options;
    [filters].flat().forEach((filter, index) => {
      const full = toPriority(filter) < 0 ? filter : { name: 'priority', priority: filter };
      writer.addFilter(this.#build('filters', full, `${key}.filters[${index}]`) as Filter);
    });
    if (formatter) writer.setFormatter(this.#build('formatters', formatter, `${key}.formatter`) as Formatter);
    return writer;
  }
}
