import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createLogger } from '../../src/node/index.js';
import { until } from '../support/until.js';
import { temporaryFolder } from '../support/uploads.js';
import { findProgram, freePort, startDaemon } from './daemons.js';

for (const protocol of ['udp', 'tcp']) {
  test(`rsyslog reads every field over ${protocol}`, async (t) => {
    const folder = temporaryFolder();
    const [config, log, pid] = ['rsyslog.conf', 'received.log', 'pid'].map((name) => join(folder, name));
    const port = await freePort();
    writeFileSync(log, '');
    writeFileSync(
      config,
      `module(load="imudp")
       module(load="imtcp")
       input(type="imudp" address="127.0.0.1" port="${port}" ruleset="test")
       input(type="imtcp" address="127.0.0.1" port="${port}" ruleset="test")
       template(name="fields" type="string" string="%protocol-version%|%syslogfacility-text%|%syslogseverity-text%|%app-name%|%procid%|%msgid%|%timereported:::date-unixtimestamp%|%msg%\\n")
       ruleset(name="test") { action(type="omfile" file="${log}" template="fields") }
       action(type="omfile" file="${folder}/own.log")`,
    );
    const rsyslogd = findProgram('rsyslogd', 'rsyslog', '/usr/sbin/rsyslogd');
    t.after(await startDaemon(rsyslogd, ['-n', '-f', config, '-i', pid], port));

    const logger = createLogger({
      writers: [{ name: 'syslog', protocol, port, application: 'shop', facility: 'local4' }],
      processors: [(event) => ({ ...event, timestamp: 1_800_000_000_000 })],
    });
    logger.emerg('Emergency message');
    logger.warn('héllo\n<0>1 forged', { order: 7 });
    logger.debug('x'.repeat(20_000));
    await logger.shutdown();

    const read = () => readFileSync(log, 'utf8').split('\n').slice(0, -1);
    await until(() => read().length >= 3);
    const [first, second, third, ...rest] = read();
    const fields = `shop|${process.pid}|app|1800000000`;
    assert.equal(first, `1|local4|emerg|${fields}|Emergency message`);
    assert.equal(second, `1|local4|warning|${fields}|\ufeffhéllo\\n<0>1 forged {"order":7}`);
    assert.match(third, /^1\|local4\|debug\|.*\|x{7000,}\.\.\.$/);
    assert.deepEqual(rest, []);
  });
}
