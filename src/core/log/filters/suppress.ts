import type { Filter } from '../writer.js';

export interface SuppressFilter extends Filter {
  /** True blocks every event, and false lets them through again. */
  suppress(on: boolean): void;
}

export function suppressFilter({ suppress = false }: { suppress?: boolean } = {}): SuppressFilter {
  return Object.assign(() => !suppress, {
    suppress(on: boolean) {
      suppress = on;
    },
  });
}
