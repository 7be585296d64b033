/** For a result or a rejection that is of no interest. Say why beside its use. */
export function ignore(): void {}
