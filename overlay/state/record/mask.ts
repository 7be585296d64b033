/** What the recorder leaves in place of a secret, plain or as a URL encodes it. */
export const MASK = /\[masked\]|%5Bmasked%5D/i;

export const MASK_NOTE =
  '[masked] stands for a value that looked secret and was never stored (the redact setting).';

export const hasMask = (text: string): boolean => MASK.test(text);
