import type { ErrorDetails, LogEvent, StackFrame } from '../../../core/log/event.js';
import type { SourceExcerpt } from '../../../core/formats/collector-api.js';

/** Of one stack; the recorder sends no more. */
const MAX_FRAMES = 50;

/** The innermost frame of the app's own code. */
export interface Culprit {
  frame: StackFrame;
  /** The text of its statement, if the map has its sources. */
  statement?: string;
  /** Which it is of the statements in its file that have this text. */
  copy?: { number: number; total: number };
  /** Identifies the map. */
  map: string;
  /** The engine raised the error at this statement, so each engine has its own words for it. */
  isEngineError: boolean;
  excerpt?: SourceExcerpt;
}

/** What the source maps said of one event. It is stored beside the event, which stays as it came. */
export interface Mapping {
  /** By `frameKey`. */
  frames: Record<string, StackFrame>;
  culprit?: Culprit;
  /** Why a script was not mapped, or why its map is in doubt. */
  notes: string[];
}

/** By event id. */
export type Mappings = Map<string, Mapping>;

export const frameKey = ({ file, line, column }: StackFrame): string => `${file}:${line}:${column}`;

export const mainStackOf = ({ error, http }: LogEvent): StackFrame[] =>
  (error?.frames ?? http?.caller?.frames ?? []).slice(0, MAX_FRAMES);

function framesOfError({ frames = [], cause, errors = [] }: ErrorDetails): StackFrame[] {
  return [...frames.slice(0, MAX_FRAMES), ...[cause ?? [], errors].flat().flatMap(framesOfError)];
}

export function framesOf({ error, http }: LogEvent): StackFrame[] {
  return [...(error ? framesOfError(error) : []), ...(http?.caller?.frames.slice(0, MAX_FRAMES) ?? [])];
}

/** The event with its stacks in the original source. */
export function withMapping(event: LogEvent, { frames: originals }: Mapping): LogEvent {
  function mapStack(frames: StackFrame[] = [], ...heading: string[]) {
    if (!frames.some((frame) => originals[frameKey(frame)])) return undefined;
    const mapped = frames.map((frame) => originals[frameKey(frame)] ?? frame);
    const lines = mapped.map((frame) => `    at ${frame.function || '<anonymous>'} (${frameKey(frame)})`);
    return { frames: mapped, stack: [...heading, ...lines].join('\n') };
  }
  const mapError = (error: ErrorDetails): ErrorDetails => ({
    ...error,
    ...mapStack(error.frames, `${error.name}: ${error.message}`),
    ...(error.cause && { cause: mapError(error.cause) }),
    ...(error.errors && { errors: error.errors.map(mapError) }),
  });
  const { error, http } = event;
  return {
    ...event,
    ...(error && { error: mapError(error) }),
    ...(http?.caller && { http: { ...http, caller: mapStack(http.caller.frames) ?? http.caller } }),
  };
}
