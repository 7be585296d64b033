import { hostname } from 'node:os';
import type { LogEvent } from '../../core/log/event.js';
import { simpleFormatter } from '../../core/log/formatters/simple.js';
import { DEBUG } from '../../core/log/priorities.js';
import { oneLine } from '../../core/log/text.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../../core/log/writer.js';
import { createDeliveryQueue } from './delivery-queue.js';
import { tcpTransport, udpTransport } from './syslog-transports.js';

// prettier-ignore
export const FACILITIES = {
  kern: 0, user: 1, mail: 2, daemon: 3, auth: 4, syslog: 5, lpr: 6, news: 7, uucp: 8, cron: 9, authpriv: 10, ftp: 11,
  local0: 16, local1: 17, local2: 18, local3: 19, local4: 20, local5: 21, local6: 22, local7: 23,
};

export interface SyslogWriterOptions extends WriterOptions {
  /** Default: `glowbug`. */
  application?: string;
  /** A name, or a number from 0 to 23. Default: `user`. */
  facility?: keyof typeof FACILITIES | number;
  /** Default: `127.0.0.1`. */
  host?: string;
  /** Default: 514. */
  port?: number;
  /** Default: `udp`. */
  protocol?: 'udp' | 'tcp';
}

/** Just under what rsyslog accepts by default. */
const MAX_LINE_BYTES = 8000;
const MAX_BATCH_LINES = 100;
/** RFC 5424 has four digits for the year. */
const LAST_TIMESTAMP = Date.UTC(9999, 11, 31);

/** Sends RFC 5424 lines. The default formatter leaves out the time and priority, which the line has already. */
export function syslogWriter(options: SyslogWriterOptions = {}): FilteredWriter {
  const { application = 'glowbug', facility = 'user', host = '127.0.0.1', port = 514 } = options;
  const { formatter = simpleFormatter({ format: '%message% %extra%' }) } = options;
  const facilityCode = typeof facility === 'number' ? facility : FACILITIES[facility];
  const sender = `${headerField(hostname(), 255)} ${headerField(application, 48)} ${process.pid}`;
  const transport = (options.protocol === 'tcp' ? tcpTransport : udpTransport)(host, port);
  const queue = createDeliveryQueue({
    writerName: 'syslog',
    maxBatchItems: MAX_BATCH_LINES,
    send: transport.send,
  });

  function toLine({ priority, timestamp, source }: LogEvent, text: string): Buffer {
    const time = timestamp >= 0 && timestamp <= LAST_TIMESTAMP ? new Date(timestamp).toISOString() : '-';
    const header = `<${facilityCode * 8 + Math.min(priority, DEBUG)}>1 ${time} ${sender} ${headerField(source, 32)} -`;
    const message = oneLine(text.slice(0, MAX_LINE_BYTES));
    // The mark declares UTF-8. Daemons copy it into their files, so ASCII goes without.
    const mark = /[^\t -~]/.test(message) ? '\ufeff' : '';
    return cutBytes(`${header} ${mark}${message}`);
  }

  return createWriter(
    {
      write(event, format) {
        const line = toLine(event, format(event));
        return queue.add(line, line.length);
      },
      flush: queue.flush,
      shutdown: () => queue.close().finally(transport.close),
    },
    { ...options, formatter },
  );
}

function headerField(text: string, maxLength: number): string {
  return text.slice(0, maxLength).replace(/[^!-~]/g, '_') || '-';
}

function cutBytes(line: string): Buffer {
  const bytes = Buffer.from(line);
  if (bytes.length <= MAX_LINE_BYTES) return bytes;
  const { written } = new TextEncoder().encodeInto(line, bytes.subarray(0, MAX_LINE_BYTES - 3));
  return Buffer.concat([bytes.subarray(0, written), Buffer.from('...')]);
}
