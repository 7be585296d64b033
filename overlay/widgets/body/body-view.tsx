import type { ComponentChildren } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { bodyBytes } from '../../../src/core/http/body-bytes.js';
import type { Body } from '../../../src/core/log/event.js';
import { copyText } from '../../state/clipboard.js';
import { download } from '../../platform/download.js';
import { literalPattern } from '../../state/record/search.js';
import { useOverlay } from '../../state/overlay-context.js';
import { formatSize } from '../../platform/units.js';
import { VERBATIM } from '../fields.js';
import { IconButton } from '../icon-button.js';
import { Pairs } from '../pairs.js';
import { isExpandable } from '../value-members.js';
import { Members, ValueTree } from '../value-tree.js';
import { bodyNotes } from './body-notes.js';
import { bodyText, fieldRows } from '../../platform/body-text.js';
import { unescapeForm, unescapeJson } from '../../platform/decoded-text.js';
import { contentKind } from '../../platform/content-kind.js';
import { describeSyntaxError, parseExactJson } from '../../../src/core/json/exact-json.js';
import { formatHex } from './format-hex.js';
import { formatXml } from './format-xml.js';
import { ImageView } from './image-view.js';
import { TextView, type Span } from './text-view.js';

/** A longer text shows only raw, and hex stops here. */
const MAX_FORMATTED_LENGTH = 2_000_000;
const MAX_HEX_BYTES = 256_000;
const MAX_MATCHES = 1000;
const OPEN_TREE_LINES = 200;

type Format = 'JSON' | 'XML' | 'HTML' | 'Form' | 'Image' | 'Raw' | 'Hex';
type KeptBody = Exclude<Body, { kind: 'missing' }>;

/** The formats that suit a body, the best first, with its JSON and anything to say about that. */
function examine(body: KeptBody, mimeType: string | undefined) {
  const kind = contentKind(mimeType);
  const result = (formats: Format[], json?: ReturnType<typeof parseExactJson>, note?: string) => ({
    formats,
    json,
    note,
  });
  if (body.kind === 'form') return result(['Form', 'Raw']);
  if (body.kind === 'bytes') return result(kind === 'image' ? ['Image', 'Hex'] : ['Hex']);
  const { text } = body;
  if (kind === 'stream') return result(['Raw', 'Hex']);
  if (text.length > MAX_FORMATTED_LENGTH)
    return result(['Raw', 'Hex'], undefined, 'It is too long to format.');
  const json = text && (kind === 'json' || /^\s*[[{]/.test(text)) ? parseExactJson(text) : undefined;
  // A body that was cut is bound to end badly, so its tree shows as far as it goes.
  if (json && (!json.fault || (body.truncated && json.value)))
    return result(['JSON', 'Raw', 'Hex'], { value: json.value });
  if (json?.fault && kind === 'json' && !body.truncated) {
    return result(['Raw', 'Hex'], json, `This is not valid JSON. ${describeSyntaxError(text, json.fault)}.`);
  }
  if (kind === 'xml' || text.startsWith('<?xml')) return result(['XML', 'Raw', 'Hex']);
  if (kind === 'html') return result(['Raw', 'HTML', 'Hex']);
  return result(/urlencoded/i.test(mimeType ?? '') ? ['Form', 'Raw', 'Hex'] : ['Raw', 'Hex']);
}

function findAll(text: string, query: string): Span[] {
  const spans: Span[] = [];
  for (const match of text.matchAll(literalPattern(query, 'gi'))) {
    if (spans.push([match.index, match.index + match[0].length]) === MAX_MATCHES) break;
  }
  return spans;
}

interface BodyViewProps<Shown> {
  body: Shown;
  mimeType?: string;
  fileName: string;
  /** Shown above the body. */
  children?: ComponentChildren;
}

function KeptBodyView({ body, mimeType, fileName, children }: BodyViewProps<KeptBody>) {
  const { view } = useOverlay();
  const [chosen, choose] = useState<Format>();
  const [{ query, step }, setFind] = useState({ query: '', step: 0 });
  // A request in flight is a new object at every redraw, with the same content.
  const content = body.kind === 'bytes' ? body.base64 : bodyText(body);
  const { formats, json, note } = useMemo(() => examine(body, mimeType), [content, mimeType]);
  const format = chosen && formats.includes(chosen) ? chosen : formats[0]!;
  const isHex = format === 'Hex' || format === 'Image';
  const bytes = useMemo(() => bodyBytes(isHex ? body : undefined), [content, isHex]);
  const text = useMemo(() => {
    if (isHex) return formatHex(bytes.subarray(0, MAX_HEX_BYTES));
    if (format === 'JSON' && query) return unescapeJson(content);
    if (format === 'Form' && body.kind === 'text') return unescapeForm(content.replaceAll('&', '\n'));
    return format === 'XML' || format === 'HTML' ? formatXml(content, format === 'HTML') : content;
  }, [content, format, !query]);
  const matches = useMemo(() => (query ? findAll(text, query) : []), [text, query]);
  const current = ((step % matches.length) + matches.length) % matches.length || 0;
  const fault = format === 'Raw' && json?.fault;

  function formatted() {
    // Matches are shown in the text, which has no folded parts to hide them.
    if (query) return undefined;
    if (format === 'Image') return <ImageView bytes={bytes} />;
    if (format === 'Form')
      return <Pairs pairs={body.kind === 'form' ? fieldRows(body) : [...new URLSearchParams(content)]} />;
    if (format !== 'JSON') return undefined;
    const value = json?.value;
    return isExpandable(value) && !/^\s*[[{]\s*[\]}]/.test(content) ? (
      <Members value={value} lines={OPEN_TREE_LINES} />
    ) : (
      <ValueTree value={value} />
    );
  }

  return (
    <>
      <div class="bar plain">
        {formats.map((name) => (
          <button type="button" aria-pressed={name === format} onClick={() => choose(name)}>
            {name}
          </button>
        ))}
        <input
          class="find"
          aria-label="Find in body"
          placeholder="Find"
          value={query}
          onInput={(event) => setFind({ query: event.currentTarget.value, step: 0 })}
          onKeyDown={(event) =>
            event.key === 'Enter' && setFind({ query, step: step + (event.shiftKey ? -1 : 1) })
          }
          {...VERBATIM}
        />
        <span class="dim" role="status">
          {query &&
            (matches.length
              ? `${current + 1} of ${matches.length}${matches.length === MAX_MATCHES ? '+' : ''}`
              : 'No match')}
        </span>
        <IconButton
          icon="copy"
          label={body.kind === 'bytes' ? 'Copy body as base64' : 'Copy body'}
          onClick={() => void copyText(view, content)}
        />
        <IconButton
          icon="export"
          label="Save body"
          onClick={() => download(fileName, body.kind === 'bytes' ? bodyBytes(body) : content)}
        />
      </div>
      {note && <p class={`note ${json?.fault ? 'error' : ''}`}>{note}</p>}
      <div class="scroll data" tabIndex={0}>
        {children}
        {formatted() ?? (
          <TextView
            key={format}
            text={text}
            marks={fault && !query ? [[fault.offset, fault.offset + 1]] : matches}
            current={current}
            wrap={!isHex}
          />
        )}
        {!content && <p class="hint">The body is empty.</p>}
        {format === 'Hex' && bytes.length > MAX_HEX_BYTES && (
          <p class="hint">Hex stops at {formatSize(MAX_HEX_BYTES)}. Save the body for the rest.</p>
        )}
      </div>
      {bodyNotes(body).map((line) => (
        <p class="note foot">{line}</p>
      ))}
    </>
  );
}

/** A body in the formats that suit it, or `absence` when there is none. */
export function BodyView({ body, absence, ...rest }: BodyViewProps<Body | undefined> & { absence: string }) {
  if (body && body.kind !== 'missing') return <KeptBodyView body={body} {...rest} />;
  return (
    <div class="scroll data" tabIndex={0}>
      {rest.children}
      <p class="hint">{body ? bodyNotes(body) : absence}</p>
    </div>
  );
}
