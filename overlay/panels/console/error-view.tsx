import type { ErrorDetails } from '../../../src/core/log/event.js';
import { cutText } from '../../../src/core/log/text.js';
import { Paged } from '../../widgets/paged.js';
import { Stack } from '../../widgets/stack.js';
import { ValueTree } from '../../widgets/value-tree.js';

const MAX_TEXT_LENGTH = 10_000;

/** An error's stack, then its members and its chain of causes. The outermost error's own line is the caller's to show. */
export function ErrorView({ error, title }: { error: ErrorDetails; title?: string }) {
  const { name, message, frames, stack, value, errors = [], cause } = error;
  return (
    <>
      {title && (
        <div class="error">
          <span class="dim">{title} </span>
          {name}: {cutText(message, MAX_TEXT_LENGTH)}
        </div>
      )}
      {frames?.length ? (
        <Stack frames={frames} />
      ) : (
        stack && <div class="nested dim">{cutText(stack, MAX_TEXT_LENGTH)}</div>
      )}
      {value !== undefined && <ValueTree name="value" value={value} />}
      <Paged items={errors}>
        {(shown) =>
          shown.map((member, index) => (
            <div class="nested">
              <ErrorView error={member} title={`${index + 1} of ${errors.length}`} />
            </div>
          ))
        }
      </Paged>
      {cause && <ErrorView error={cause} title="Caused by" />}
    </>
  );
}
