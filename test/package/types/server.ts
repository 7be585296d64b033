import { createServer } from 'node:http';
import { createLogger, loggerFor, serverLogs } from 'glowbug/server';
import glowbug from 'glowbug/vite';

createLogger({
  writers: [
    { name: 'file', path: 'app.log', formatter: 'json' },
    // @ts-expect-error -- only in a browser
    { name: 'overlay' },
    // @ts-expect-error -- no such facility
    { name: 'syslog', facility: 'local9' },
  ],
});

const logs = serverLogs({ authorize: () => false });
createServer((request, response) => logs(request, response, () => loggerFor(request).info('text')));

glowbug({ config: { release: '2.4.0' }, build: true });
// @ts-expect-error -- no such key
glowbug({ config: { relase: '2.4.0' } });
