// Prints what importing and starting Glowbug changed in a Node process.
import { createHook } from 'node:async_hooks';

const globals = () => new Map(Reflect.ownKeys(globalThis).map((key) => [key, globalThis[key]]));
// Node loads some globals on their first read, which adds others.
globals();
const before = globals();
const listeners = process.eventNames();
let timers = 0;
createHook({ init: (_, type) => (timers += /Timeout|Immediate/.test(type)) }).enable();

const { init } = await import('glowbug');
const client = init({ upload: { url: '/reports' } });
client.logger.err('on the server');
await import('glowbug/server');

const result = {
  events: await client.events(),
  globals: [...globals()]
    .filter(([key, value]) => !before.has(key) || !Object.is(before.get(key), value))
    .map(([key]) => String(key)),
  listeners: process.eventNames().filter((name) => !listeners.includes(name)),
  timers,
};
console.log(JSON.stringify(result));
