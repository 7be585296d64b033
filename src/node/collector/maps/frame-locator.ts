import { getHeapStatistics } from 'node:v8';
import {
  AnyMap,
  isIgnored,
  originalPositionFor,
  sourceContentFor,
  type TraceMap,
} from '@jridgewell/trace-mapping';
import type { StackFrame } from '../../../core/log/event.js';
import { cutText } from '../../../core/log/text.js';
import { digestOf } from '../grouping/digest.js';
import { normalizeFunction } from '../grouping/normalize.js';
import { withoutPrefix, type MapSource } from './map-source.js';
import type { Culprit } from './mapping.js';
import { functionAt, indexAt, statementAt } from './source-text.js';

/** A decoded map takes up to fifteen times its size. */
export const MAX_MAP_BYTES = Math.floor(Math.min(64 * 1024 * 1024, getHeapStatistics().heap_size_limit / 24));
const MAX_HELD_MAP_BYTES = MAX_MAP_BYTES / 2;
const MAX_HELD_MAPS = 100;
const MAX_HELD_FRAMES = 10_000;
const EXCERPT_LINES_EACH_SIDE = 3;
const MAX_EXCERPT_LINE_LENGTH = 200;

export type Original = Omit<Culprit, 'isEngineError'> & { isLibrary: boolean };

/** Gives each frame's original, or null if the map has none. Rejects if the map cannot be used. */
export type LocateFrames = (source: MapSource, frames: StackFrame[]) => Promise<(Original | null)[]>;

/** A path from the project's root, without what the bundler put before it. */
const projectPath = (source: string): string =>
  source.replace(/^(webpack:\/\/(@[^/]*\/)?[^/]*\/|turbopack:\/+(\[project\]\/)?)?(\.\.?\/)*/, '');

function describeStatement(content: string, index: number): Pick<Original, 'statement' | 'copy'> {
  const { text, start } = statementAt(content, index);
  if (!text) return {};
  const number = content.slice(0, start).split(text).length;
  return { statement: text, copy: { number, total: content.split(text).length - 1 } };
}

function locate(map: TraceMap, stamp: string, frame: StackFrame): Original | null {
  const { line = 1, column = 1, function: given } = frame;
  // Stacks count columns from 1, and maps from 0.
  const found = originalPositionFor(map, { line: Math.floor(line), column: column - 1 });
  if (found.source === null) return null;
  const file = projectPath(found.source);
  const content = sourceContentFor(map, found.source);
  const lines = content?.split(/\r?\n/, found.line + EXCERPT_LINES_EACH_SIDE);
  const name = lines ? functionAt(lines, found.line, found.column) : normalizeFunction(given) || undefined;
  const firstLine = Math.max(1, found.line - EXCERPT_LINES_EACH_SIDE);
  const shown = lines?.slice(firstLine - 1).map((text) => cutText(text, MAX_EXCERPT_LINE_LENGTH));
  // A copy, as a slice of a string keeps all of the source in memory.
  return structuredClone({
    frame: { function: name, file, line: found.line, column: found.column + 1 },
    isLibrary: file.includes('node_modules/') || isIgnored(map, found.source),
    map: digestOf(stamp),
    ...(content && describeStatement(content, indexAt(content, found.line, found.column))),
    excerpt: shown && { file, line: found.line, firstLine, lines: shown },
  });
}

/** Remembers frames, which are small, and only a few maps, which it reads one at a time. */
export function createFrameLocator(onError: (error: unknown) => void): LocateFrames {
  const originals = new Map<string, Original | null>();
  const maps = new Map<string, { bytes: number; map: TraceMap | Error }>();
  let queue: Promise<unknown> = Promise.resolve();

  async function parse(source: MapSource): Promise<TraceMap | Error> {
    try {
      if (source.bytes > MAX_MAP_BYTES) throw new Error(`it is larger than ${MAX_MAP_BYTES} bytes`);
      return new AnyMap(withoutPrefix(await source.read()));
    } catch (cause) {
      onError(new Error(`Cannot use the source map ${source.name}: ${(cause as Error).message}`, { cause }));
      return cause as Error;
    }
  }

  async function load(source: MapSource): Promise<TraceMap> {
    let held = maps.get(source.stamp);
    if (!held) {
      let total = [...maps.values()].reduce((sum, { bytes }) => sum + bytes, source.bytes);
      for (const [stamp, { bytes }] of maps) {
        if (total <= MAX_HELD_MAP_BYTES && maps.size < MAX_HELD_MAPS) break;
        maps.delete(stamp);
        total -= bytes;
      }
      const map = await parse(source);
      held = { bytes: map instanceof Error ? 0 : source.bytes, map };
      maps.set(source.stamp, held);
    }
    if (held.map instanceof Error) throw held.map;
    return held.map;
  }

  async function locateAll(source: MapSource, frames: StackFrame[]): Promise<(Original | null)[]> {
    const found = [];
    for (const frame of frames) {
      const key = `${source.stamp} ${frame.line}:${frame.column}`;
      const original = originals.has(key)
        ? originals.get(key)!
        : locate(await load(source), source.stamp, frame);
      originals.delete(key);
      originals.set(key, original);
      if (originals.size > MAX_HELD_FRAMES) originals.delete(originals.keys().next().value!);
      found.push(original);
    }
    return found;
  }

  return (source, frames) => {
    const result = queue.then(() => locateAll(source, frames));
    // The caller hears of a failure through `result`.
    queue = result.catch(() => undefined);
    return result;
  };
}
