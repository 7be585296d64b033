import { createServer } from 'node:http';
import { createLogger, loggerFor, serverLogs } from 'glowbug/server';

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
