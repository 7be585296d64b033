import { checked, type BuiltInPlugins } from '../log/built-in-plugins.js';
import {
  aBoolean,
  aCount,
  aFunction,
  anObject,
  aString,
  check,
  either,
  listOf,
  oneOf,
  recordOf,
} from '../log/checks.js';
import { ConfiguredLogger } from '../log/factory.js';
import type { LoggerConfig, Plugins } from '../log/plugin-types.js';
import { aWholeNumber } from './checks.js';
import { dbWriter } from './writers/db.js';
import { fileWriter } from './writers/file.js';
import { mailWriter } from './writers/mail.js';
import { otlpWriter } from './writers/otlp.js';
import { FACILITIES, syslogWriter } from './writers/syslog.js';

const anAddress = either(aString, anObject);
const addresses = either(anAddress, listOf(anAddress));
const anHttpUrl = check(
  'an http or https URL',
  (value) => /^https?:/.test(`${value}`) && URL.canParse(`${value}`),
);
const aDatabase = check('a pg client, a SQLite database or a postgres:// URL', (value) =>
  typeof value === 'string'
    ? /^postgres(ql)?:\/\//.test(value)
    : 'query' in Object(value) || 'prepare' in Object(value),
);

const nodeWriters = {
  file: checked(
    fileWriter,
    { path: aString, mode: oneOf('a', 'w'), permissions: aWholeNumber(0, 0o777), separator: aString },
    'path',
  ),
  syslog: checked(syslogWriter, {
    application: aString,
    facility: either(oneOf(...Object.keys(FACILITIES)), aWholeNumber(0, 23)),
    host: aString,
    port: aWholeNumber(1, 65_535),
    protocol: oneOf('udp', 'tcp'),
  }),
  db: checked(dbWriter, { db: aDatabase, table: aString, columnMap: recordOf(aString) }, 'db', 'table'),
  mail: checked(
    mailWriter,
    {
      transport: either(aString, anObject),
      from: anAddress,
      to: addresses,
      cc: addresses,
      bcc: addresses,
      subject: aString,
      layout: aFunction,
      delay: aWholeNumber(0, 2 ** 31 - 1),
    },
    'transport',
    'from',
    'to',
  ),
  otlp: checked(otlpWriter, {
    url: anHttpUrl,
    headers: recordOf(aString),
    resource: anObject,
    gzip: aBoolean,
    retryDelay: aCount,
  }),
};

type NodePlugins = BuiltInPlugins & { writers: typeof nodeWriters };

/** A logger from a config, which may also name the writers `file`, `syslog`, `db`, `mail` and `otlp`. */
export function createLogger<Own extends Plugins = Record<never, never>>(
  config: LoggerConfig<NodePlugins, Own> = {},
): ConfiguredLogger<NodePlugins & Own> {
  return new ConfiguredLogger<NodePlugins & Own>(config as never, { writers: nodeWriters });
}
