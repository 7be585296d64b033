import { cutText } from '../../core/log/text.js';
import { createWriter, type FilteredWriter, type WriterOptions } from '../../core/log/writer.js';
import { createDigestSender } from './digest-sender.js';
import { createEndpoint, type PostError } from './http-endpoint.js';

export interface WebhookWriterOptions extends WriterOptions {
  /** Such as a Slack incoming webhook's. */
  url: string;
  /** Default: none. */
  headers?: Record<string, string>;
  /** The first line, to which the counts by priority are added. Default: `Glowbug`. */
  subject?: string;
  /** Milliseconds from a message's first event until it is sent. Default: 10,000. */
  delay?: number;
  /** Milliseconds before the first retry, doubled for the next. Default: 1,000. */
  retryDelay?: number;
}

/** Slack splits a text of more than 4,000 characters into several messages. */
const LIMITS = { maxLines: 20, maxCharacters: 3400 };
const MAX_LINE_LENGTH = 1000;
const MAX_SUBJECT_LENGTH = 200;
const MAX_ATTEMPTS = 3;

/** Gathers events into one message, and posts it as JSON with the `text` that Slack's incoming webhooks take. */
export function webhookWriter(options: WebhookWriterOptions): FilteredWriter {
  const { url, subject = 'Glowbug', delay = 10_000, retryDelay = 1000 } = options;
  const headers = new Headers(options.headers);
  headers.set('content-type', 'application/json');
  const isFinal = (status: number) => status > 0 && status < 500 && status !== 408 && status !== 429;
  const endpoint = createEndpoint({ url, headers, maxAttempts: MAX_ATTEMPTS, retryDelay, isFinal });
  const sender = createDigestSender({
    writerName: 'webhook',
    limits: LIMITS,
    delay,
    async send(digest) {
      const text = `${toSlackText(`${subject} (${digest.counts})`, MAX_SUBJECT_LENGTH)}\n${digest.text}`;
      // Slack would otherwise style recorded text, and fetch the addresses in it.
      await endpoint.post(JSON.stringify({ text, mrkdwn: false, unfurl_links: false, unfurl_media: false }));
      return undefined;
    },
    isFinal: (error) => (error as PostError).final,
  });

  return createWriter(
    {
      write: (event, format) => sender.add(event, toSlackText(format(event), MAX_LINE_LENGTH)),
      flush: sender.flush,
      shutdown() {
        endpoint.close();
        return sender.close();
      },
    },
    options,
  );
}

/**
 * Between angle brackets Slack reads mentions, such as `<!channel>`, and links under any label. Mattermost, Rocket.Chat
 * and Discord take the same JSON, and read a bare `@channel` and `[label](address)`. A zero-width space breaks those.
 */
function toSlackText(text: string, maxLength: number): string {
  const escaped = cutText(text, maxLength)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;')
    .replace(/(?<![\p{L}\d])@(?=[\p{L}\d_])|@(?=(?:channel|all|here|everyone)\b)|\](?=\()/giu, '$&\u200b');
  return cutText(escaped, maxLength).replace(/&\w*…$/, '…');
}
