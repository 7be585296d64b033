import assert from 'node:assert/strict';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { test } from 'node:test';
import { SMTPServer } from 'smtp-server';
import { createLogger } from '../../src/node/index.js';

test('an SMTP server gets one digest, for every recipient', async (t) => {
  const mails = [];
  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    async onData(stream, { envelope }, done) {
      mails.push({ recipients: envelope.rcptTo.map(({ address }) => address), source: await text(stream) });
      done();
    },
  });
  const server = smtp.listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => smtp.close());

  const logger = createLogger({
    writers: [
      {
        name: 'mail',
        transport: `smtp://127.0.0.1:${server.address().port}`,
        from: { name: 'Shop', address: 'shop@example.com' },
        to: ['to@example.com'],
        cc: 'cc@example.com',
        bcc: 'bcc@example.com',
        subject: 'Errors',
        filters: ['warn'],
      },
    ],
  });
  logger.err('Payment failed\r\n.\r\nforged');
  logger.record({ priority: 4, priorityName: 'W\r\nBcc: x', message: 'Low stock', count: 3 });
  logger.info('Not mailed');
  await logger.shutdown();

  const [{ recipients, source }, ...rest] = mails;
  assert.deepEqual([recipients, rest], [['to@example.com', 'cc@example.com', 'bcc@example.com'], []]);
  assert.match(source, /^From: Shop <shop@example.com>\r$/m);
  assert.match(source, /^Subject: Errors \(ERR=1; W__Bcc__x=3\)\r$/m);
  assert.match(source, /ERR \(3\): Payment failed.*forged\r\n.*Low stock/);
  assert.doesNotMatch(source, /Not mailed|^Bcc/m);
});

/** A server that refuses each recipient, or `data`, with the given codes in turn. */
async function reluctantServer(t, refusals) {
  const delivered = [];
  const refusal = (key) => {
    const responseCode = refusals[key]?.shift();
    return responseCode && Object.assign(new Error('Not this one'), { responseCode });
  };
  const smtp = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onRcptTo: ({ address }, _, done) => done(refusal(address)),
    async onData(stream, { envelope }, done) {
      await text(stream);
      const error = refusal('data');
      if (!error) delivered.push(...envelope.rcptTo.map(({ address }) => address));
      done(error);
    },
  });
  const server = smtp.listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => smtp.close());
  const errors = [];
  const transport = `smtp://127.0.0.1:${server.address().port}`;
  const to = ['a@example.com', 'b@example.com', 'c@example.com'];
  const logger = createLogger({
    writers: [{ name: 'mail', transport, from: 'shop@example.com', to }],
    onError: (error) => errors.push(error.message),
  });
  logger.err('Payment failed');
  await logger.shutdown();
  return { delivered, errors };
}

test('a 451 is tried again, also at shutdown', async (t) => {
  const { delivered, errors } = await reluctantServer(t, { data: [451] });
  assert.deepEqual([delivered.length, errors], [3, []]);
});

test('a recipient who is put off gets the mail later, and one who is refused is reported', async (t) => {
  const { delivered, errors } = await reluctantServer(t, { 'a@example.com': [450], 'b@example.com': [550] });
  assert.deepEqual(delivered, ['c@example.com', 'a@example.com']);
  assert.deepEqual(errors, ['The mail writer did not reach b@example.com (550 Not this one)']);
});
