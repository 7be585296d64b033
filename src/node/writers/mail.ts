import { setTimeout as sleep } from 'node:timers/promises';
import { cutText, oneLine } from '../../core/log/text.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../../core/log/writer.js';
import { requirePeer } from '../platform/optional-peer.js';
import { createDigestSender } from './digest-sender.js';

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
const LIMITS = { maxLines: 500, maxCharacters: Infinity };
const MAX_LINE_LENGTH = 4000;
/** The waits before a mail that the server deferred with a 4xx is offered again. */
const RETRY_DELAYS_MS = [500, 2000];

/** What nodemailer says of a recipient that the server refused while it took the mail for others. */
interface Rejection {
  recipient?: string;
  response?: string;
  responseCode?: number;
}

interface Receipt {
  envelope?: { from?: string };
  rejected?: Address[];
  rejectedErrors?: Rejection[];
}

/** Gathers events into one mail, sent after `delay`, on `flush` or `shutdown`, or when the process runs out of work. */
export function mailWriter(options: MailWriterOptions): FilteredWriter {
  const { transport, from, to, cc, bcc, subject = 'Glowbug', layout = String } = options;
  const own = typeof transport === 'string' || !transport.sendMail ? createTransporter(transport) : undefined;
  const transporter = own ?? (transport as Transporter);
  const sender = createDigestSender({
    writerName: 'mail',
    limits: LIMITS,
    delay: options.delay ?? DEFAULT_DELAY_MS,
    async send({ counts, text }) {
      const mail = { from, to, cc, bcc, subject: `${subject} (${counts})`, text: layout(text) };
      const rejections = await sendWithRetries(transporter, mail);
      const named = rejections.map(({ recipient, response = 'refused' }) => `${recipient} (${response})`);
      return named.length ? `did not reach ${oneLine(named.join(', '))}` : undefined;
    },
    isFinal: (error) => replyClass(error) === 5,
  });

  return createWriter(
    {
      write: (event, format) => sender.add(event, cutText(format(event), MAX_LINE_LENGTH)),
      flush: sender.flush,
      shutdown: () => sender.close().finally(() => own?.close?.()),
    },
    options,
  );
}

function createTransporter(transport: unknown): Transporter {
  type Nodemailer = { createTransport(transport: unknown): Transporter };
  return requirePeer<Nodemailer>('nodemailer', 'The mail writer').createTransport(transport);
}

/** The first digit of an SMTP reply: 4 is "not now", and 5 "never". */
function replyClass(error: unknown): number {
  return Math.floor(Number((error as Rejection | undefined)?.responseCode) / 100);
}

/** Offers the mail again for those whom the server deferred. Resolves to the rejections, and rejects if nobody got it. */
async function sendWithRetries(
  transporter: Transporter,
  mail: object,
  [wait, ...laterWaits] = RETRY_DELAYS_MS,
): Promise<Rejection[]> {
  const again = (changes?: object) =>
    sleep(wait).then(() => sendWithRetries(transporter, { ...mail, ...changes }, laterWaits));
  let receipt: Receipt;
  try {
    receipt = Object(await transporter.sendMail(mail)) as Receipt;
  } catch (error) {
    if (!wait || replyClass(error) !== 4) throw error;
    return again();
  }
  const rejections = rejectionsIn(receipt);
  const deferred = rejections.filter((rejection) => replyClass(rejection) === 4);
  if (!wait || !deferred.length) return rejections;
  const envelope = { from: receipt.envelope?.from, to: deferred.map(({ recipient }) => recipient) };
  const left = await again({ envelope }).catch(() => deferred);
  return [...rejections.filter((rejection) => !deferred.includes(rejection)), ...left];
}

function rejectionsIn({ rejected = [], rejectedErrors }: Receipt): Rejection[] {
  return (
    rejectedErrors ?? rejected.map((one) => ({ recipient: typeof one === 'string' ? one : one.address }))
  );
}
