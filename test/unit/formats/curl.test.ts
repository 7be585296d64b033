import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { toCurl } from '../../../src/core/formats/snippets/curl.js';
import { toFetchCall } from '../../../src/core/formats/snippets/fetch-call.js';
import { findOnPath } from '../../support/browsers.js';
import { startSite } from '../../support/site.js';
import { http, text } from '../overlay/samples.js';

const AWKWARD = `it's "$HOME" \`touch made\` $(touch made) \\ ! %s & ; | > made`;
const SHELLS = ['sh', 'bash', 'zsh'].filter((shell) => findOnPath(shell) && findOnPath('curl'));

let site;
let folder;
before(async () => {
  site = await startSite();
  folder = mkdtempSync(join(tmpdir(), 'glowbug-curl-'));
  writeFileSync(join(folder, 'photo.png'), 'pixels');
});
after(async () => {
  await site.close();
  rmSync(folder, { recursive: true });
});

function itSendsTheSameRequest(run) {
  async function send(fields) {
    const count = site.requests.length;
    await run(http({ method: 'POST', url: `${site.url}/echo`, ...fields }));
    assert.equal(site.requests.length, count + 1);
    assert.deepEqual(readdirSync(folder), ['photo.png']);
    return site.requests.at(-1);
  }

  it('keeps the method, URL, headers and body', async () => {
    const path = '/echo?list[]={a,b}&q=$(id)';
    const headers = [
      ['content-type', 'text/x-odd'],
      ['x-odd', `${AWKWARD}\tend`],
      ['x-empty', ''],
    ];
    const sent = await send({
      method: 'PATCH',
      url: site.url + path,
      requestHeaders: headers,
      requestBody: text(`@${AWKWARD}\né😀\n`),
    });
    assert.deepEqual([sent.method, sent.url, `${sent.body}`], ['PATCH', path, `@${AWKWARD}\né😀\n`]);
    for (const [name, value] of headers) assert.equal(sent.headers[name], value);
  });

  it('keeps every byte, and a long body', async () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, index) => (index + 45) % 256));
    assert.deepEqual(
      (await send({ requestBody: { kind: 'bytes', base64: bytes.toString('base64'), size: 256 } })).body,
      bytes,
    );
    const long = 'é%'.repeat(50_000);
    assert.equal(`${(await send({ requestBody: text(long) })).body}`, long);
  });

  it('keeps any text', () =>
    fc.assert(
      fc.asyncProperty(
        fc.string({
          unit: fc.oneof(
            fc.constantFrom(...AWKWARD, '\r', '\n', '\0', '\x1b'),
            fc.string({ unit: 'binary', maxLength: 1 }),
          ),
        }),
        async (body) => {
          assert.equal(`${(await send({ requestBody: text(body) })).body}`, body);
        },
      ),
      { seed: 2, numRuns: 15 },
    ));

  it('sends forms in their own encoding', async () => {
    const fields = [
      ['note', `@photo.png ${AWKWARD}\r\n`],
      ['other', '<photo.png'],
    ];
    for (const type of ['multipart/form-data; boundary=old', 'application/x-www-form-urlencoded']) {
      const { body, headers } = await send({
        requestHeaders: [['content-type', type]],
        requestBody: { kind: 'form', fields, size: 1 },
      });
      assert.ok(headers['content-type'].startsWith(type.split(';')[0]));
      assert.deepEqual([...(await new Response(body, { headers }).formData())], fields);
    }
  });

  it('lets no header start another, and leaves out those of the connection', async () => {
    const requestHeaders = [
      ['x-a', 'one\r\nx-b: two'],
      [':authority', 'a'],
      ['@photo.png', ''],
      ['content-length', '99'],
    ];
    const { headers, method } = await send({ method: 'HEAD', requestHeaders });
    assert.deepEqual(
      [method, headers['x-a'], headers['x-b'], headers['content-length']],
      ['HEAD', 'one x-b: two', undefined, undefined],
    );
  });
  return send;
}

describe('cURL', { skip: !SHELLS.length && 'needs curl and a POSIX shell' }, () => {
  for (const shell of SHELLS) {
    describe(`run by ${shell}`, () => {
      const send = itSendsTheSameRequest((request) => {
        const command = toCurl(request);
        assert.doesNotMatch(command, /[^\n -~\xa0-\uffff]/, 'a terminal would act on a control character');
        const running = promisify(execFile)(shell, { cwd: folder, env: { PATH: process.env.PATH } });
        running.child.stdin.end(command);
        return running;
      });

      it('attaches a file only from the current folder', async () => {
        const fields = [['picture', { fileName: '../elsewhere/photo.png', type: 'image/png', size: 6 }]];
        assert.match(
          `${(await send({ requestBody: { kind: 'form', fields, size: 6 } })).body}`,
          /filename="photo.png"\r\nContent-Type: image\/png\r\n\r\npixels/,
        );
      });
    });
  }

  it('refuses what is not an HTTP request', () => {
    for (const url of ['file:///notes.txt', '--config=x', 'wss://shop.example/'])
      assert.throws(() => toCurl(http({ url })), /Only HTTP requests/);
  });
});

describe('a copied fetch call', () => {
  const AsyncFunction = (async () => {}).constructor;
  itSendsTheSameRequest((request) => new AsyncFunction(toFetchCall(request))());
});
