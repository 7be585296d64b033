import { asObject, asText } from '../../json/untrusted-json.js';
import {
  captures,
  errorOf,
  fault,
  headerOf,
  parsed,
  priorityOfWords,
  type Fault,
  type Protocol,
} from './protocol.js';

/** An error ends a stream, but for a few closing frames. */
const MAX_ENDING_LENGTH = 8 * 1024;
/** A row of data may have an `error` among its members, so that alone is not enough. */
const ERROR_FRAMES = [
  // Anthropic, and servers that name their events.
  /^event: ?error\r?\n(?:id:.*\r?\n)?data: ?(.*)/gm,
  // OpenAI, Ollama and the `ai` SDK.
  /^(?:data: ?)?(\{(?:"error": ?(?:\{"|"[^"])|"type": ?"(?:error|response\.failed)").*)/gm,
  // Gateways that put it into a chunk.
  /^data: ?(\{.*"finish_reason":"error".*)/gm,
  // The `ai` SDK before version 5.
  /^3:(".*)/gm,
];

/** OpenAI's last message repeats the whole response. */
const MAX_LAST_FRAME_LENGTH = 32 * 1024;
const LAST_FRAMES = [
  // OpenAI's chat completions, and the many that follow them.
  /(^|\n)data: ?\[DONE\]$/,
  // Anthropic, OpenAI's responses, GraphQL over SSE and tRPC's subscriptions.
  /(^|\n)event: ?(message_stop|response\.(completed|incomplete|failed)|complete|return|done|end|close)(\r?\n.+)*$/,
  /"type": ?"(message_stop|response\.(completed|incomplete|failed)|finish|done)".*$/,
  // Ollama.
  /"done": ?true.*$/,
];

function isOver(text: string): boolean {
  const ending = text.slice(-MAX_LAST_FRAME_LENGTH);
  return /[\n\]]$/.test(ending) && LAST_FRAMES.some((frame) => frame.test(ending.trimEnd()));
}

function faultOf(data: string): Fault {
  const json = parsed(data) ?? data;
  const frame = asObject(json);
  const error = { ...frame, ...errorOf(frame), ...errorOf(frame.response) };
  const code = asText(error.code ?? error.type);
  const message = asText(error.message ?? error.errorText ?? error.error ?? json);
  const kind = `${code} ${asText(error.type)} ${message}`.replace(/^4\d\d /, 'invalid ');
  return fault(priorityOfWords(kind), code === 'error' ? '' : code, message ?? 'error');
}

/** Server-sent events and NDJSON, as chat APIs send them. */
export const messageStream: Protocol = {
  name: 'stream',
  matches: ({ http, response }) =>
    /event-stream|ndjson|jsonl/.test(headerOf(http.responseHeaders, 'content-type')) ||
    !!headerOf(http.responseHeaders, 'x-vercel-ai-data-stream') ||
    /^(data|event): /.test(response),
  operations: () => [],
  faults({ response }) {
    const ending = response.slice(-MAX_ENDING_LENGTH);
    return ERROR_FRAMES.flatMap((pattern) => captures(ending, pattern)).map(faultOf);
  },
  isOver,
};
