import type { HttpDetails, LogEvent } from '../../../src/core/log/event.js';
import { cutText } from '../../../src/core/log/text.js';
import { asAmount, asText } from '../../../src/core/json/untrusted-json.js';
import { formatDate, formatDuration, formatSize, formatTime } from '../../platform/units.js';
import { readableUrl } from '../../platform/decoded-text.js';
import type { RowAttributes } from '../../widgets/virtual-list.js';
import { splitUrl, statusOf, toneOf, typeOf } from '../../state/record/request-facts.js';
import { barStyle, scaleOf, type Burst } from './waterfall.js';
import { resourceTypeOf } from '../../state/record/resources.js';

/** More than any row can show, and less than a `data:` URL. */
const MAX_URL_LENGTH = 500;
const COLUMNS = ['Status', 'Method', 'URL', 'Type', 'Size', 'Time', 'Waterfall'];

export function HeaderRow() {
  return (
    <div role="row" class="request head" aria-rowindex={1}>
      {COLUMNS.map((name) => (
        <span role="columnheader" class={name.toLowerCase()}>
          {name}
        </span>
      ))}
    </div>
  );
}

interface RowProps extends RowAttributes {
  event: LogEvent;
  selected: boolean;
}

export function PageLoadRow({ event, selected, ...attributes }: RowProps) {
  return (
    <div role="row" class="page-load" aria-selected={selected} {...attributes}>
      <span role="gridcell" title={formatDate(event.timestamp)}>
        Page {event.extra.type === 'restore' ? 'restored' : 'load'} ·{' '}
        {formatTime(event.timestamp).slice(0, 8)} · {cutText(asText(event.extra.url) ?? '', MAX_URL_LENGTH)}
      </span>
    </div>
  );
}

interface RequestRowProps extends RowProps {
  http: HttpDetails;
  burst: Burst;
  /** The origin that goes without saying. */
  home: string;
  onClick(): void;
}

export function RequestRow({ event, http, burst, home, selected, ...attributes }: RequestRowProps) {
  const url = cutText(http.url, MAX_URL_LENGTH);
  const { origin, host, path } = splitUrl(url);
  const size = http.responseBody?.size ?? asAmount(http.settings?.size);
  const type = typeOf(http);
  const offset = event.timestamp - burst.start;
  return (
    <div
      role="row"
      class={`request tone-${toneOf(event, http)} ${http.outcome} ${resourceTypeOf(http) ? 'resource' : ''}`}
      aria-selected={selected}
      {...attributes}
    >
      <span role="gridcell" class="status">
        {statusOf(http)}
      </span>
      <span role="gridcell" class="method">
        {http.method}
      </span>
      <span role="gridcell" class="url" title={url}>
        {http.rule && (
          <span class="tag warn" title={http.rule}>
            rule
          </span>
        )}
        {event.count! > 1 && <span class="tag">×{event.count}</span>}
        {http.operation && <span class="key">{cutText(http.operation, MAX_URL_LENGTH)} </span>}
        {readableUrl(path)}
        {origin.replace(/^ws/, 'http') !== home && <span class="dim"> {host}</span>}
      </span>
      <span role="gridcell" class="type">
        {type}
      </span>
      <span role="gridcell" class="size">
        {size === undefined ? '–' : formatSize(size)}
      </span>
      <span role="gridcell" class="time">
        {formatDuration(http.duration)}
      </span>
      <span role="gridcell" class="waterfall" title={`Started at ${formatTime(event.timestamp)}`}>
        <span class={`span type-${type}`} style={barStyle(offset, http.duration, scaleOf(burst))} />
      </span>
    </div>
  );
}
