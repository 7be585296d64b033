import { checked, type BuiltInPlugins } from '../../core/log/built-in-plugins.js';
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
} from '../../core/log/checks.js';
import { ConfiguredLogger } from '../../core/log/factory.js';
import type { LoggerConfig, Plugins } from '../../core/log/plugin-types.js';
import { aWholeNumber, hidingPasswords } from '../platform/checks.js';
import { dbWriter } from '../writers/db.js';
import { fileWriter } from '../writers/file.js';
import { mailWriter } from '../writers/mail.js';
import { otlpWriter } from '../writers/otlp.js';
import { FACILITIES, syslogWriter } from '../writers/syslog.js';
import { webhookWriter } from '../writers/webhook.js';

const anAddress = either(aString, anObject);
const addresses = either(anAddress, listOf(anAddress));
const aDelay = aWholeNumber(0, 2 ** 31 - 1);
const anHttpUrl = hidingPasswords(
  check('an http or https URL', (value) => /^https?:/.test(String(value)) && URL.canParse(String(value))),
);
const aDatabase = hidingPasswords(
  check('a pg client, a SQLite database or a postgres:// URL', (value) =>
    typeof value === 'string'
      ? /^postgres(ql)?:\/\//.test(value)
      : 'query' in Object(value) || 'prepare' in Object(value),
  ),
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
      delay: aDelay,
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
  webhook: checked(
    webhookWriter,
    { url: anHttpUrl, headers: recordOf(aString), subject: aString, delay: aDelay, retryDelay: aCount },
    'url',
  ),
};

type NodePlugins = BuiltInPlugins & { writers: typeof nodeWriters };

/** A logger from a config, which may also name the writers `file`, `syslog`, `db`, `mail`, `otlp` and `webhook`. */
export function createLogger<Own extends Plugins = Record<never, never>>(
  config?: LoggerConfig<NodePlugins, Own>,
): ConfiguredLogger<NodePlugins & Own>;
export function createLogger(config: LoggerConfig<NodePlugins, Plugins> = {}): ConfiguredLogger<NodePlugins> {
  return new ConfiguredLogger(config, { writers: nodeWriters });
}
