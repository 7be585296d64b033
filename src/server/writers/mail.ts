import { cutText } from '../../log/text.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../../log/writer.js';
import { requirePeer } from '../optional-peer.js';

type Address = string | { name: string; address: string };

interface Transporter {
  sendMail(message: object): Promise<unknown>;
  close?(): void;
}

export interface MailWriterOptions extends WriterOptions {
  /** A nodemailer transporter, or the URL or options from which to create one. */
  transport: Transporter | string | Record<string, unknown>;
  from: Address;
  to: Address | Address[];
  cc?: Address | Address[];
  bcc?: Address | Address[];
  /** The counts by priority are added to it. Default: `Glowbug`. */
  subject?: string;
  /** Makes the mail's text from the formatted lines. Default: the lines alone. */
  layout?: (lines: string) => string;
  /** Milliseconds from a digest's first event until it is sent. Default: five minutes. */
  delay?: number;
}

const DEFAULT_DELAY_MS = 5 * 60_000;
/** Later events are only counted. */
const MAX_DIGEST_LINES = 500;
const MAX_LINE_LENGTH = 4000;

interface Digest {
  lines: string[];
  counts: Map<number, { name: string; count: number }>;
  total: number;
}

/** Gathers events into one mail, sent after `delay`, on `flush` or `shutdown`, or when the process runs out of work. */
export function mailWriter(options: MailWriterOptions): FilteredWriter {
  const { transport, from, to, cc, bcc, subject = 'Glowbug', layout = String } = options;
  const own = typeof transport === 'string' || !transport.sendMail ? createTransporter(transport) : undefined;
  const transporter = own ?? (transport as Transporter);
  let digest = emptyDigest();
  let sending = Promise.resolve();
  let cancelSchedule: (() => void) | undefined;

  async function sendDigest(): Promise<void> {
    const due = digest;
    if (!due.total) return;
    digest = emptyDigest();
    try {
      await transporter.sendMail({
        from,
        to,
        cc,
        bcc,
        subject: `${subject} (${countsOf(due)})`,
        text: layout(textOf(due)),
      });
    } catch (cause) {
      digest = merged(due, digest);
      const { message } = cause as Error;
      throw new Error(
        `The mail writer could not send, and keeps its events for the next digest: ${message}`,
        { cause },
      );
    }
  }

  function flush(): Promise<void> {
    cancelSchedule?.();
    return (sending = sending.then(sendDigest, sendDigest));
  }

  /** Its promise is what `write` returns, so that the logger hears of a scheduled mail that failed. */
  const schedule = () =>
    new Promise<void>((resolve) => {
      const send = () => {
        stop();
        resolve(flush());
      };
      const timer = setTimeout(send, options.delay ?? DEFAULT_DELAY_MS).unref();
      const stop = () => {
        clearTimeout(timer);
        process.off('beforeExit', send);
        cancelSchedule = undefined;
      };
      process.on('beforeExit', send);
      cancelSchedule = () => resolve(stop());
    });

  return createWriter(
    {
      write(event, format) {
        if (digest.lines.length < MAX_DIGEST_LINES)
          digest.lines.push(cutText(format(event), MAX_LINE_LENGTH));
        addCount(digest, event.priority, event.priorityName, event.count ?? 1);
        digest.total++;
        return cancelSchedule ? undefined : schedule();
      },
      flush,
      shutdown: () => flush().finally(() => own?.close?.()),
    },
    options,
  );
}

function createTransporter(transport: unknown): Transporter {
  type Nodemailer = { createTransport(transport: unknown): Transporter };
  return requirePeer<Nodemailer>('nodemailer', 'The mail writer').createTransport(transport);
}

function emptyDigest(): Digest {
  return { lines: [], counts: new Map(), total: 0 };
}

function addCount({ counts }: Digest, priority: number, name: string, count: number): void {
  // The name may come from an upload, and ends up in a mail header.
  const entry = counts.get(priority) ?? { name: name.slice(0, 20).replace(/\W/g, '_'), count: 0 };
  entry.count += count;
  counts.set(priority, entry);
}

function merged(earlier: Digest, later: Digest): Digest {
  for (const [priority, { name, count }] of later.counts) addCount(earlier, priority, name, count);
  const lines = [...earlier.lines, ...later.lines].slice(0, MAX_DIGEST_LINES);
  return { lines, counts: earlier.counts, total: earlier.total + later.total };
}

function countsOf({ counts }: Digest): string {
  const bySeverity = [...counts].sort(([a], [b]) => a - b);
  return bySeverity.map(([, { name, count }]) => `${name}=${count}`).join('; ');
}

function textOf({ lines, total }: Digest): string {
  const rest = total - lines.length;
  return [...lines, ...(rest ? [`… and ${rest} more events.`] : [])].join('\n');
}
