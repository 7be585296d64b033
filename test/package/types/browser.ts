import { createLogger, init, Logger, streamWriter, type Config, type LogEvent } from 'glowbug';

const config: Config = { upload: { url: '/reports', on: 'warn' }, writers: ['console'] };
export const events: LogEvent[] = await init(config).events();
new Logger().addWriter(streamWriter({ stream: new WritableStream() })).info('text');

const logger = createLogger({
  plugins: {
    filters: {
      longer: (options: { than: number }) => (event: LogEvent) => event.message.length > options.than,
    },
  },
  writers: [
    {
      name: 'console',
      filters: ['warn', { name: 'longer', than: 3 }],
      formatter: { name: 'xml', rootElement: 'log' },
    },
    { name: 'fingersCrossed', writer: { name: 'console', timestampFormat: 'H:i' } },
    // @ts-expect-error -- no such writer
    { name: 'consol' },
    // @ts-expect-error -- only on Node
    { name: 'file', path: 'app.log' },
    // @ts-expect-error -- it needs a stream
    { name: 'stream' },
    // @ts-expect-error -- an option of another formatter
    { name: 'console', formatter: { name: 'json', rootElement: 'log' } },
    // @ts-expect-error -- a user's own plug-in is typed too
    { name: 'console', filters: [{ name: 'longer', than: 'three' }] },
  ],
  // @ts-expect-error -- the id is text
  processors: [{ name: 'referenceId', id: 1 }],
});
logger.addWriter('memory', { maxEvents: 5 }, 2).addProcessor('placeholder');
// @ts-expect-error -- an option of another writer
logger.addWriter('memory', { separator: ';' });
// @ts-expect-error -- no such choice
init({ capture: { bodies: 'some' } });
