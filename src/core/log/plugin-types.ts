import type { LogEvent } from './event.js';
import type { TimestampFormat } from './formatters/timestamp.js';
import type { LoggerOptions, Processor } from './logger.js';
import type { Priority } from './priorities.js';
import type { Filter, Formatter, Sink } from './writer.js';

type Factories<Plugin> = Record<string, (options: never) => Plugin>;

/** Factories by kind and name. Each gets the options written beside its name. */
export interface Plugins {
  writers?: Factories<Sink | Sink['write']>;
  filters?: Factories<Filter>;
  formatters?: Factories<Formatter>;
  processors?: Factories<Processor>;
}

/** In a config, these options may themselves be given by name. */
type ConfigOptions<Options, P extends Plugins> = {
  [Key in keyof Options]: Key extends 'writer'
    ? WriterSpec<P>
    : Key extends 'timestampFormat'
      ? TimestampFormat | string
      : Options[Key];
};

export type OptionsOf<Factory, P extends Plugins> = Factory extends (options: infer Options) => unknown
  ? ConfigOptions<Omit<NonNullable<Options>, 'filters' | 'formatter'>, P>
  : never;

/** `{ name, ...options }` for each name, and the bare name where no option is required. */
type Named<P extends Plugins, Kind extends keyof Plugins, Shared = unknown> = {
  [Name in keyof P[Kind] & string]:
    | ({ name: Name } & OptionsOf<P[Kind][Name], P> & Shared)
    | (Record<never, never> extends OptionsOf<P[Kind][Name], P> ? Name : never);
}[keyof P[Kind] & string];

interface Ordered {
  /** A larger order comes first. Default: 1. */
  order?: number;
}

export interface WriterParts<P extends Plugins> {
  /** A bare priority is short for the priority filter. */
  filters?: (FilterSpec<P> | Priority)[];
  formatter?: FormatterSpec<P>;
}

export type FilterSpec<P extends Plugins> = Filter | Named<P, 'filters'>;
export type FormatterSpec<P extends Plugins> = Formatter | Named<P, 'formatters'>;
export type ProcessorSpec<P extends Plugins> = Processor | Named<P, 'processors', Ordered>;
export type WriterSpec<P extends Plugins> =
  | (Sink & WriterParts<P> & Ordered)
  | ((event: LogEvent, format: Formatter) => unknown)
  | Named<P, 'writers', WriterParts<P> & Ordered>;

/** `BuiltIn` has the names that the entry point knows, and `Own` those of `plugins`. */
export interface LoggerConfig<BuiltIn extends Plugins, Own extends Plugins> extends LoggerOptions {
  writers?: NoInfer<WriterSpec<BuiltIn & Own>>[];
  processors?: NoInfer<ProcessorSpec<BuiltIn & Own>>[];
  /** Names for priorities below DEBUG, such as `{ TRACE: 8 }`. Default: none. */
  priorities?: Record<string, number>;
  /** For every formatter that has none of its own. Default: ISO 8601. */
  timestampFormat?: TimestampFormat | string;
  /** Your own plug-ins, to be used by name. Default: none. */
  plugins?: Own;
}
