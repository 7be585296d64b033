import { asAmount, asObject, asText } from '../../../../src/core/json/untrusted-json.js';
import type { Json, LogEvent, ServerDetails } from '../../../../src/core/log/event.js';
import { cutText } from '../../../../src/core/log/text.js';
import { formatDuration } from '../../../platform/units.js';
import { Paged } from '../../../widgets/paged.js';
import { placeOf, Stack } from '../../../widgets/stack.js';
import { ValueTree } from '../../../widgets/value-tree.js';

const MAX_TEXT_LENGTH = 10_000;
const MAX_COLUMNS = 50;
const OPEN_TREE_LINES = 12;

const show = (value: Json | undefined, lines = 0) =>
  typeof value === 'string'
    ? cutText(value, MAX_TEXT_LENGTH)
    : value !== undefined && <ValueTree value={value} lines={lines} />;

function Table({ rows: [headings = [], ...rows] }: { rows: Json[] }) {
  const cells = (row: Json) => (Array.isArray(row) ? row : [row]).slice(0, MAX_COLUMNS);
  return (
    <Paged items={rows}>
      {(shown) => (
        <table>
          <thead>
            <tr>{cells(headings).map((cell) => (cell === '' ? <td /> : <th>{show(cell)}</th>))}</tr>
          </thead>
          <tbody>
            {shown.map((row) => (
              <tr>
                {cells(row).map((cell) => (
                  <td>{show(cell)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Paged>
  );
}

function content({ type, value }: ServerDetails, message: string) {
  if (type === 'invalid') return message;
  if (type === 'table' && Array.isArray(value)) return <Table rows={value} />;
  if (type !== 'timing') return show(value, OPEN_TREE_LINES);
  const { duration, description } = asObject(value);
  return `${formatDuration(asAmount(duration) ?? 0)} ${asText(description) ?? ''}`;
}

/** What one line of a server's log holds. */
export function ServerLine({ event: { server, message } }: { event: LogEvent }) {
  const line = server!;
  return (
    <>
      {line.file && <span class="place dim">{placeOf(line)}</span>}
      {line.label && <b>{line.label} </b>}
      {content(line, message)}
      {line.frames && <Stack frames={line.frames} />}
    </>
  );
}
