/** 96 random bits. `crypto.randomUUID` is missing on pages served over plain HTTP. */
export function randomId(): string {
  return [...crypto.getRandomValues(new Uint32Array(3))].map((part) => part.toString(36)).join('');
}

/** Ids of the form `<random>-<counter>`: the counter orders events where the clock cannot. */
export function createIdSequence(): () => string {
  const prefix = randomId();
  let counter = 0;
  return () => {
    counter++;
    return `${prefix}-${counter}`;
  };
}

/** A draft's own id. Some pages give every object an `id()` method. */
export const givenId = ({ id }: { id?: unknown }): string | undefined =>
  typeof id === 'string' ? id : undefined;
