// A recording is a stranger's input. The frame's sandbox stops script and its policy stops requests. This takes out
// what gets past both, such as `<link rel=preconnect>`, and the events that rrweb would act on outside the frame.
import { STYLE_REFERENCE } from '../../src/core/formats/screen/checked-recording.js';
import { unpackText } from '../../src/core/formats/screen/packed-text.js';
import {
  EVENT,
  forEachNode,
  KEPT_SOURCES,
  type Attributes,
  type ScreenEvent,
} from '../../src/core/formats/screen/rrweb-events.js';
import { asArray, isObject } from '../../src/core/json/untrusted-json.js';
import type { ScreenRecording } from '../../src/core/log/report.js';

/** For the events and each use of a style sheet, together. */
const MAX_UNPACKED_BYTES = 64 * 1024 * 1024;
const INERT_TAGS = /^(script|meta|base|object|embed|applet|frame|portal|fencedframe)$/;
const DROPPED_ATTRIBUTES = /^(on.*|srcdoc|rel|ping|http-equiv|autofocus|autoplay|rr_dataurl|rr_media.*)$/i;
const ADDRESSES = /^(src|srcset|poster|background)$/i;

const isEvent = (value: unknown): value is ScreenEvent =>
  isObject(value) && Number.isFinite(value.timestamp) && isObject(value.data);

const isPlayed = ({ type, data }: ScreenEvent) =>
  type === EVENT.change
    ? KEPT_SOURCES.includes(data.source!)
    : type === EVENT.page || type === EVENT.snapshot;

/** With `mayFetch`, the addresses of pictures and style sheets are left in. Throws if the recording is damaged. */
export function playableEvents({ segments, styles }: ScreenRecording, mayFetch: boolean): ScreenEvent[] {
  let room = MAX_UNPACKED_BYTES;
  function unpack(packed: string): string {
    const text = unpackText(packed, room);
    room -= text.length;
    return text;
  }

  function clean(attributes: Attributes, mayHaveAddress: boolean): void {
    for (const name of Object.keys(attributes))
      if (DROPPED_ATTRIBUTES.test(name) || (ADDRESSES.test(name) && !mayHaveAddress)) delete attributes[name];
    const { _cssText: text } = attributes;
    if (typeof text !== 'string' || !text.startsWith(STYLE_REFERENCE)) return;
    const packed = styles[text.slice(STYLE_REFERENCE.length)];
    attributes._cssText = typeof packed === 'string' ? unpack(packed) : '';
  }

  const events = segments
    .flatMap((segment) => asArray(JSON.parse(unpack(segment))))
    .filter(isEvent)
    .filter(isPlayed);
  for (const event of events) {
    for (const { attributes } of event.data.attributes ?? []) clean(attributes, mayFetch);
    forEachNode(event, (node) => {
      if (node.tagName === undefined) return;
      // A prefix, as in `x:link`, is not part of the element's name.
      const tag = String(node.tagName).toLowerCase().replace(/.*:/, '');
      const attributes = { ...node.attributes };
      const isFetchedSheet = mayFetch && tag === 'link' && attributes.rel === 'stylesheet';
      clean(attributes, mayFetch && tag !== 'iframe');
      node.attributes = isFetchedSheet ? { ...attributes, rel: 'stylesheet' } : attributes;
      if (tag === 'link' && !isFetchedSheet) node.tagName = 'style';
      else if (INERT_TAGS.test(tag)) node.tagName = 'template';
    });
  }
  return events;
}
