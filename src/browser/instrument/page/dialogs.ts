import type { EffectScope } from '../../platform/effect-scope.js';
import { watchCalls } from '../patch.js';
import type { Emit } from '../raw-event.js';

/** Whether the user pressed OK or Cancel. The text that they gave to a prompt is not read. */
export function instrumentDialogs(scope: EffectScope, emit: Emit): void {
  for (const kind of ['confirm', 'prompt']) {
    watchCalls(scope, globalThis, kind, (_self, _args, result) =>
      emit({ type: 'dialog', kind, isAccepted: result !== false && result !== null }),
    );
  }
}
