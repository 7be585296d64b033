import { utf8Length } from '../log/text.js';

/** Measuring takes time too: after this many values that were too large, the rest are not tried. */
const MAX_MISSES = 20;

export const jsonBytes = (value: unknown): number => utf8Length(JSON.stringify(value)) + 1;

/** Returns a filter that accepts each value that still fits in `bytes`. */
export function fitsIn(bytes: number): (value: unknown) => boolean {
  let misses = 0;
  return (value) => {
    const size = misses < MAX_MISSES ? jsonBytes(value) : Infinity;
    const fits = size <= bytes;
    if (fits) bytes -= size;
    else misses++;
    return fits;
  };
}
