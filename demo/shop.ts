import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { loggerFor } from '../src/node/index.js';

// The shop's back end. Its faults are on purpose, and its database and payment provider are make-believe.

type Route = (request: IncomingMessage, response: ServerResponse) => void | Promise<void>;

const PRODUCTS = [
  { id: 101, name: 'Storm lantern', price: 48, picture: 'lantern.svg' },
  { id: 102, name: 'Ridge tent', price: 210, picture: 'tent.svg' },
  { id: 103, name: 'Enamel mug', price: 12, picture: 'mug.svg' },
];
const QUERY_MS = 120;
const CARRIER_MS = 2500;
const MAX_BODY_LENGTH = 10_000;
const PHP_WARNING =
  '<br />\n<b>Warning</b>:  Undefined array key "warehouse" in <b>/var/www/legacy/stock.php</b> on line <b>27</b><br />\n';

function sendJson(response: ServerResponse, status: number, value: unknown, before = ''): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(before + JSON.stringify(value));
}

async function readText(request: IncomingMessage): Promise<string> {
  let text = '';
  for await (const chunk of request.setEncoding('utf8')) text = (text + chunk).slice(0, MAX_BODY_LENGTH);
  return text;
}

const listProducts: Route = async (request, response) => {
  const log = loggerFor(request);
  if (log.debugOption('DisableCache')) {
    log.info('Cache has been disabled');
    await sleep(QUERY_MS);
    log.table('Queries', [
      { sql: 'SELECT * FROM products WHERE listed', rows: PRODUCTS.length, ms: QUERY_MS },
    ]);
    response.setHeader('server-timing', `db;dur=${QUERY_MS};desc="Catalogue query"`);
  } else {
    log.info('Catalogue served from the cache', { entry: 'products:listed', expiresIn: '240 s' });
  }
  if (log.debugOption('ExplainQueries'))
    log.dump('Plan', { scan: 'index', index: 'products_listed', cost: 8.3 });
  sendJson(response, 200, PRODUCTS);
};

const signIn: Route = async (request, response) => {
  const { email = '', password } = Object.fromEntries(new URLSearchParams(await readText(request)));
  // Logging a password is a common slip. It is masked before it leaves the server.
  loggerFor(request).info('Sign-in attempt', { email, password });
  if (password) sendJson(response, 200, { email, accessToken: randomBytes(18).toString('base64url') });
  else sendJson(response, 401, { error: 'The password is missing' });
};

const checkStock: Route = (_request, response) =>
  sendJson(response, 200, { inStock: true, left: 14 }, PHP_WARNING);

const estimateDelivery: Route = async (request, response) => {
  await sleep(CARRIER_MS, undefined, { ref: false });
  loggerFor(request).warn('The carrier was slow to answer', { ms: CARRIER_MS });
  response.setHeader('server-timing', `carrier;dur=${CARRIER_MS};desc="Rate look-up"`);
  sendJson(response, 200, { days: 3, carrier: 'Parcel post' });
};

const findCoupon: Route = (request, response) => {
  loggerFor(request).notice('The coupon has expired, so it has no discount');
  sendJson(response, 200, { code: 'GLOW10', expired: true, discount: null });
};

function chargeCard(): never {
  throw new RangeError('The amount must be in whole cents, and 29159.999999999996 is not');
}

const checkOut: Route = async (request, response) => {
  const log = loggerFor(request);
  await readText(request);
  log.group('Order 5821');
  log.table('Queries', [
    { sql: 'SELECT price FROM products WHERE id = ANY($1)', rows: 3, ms: 1.8 },
    { sql: 'INSERT INTO orders (total) VALUES ($1)', rows: 1, ms: 4.2 },
  ]);
  try {
    chargeCard();
  } catch (error) {
    log.err(error);
    log.groupEnd();
    sendJson(response, 500, { error: 'Payment failed', detail: (error as Error).message, order: 5821 });
  }
};

export const SHOP_ROUTES = new Map<string, Route>([
  ['GET /api/products', listProducts],
  ['POST /api/login', signIn],
  ['GET /api/stock.php', checkStock],
  ['GET /api/delivery', estimateDelivery],
  ['GET /api/coupon', findCoupon],
  ['POST /api/checkout', checkOut],
]);
