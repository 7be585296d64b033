import { randomBytes, randomUUID } from 'node:crypto';
import { USER_AGENTS } from './collector.js';
import { anError, anEvent, aReport, aRequest } from './uploads.js';

const WORDS =
  'storm lantern tent mug rope stove map boots jacket flask compass knife light warm dry small'.split(' ');
const BROWSERS = Object.values(USER_AGENTS);

const pick = () => WORDS[Math.floor(Math.random() * WORDS.length)];
const product = () => ({
  id: randomUUID(),
  name: `${pick()} ${pick()}`,
  description: Array.from({ length: 12 }, pick).join(' '),
  price: Math.round(Math.random() * 20_000) / 100,
  image: `https://cdn.shop.example/images/${pick()}.jpg`,
  inStock: Math.random() < 0.8,
});

export const productsJson = () => JSON.stringify({ items: Array.from({ length: 17 }, product) });

/** One page view of a shop, with thirty requests and an error: about 150 KB, and 31 KB gzipped. */
export function shopReport(visitor, message) {
  const load = randomBytes(10).toString('hex');
  const click = anEvent({ source: 'click', message: 'click button#pay' });
  const requests = Array.from({ length: 30 }, (_, page) => {
    const text = productsJson();
    const url = `https://shop.example/api/${pick()}?page=${page}`;
    return aRequest({ url, responseBody: { kind: 'text', text, size: text.length } });
  });
  const frames = [
    { function: 'pay', file: 'https://shop.example/assets/app-B4x9kQ2z.js', line: 1, column: 900 },
  ];
  const events = [click, ...requests, anError(message, frames)];
  return aReport(
    events.map((event, index) => ({ ...event, id: `${load}-${index}`, tab: load })),
    {
      url: 'https://shop.example/checkout',
      release: '2.4.0',
      userAgent: BROWSERS[visitor % BROWSERS.length],
      user: { id: visitor, email: `visitor${visitor}@example.com` },
    },
  );
}
