import { originalPositionFor, sourceContentFor, type TraceMap } from '@jridgewell/trace-mapping';
import type { ErrorDetails, StackFrame } from '../log/event.js';
import { ERR } from '../log/priorities.js';
import { cutText } from '../log/text.js';
import type { FindSourceMap } from './source-map-folder.js';
import type { ReportView, SourceExcerpt } from './views.js';

/** Different scripts looked up for one report. */
const MAX_SCRIPTS = 50;
const EXCERPT_LINES_EACH_SIDE = 3;
const MAX_EXCERPT_LINE_LENGTH = 200;

interface Original {
  frame: StackFrame & { file: string; line: number };
  /** The name written at that position: of the function that is being called. */
  name: string | null;
  map: TraceMap;
}

type Locate = (frame: StackFrame) => Promise<Original | undefined>;

function createLocator(findMap: FindSourceMap, release: string | undefined): Locate {
  const maps = new Map<string, TraceMap | undefined>();
  return async ({ file, line = 0, column = 1, function: name }) => {
    if (!file || line < 1 || column < 1) return undefined;
    if (!maps.has(file) && maps.size < MAX_SCRIPTS) maps.set(file, await findMap(file, release));
    const map = maps.get(file);
    // Stacks count columns from 1, and maps from 0.
    const found = map && originalPositionFor(map, { line: Math.floor(line), column: column - 1 });
    if (!map || found?.source == null) return undefined;
    const frame = { function: name, file: found.source, line: found.line, column: found.column + 1 };
    return { frame, name: found.name, map };
  };
}

export async function originalFrame(
  findMap: FindSourceMap,
  frame: StackFrame,
  release?: string,
): Promise<StackFrame> {
  return (await createLocator(findMap, release)(frame))?.frame ?? frame;
}

/** The report with its stacks in the original source, and the lines around its last error. */
export async function withOriginalStacks(findMap: FindSourceMap, report: ReportView): Promise<ReportView> {
  const locate = createLocator(findMap, report.release);
  const events = [];
  for (const event of report.events) {
    events.push(event.error ? { ...event, error: await mapError(locate, event.error) } : event);
  }
  const top = report.events.findLast((event) => event.priority <= ERR)?.error?.frames?.[0];
  const origin = top && (await locate(top));
  return { ...report, events, excerpt: origin && excerptOf(origin) };
}

async function mapError(locate: Locate, error: ErrorDetails): Promise<ErrorDetails> {
  const mapped = { ...error };
  const originals: (Original | undefined)[] = [];
  for (const frame of error.frames ?? []) originals.push(await locate(frame));
  if (originals.some(Boolean)) {
    mapped.frames = error.frames!.map((frame, index) => {
      const original = originals[index]?.frame;
      // A function's own name is at its caller's position.
      return original ? { ...original, function: originals[index + 1]?.name ?? frame.function } : frame;
    });
    mapped.stack = [`${error.name}: ${error.message}`, ...mapped.frames.map(toStackLine)].join('\n');
  }
  if (error.cause) mapped.cause = await mapError(locate, error.cause);
  if (error.errors) {
    mapped.errors = [];
    for (const member of error.errors) mapped.errors.push(await mapError(locate, member));
  }
  return mapped;
}

function toStackLine({ function: name, file, line, column }: StackFrame): string {
  return `    at ${name || '<anonymous>'} (${file}:${line}:${column})`;
}

function excerptOf({ map, frame: { file, line } }: Original): SourceExcerpt | undefined {
  const firstLine = Math.max(1, line - EXCERPT_LINES_EACH_SIDE);
  const lines = sourceContentFor(map, file)
    ?.split(/\r?\n/)
    .slice(firstLine - 1, line + EXCERPT_LINES_EACH_SIDE);
  return (
    lines && { file, line, firstLine, lines: lines.map((text) => cutText(text, MAX_EXCERPT_LINE_LENGTH)) }
  );
}
