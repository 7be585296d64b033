import assert from 'node:assert/strict';
import { it } from 'node:test';
import { useBrowser } from '../../support/e2e.js';
import { json } from './driver.js';

const visit = useBrowser();

/** One session in a console, with a command on each line. `⏎` stands for a line break inside a command. */
const COMMANDS = String.raw`
1 + 1
'a' + "b";
1; 2; 3
1⏎2
// only a comment
5 // a comment
5; /* a comment */
'; await ' + 1
/;/.test(';')
{}
{ a: 1 }
{ a: 1, b: [2] }
{ let inner = 4; inner }
typeof inner
({ a: 1 }).a
[1, 2].map((n) => n * 2)
this === window
const a = 1
a
const b = 2; const c = 3
b + c
const d = 4, e = d + 1
e
a = 2
const a = 10
a
let f
f
f = 3
f++
f
let f
f
let g = 1⏎let h = 2⏎g + h
7; let i = 1
var j = 5
window.j
var j
j
window.a
const status = 200
status + 1
window.status
const name = { first: 'Zoë' }
name.first
const { user, roles: [role], ...others } = await Promise.resolve({ user: 'u', roles: ['r'], n: 1 })
[user, role, others]
const [k = 1, , ...l] = [undefined, 2, 3, 4]
[k, l]
const r = await fetch('/ok')⏎await r.json()
r.status
(await fetch('/ok')).ok
await 1
await 1; await 2;
await Promise.reject(new RangeError('no'))
Promise.resolve(1)
const m = await 2⏎m * 2
let n = 0; for await (const x of [1, 2]) n += x
n
for (const x of [1, 2]) await x
typeof x
for (var o = 0; o < 3; o++) {}
o
if (true) 'yes'; else 'no'
if (false) 'yes'
1; if (false) 2
if (await true) { 'in' }
switch (2) { case 1: 'one'; break; case 2: 'two'; break }
try { throw 1 } catch (error) { error + 1 }
try { 1 } finally { 2 }
let p = 0; while (p < 3) p++
do { p-- } while (p > 0)
outer: for (const x of [1, 2]) { x; break outer }
function double(x) { return x * 2 }
double(4)
double.name + typeof window.double
early(); function early() { return 'hoisted' }
async function load() { return (await fetch('/ok')).json() }
await load()
function* count() { yield 1; yield 2 }
[...count()]
function first() { return second() } function second() { return 1 }
function second() { return 2 }
first()
const later = () => notYet
const notYet = 'now'
later()
later.name
let q = 1; const readQ = () => q
let q = 2
readQ()
const get = fetch
(await get('/ok')).status
const self2 = function () { return this === window }⏎self2()
const tick = () => { const z = 1⏎double(z)⏎return double(z) }⏎tick()
class Cart { items = [1]; get size() { return this.items.length } static of() { return new Cart() } }
Cart.of().size
class Big extends Cart {}new Big().size
class Cart { size = 9 }
new Cart().size + Cart.name
const broken = missing
broken
const broken = 'mended'
broken
undeclared = 3
window.undeclared
null.x
throw new Error('thrown')
throw 'text'
const
1 +
return 1
10n ** 20n
a?.b?.c ?? 'none'
void 0
(() => { var local = 1; return local })()
typeof local
`
  .trim()
  .split('\n')
  .map((line) => line.replaceAll('⏎', '\n'));

/** Runs in the page. Engines and parsers word their errors differently, so only an error's name counts. */
function summarize(value) {
  if (value instanceof Error) return value.name;
  if (value instanceof Promise) return 'a promise';
  return typeof value === 'object' ? JSON.stringify(value) : `${typeof value} ${value}`;
}

async function inChromiumConsole(session, command) {
  // DevTools itself adds these parentheses, before the command reaches the engine.
  const expression = /^\{( \w+:.*)?\}$/.test(command) ? `(${command})` : command;
  const { result, exceptionDetails } = await session.send('Runtime.evaluate', { expression, replMode: true });
  const { objectId, value, unserializableValue } = exceptionDetails?.exception ?? result;
  const global = await session.send('Runtime.evaluate', { expression: 'window' });
  const summary = await session.send('Runtime.callFunctionOn', {
    objectId: global.result.objectId,
    functionDeclaration: String(summarize),
    arguments: [{ objectId, value, unserializableValue }],
  });
  return [command, !!exceptionDetails, summary.result.value];
}

const inOverlay = (page, command) =>
  page.evaluate(`import('/dist/glowbug.evaluate.min.js')
    .then(({ evaluate }) => evaluate(${JSON.stringify(command)}))
    .then(({ value, thrown }) => [${JSON.stringify(command)}, thrown, (${summarize})(value)])`);

it('gives the results of Chromium’s console', async (t) => {
  const { page, openTab } = await visit(t, { '/': '<!doctype html>', '/ok': json(200, { n: 41 }) });
  const session = await (await openTab()).createCDPSession();
  const differences = [];
  for (const command of COMMANDS) {
    const [ours, theirs] = [await inOverlay(page, command), await inChromiumConsole(session, command)];
    if (String(ours) !== String(theirs)) differences.push({ ours, theirs });
  }
  assert.ok(COMMANDS.length >= 100);
  assert.deepEqual(differences, []);
});

it('leaves the page’s globals alone', async (t) => {
  const { page, site } = await visit(t, '<!doctype html>');
  const [, , result] = await inOverlay(page, `const location = 'Paris'; location`);
  assert.equal(result, 'string Paris');
  assert.equal(await page.evaluate('location.href'), `${site.url}/`);
});
