import { withSoundDetails } from '../../../core/formats/events/checked-event.js';
import type { LogEvent, StackFrame } from '../../../core/log/event.js';
import { cutText } from '../../../core/log/text.js';
import { digestOf } from '../grouping/digest.js';
import { createFrameLocator, type Original } from './frame-locator.js';
import { frameKey, framesOf, mainStackOf, type Culprit, type Mappings } from './mapping.js';
import type { FindSourceMap, FoundMap } from './map-source.js';

/** Different ones that are looked up for one report. */
const MAX_SCRIPTS = 50;
const MAX_FRAMES = 500;
/** The last of a report's events with a stack. */
const MAX_EVENTS = 500;
const MAX_NOTE_LENGTH = 400;

/** A source map as JSON text or as its parsed value, or nothing if the script has none. */
type GivenSourceMap = string | object | null | undefined;

export interface SourceMapOptions {
  /** A folder of `.map` files. Default: none. */
  sourceMaps?: string;
  /** Gives the map of a script, and is asked before `sourceMaps`. Its arguments come from uploads. Default: none. */
  sourceMapFor?: (
    scriptUrl: string,
    release?: string,
    userAgent?: string,
  ) => GivenSourceMap | Promise<GivenSourceMap>;
}

type MapFinders = Pick<SourceMapOptions, 'sourceMapFor'> & {
  uploaded: FindSourceMap;
  inFolder?: FindSourceMap;
};

export interface StackMapper {
  /** By event id, for those that have a stack. */
  mapEvents(events: LogEvent[], release?: string, userAgent?: string): Promise<Mappings>;
  mapFrame(frame: StackFrame, release?: string): Promise<StackFrame>;
  findCulprit(stack: StackFrame[], release?: string): Promise<Culprit | undefined>;
}

function byScript(frames: StackFrame[]): Map<string, StackFrame[]> {
  const scripts = new Map<string, StackFrame[]>();
  const distinct = new Map(frames.map((frame) => [frameKey(frame), frame]));
  for (const frame of [...distinct.values()].slice(0, MAX_FRAMES)) {
    const { file, line = 0, column = 1 } = frame;
    if (!file || line < 1 || column < 1) continue;
    if (!scripts.get(file)?.push(frame) && scripts.size < MAX_SCRIPTS) scripts.set(file, [frame]);
  }
  return scripts;
}

function culpritOf(stack: (Original | undefined)[]): Culprit | undefined {
  // Only V8 leaves the constructor of an error's own class out of its stack.
  const frames = stack.filter((original) => !original?.statement?.startsWith('super('));
  const own = frames.find((original) => original && !original.isLibrary) ?? frames[0];
  if (!own) return undefined;
  const { isLibrary, ...culprit } = own;
  const isEngineError =
    own === frames[0] &&
    !!own.statement &&
    !/throw|reject|Error\(|Exception\(|new\s+[A-Z]/.test(own.statement);
  return { ...culprit, isEngineError };
}

/** Looks in `sourceMapFor`, the uploaded maps and the folder, in that order. A missing or broken map gives a note. */
export function createStackMapper(
  { sourceMapFor, uploaded: findUploaded, inFolder }: MapFinders,
  onError: (error: unknown) => void,
): StackMapper {
  const locate = createFrameLocator(onError);

  async function findMap(script: string, release?: string, userAgent?: string): Promise<FoundMap> {
    const given = await sourceMapFor?.(script, release, userAgent);
    if (!given) {
      const uploaded = await findUploaded(script, release);
      const found = uploaded.source ? uploaded : await inFolder?.(script, release);
      // A map that only may be of this release is no use when the release has its own.
      return found && !(found.note && uploaded.note) ? found : uploaded;
    }
    const text = typeof given === 'string' ? given : JSON.stringify(given);
    const read = () => Promise.resolve(text);
    return { source: { name: `of ${script}`, stamp: digestOf(text), bytes: text.length, read } };
  }

  async function mapFrames(all: StackFrame[], release?: string, userAgent?: string) {
    const originals = new Map<string, Original>();
    const notes = new Map<string | undefined, string>();
    for (const [script, frames] of byScript(all)) {
      try {
        const { source, note } = await findMap(script, release, userAgent);
        const found = source ? await locate(source, frames) : [];
        found.forEach((original, index) => original && originals.set(frameKey(frames[index]!), original));
        if (source && !found.some(Boolean))
          notes.set(
            script,
            `The map for ${script} has none of these positions, so it may be of another build.`,
          );
        else if (note) notes.set(script, note);
      } catch (error) {
        notes.set(script, `The map for ${script} cannot be used: ${(error as Error).message}`);
      }
    }
    return { originals, notes };
  }

  return {
    async mapEvents(all, release, userAgent) {
      const withStacks = all.filter(({ error, http }) => error ?? http?.caller);
      const events = withStacks.slice(-MAX_EVENTS).map(withSoundDetails).reverse();
      const { originals, notes } = await mapFrames(events.flatMap(framesOf), release, userAgent);
      const originalOf = (frame: StackFrame) => originals.get(frameKey(frame));
      return new Map(
        events.map((event) => {
          const frames = framesOf(event);
          const mapped = frames
            .filter(originalOf)
            .map((frame) => [frameKey(frame), originalOf(frame)!.frame] as const);
          const mapping = {
            frames: Object.fromEntries(mapped),
            culprit: culpritOf(mainStackOf(event).map(originalOf)),
            notes: [...new Set(frames.flatMap(({ file }) => notes.get(file) ?? []))].map((note) =>
              cutText(note, MAX_NOTE_LENGTH),
            ),
          };
          return [event.id, mapping];
        }),
      );
    },
    async findCulprit(stack, release) {
      const { originals } = await mapFrames(stack, release);
      return culpritOf(stack.map((frame) => originals.get(frameKey(frame))));
    },
    mapFrame: async (frame, release) =>
      (await mapFrames([frame], release)).originals.get(frameKey(frame))?.frame ?? frame,
  };
}
