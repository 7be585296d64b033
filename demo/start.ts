import { startDemo } from './demo.js';

const DEFAULT_PORT = 4500;

const given = process.env.PORT;
const demo = await startDemo({ port: given ? Number(given) : DEFAULT_PORT }).catch(
  (error: NodeJS.ErrnoException) => {
    if (error.code === 'EADDRINUSE' && !given) return startDemo();
    console.error(
      `The demo could not start: ${error.message}. Set PORT to another port, or to 0 for a free one.`,
    );
    process.exit(1);
  },
);
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void demo.close());
console.log(`The demo is at ${demo.url}`);
console.log(`Its reports go to the collector at ${demo.collectorUrl}`);
