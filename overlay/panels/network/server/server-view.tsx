import type { HttpDetails, LogEvent } from '../../../../src/core/log/event.js';
import { toneOfPriority } from '../../console/console-entries.js';
import { useOverlay } from '../../../state/overlay-context.js';
import { Disclosure } from '../../../widgets/disclosure.js';
import { Paged } from '../../../widgets/paged.js';
import { declaredSwitches } from './debug-switches.js';
import { ServerLine } from './server-line.js';
import { SwitchList } from './switch-list.js';
import { last } from '../../../platform/last.js';

/** Deeper groups start closed, which bounds the depth of one drawing. */
const MAX_OPEN_DEPTH = 8;

interface Branch {
  event: LogEvent;
  /** A group's lines. */
  lines?: Branch[];
}

/** A group that is never ended lasts to the last line, and an end without a group is dropped. */
function nest(events: LogEvent[]): Branch[] {
  const open: Branch[][] = [[]];
  for (const event of events) {
    const { type } = event.server!;
    if (type === 'groupEnd') {
      if (open.length > 1) open.pop();
      continue;
    }
    const lines = type === 'group' ? [] : undefined;
    last(open)!.push({ event, lines });
    if (lines) open.push(lines);
  }
  return open[0]!;
}

function Lines({ branches, depth }: { branches: Branch[]; depth: number }) {
  return (
    <Paged items={branches}>
      {(shown) =>
        shown.map(({ event, lines }) =>
          lines ? (
            <Disclosure
              summary={<b>{event.server!.label || event.message || 'Group'}</b>}
              startsOpen={!event.server!.collapsed && depth < MAX_OPEN_DEPTH}
            >
              {() => <Lines branches={lines} depth={depth + 1} />}
            </Disclosure>
          ) : (
            <div class={`line tone-${toneOfPriority(event.priority)}`}>
              <span class="level">{event.server!.type}</span>
              <div>
                <ServerLine event={event} />
              </div>
            </div>
          ),
        )
      }
    </Paged>
  );
}

export function ServerView({ http, lines }: { http: HttpDetails; lines: LogEvent[] }) {
  const { page, timeline } = useOverlay();
  return (
    <div class="scroll data server" tabIndex={0}>
      <Lines branches={nest(lines)} depth={0} />
      {!lines.length && <p class="hint">The server logged nothing for this request.</p>}
      {timeline === page?.timeline && <SwitchList switches={declaredSwitches(http)} />}
    </div>
  );
}
