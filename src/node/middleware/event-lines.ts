import { pathToFileURL } from 'node:url';
import type { ServerLine } from '../../core/formats/server-logs/server-line.js';
import { isSerializedError } from '../../core/log/error-details.js';
import type { ErrorDetails, LogEvent, StackFrame } from '../../core/log/event.js';
import { DEBUG, ERR, WARN } from '../../core/log/priorities.js';

const MAX_FRAMES = 10;

/** What an event says in headers. `origin` is where it was logged. */
export function toServerLines(event: LogEvent, origin: StackFrame): ServerLine[] {
  const { priority, message, extra, error, server } = event;
  const place = { file: shortPath(origin.file), line: origin.line };
  if (server) return [{ ...place, ...server, frames: server.frames && shortFrames(server.frames) }];

  // A browser takes an exception for an ERR, so one that was logged at a lower priority stays in the context.
  const exceptions = error && priority <= ERR ? toExceptions(error) : [];
  const members = Object.entries(extra).filter(
    ([, value]) => !(exceptions.length && isSerializedError(value)),
  );
  const context = exceptions.length && isSerializedError(extra) ? [] : members;
  if (exceptions.length && !context.length && message === `${error!.name}: ${error!.message}`)
    return exceptions;
  const type = priority <= ERR ? 'error' : priority === WARN ? 'warn' : priority < DEBUG ? 'info' : 'log';
  const value = context.length ? { message, context: Object.fromEntries(context) } : message;
  return [{ type, value, ...place }, ...exceptions];
}

/** An error and then its causes. */
function toExceptions({ name, message, frames = [], cause }: ErrorDetails): ServerLine[] {
  const short = shortFrames(frames);
  const { file, line } = short[0] ?? {};
  return [
    { type: 'exception', label: name, value: message, file, line, frames: short },
    ...(cause ? toExceptions(cause) : []),
  ];
}

function shortFrames(frames: StackFrame[]): StackFrame[] {
  return frames
    .filter(({ file }) => !file?.startsWith('node:'))
    .slice(0, MAX_FRAMES)
    .map((frame) => ({
      function: frame.function || undefined,
      file: shortPath(frame.file),
      line: frame.line,
    }));
}

/** From the working folder, as every byte counts against the budget. */
function shortPath(file: string | undefined): string | undefined {
  const folder = process.cwd();
  const prefix = [pathToFileURL(folder).href, folder].find(
    (one) => file?.startsWith(one) && /[\\/]/.test(file.charAt(one.length)),
  );
  return prefix ? file!.slice(prefix.length + 1) : file;
}
