/** The Content Security Policy of the frame that a recording plays in. */
export function framePolicy(mayFetch: boolean): string {
  const remote = mayFetch ? ' http: https:' : '';
  return `default-src 'none'; style-src 'unsafe-inline'${remote}; img-src data:${remote}; font-src data:${remote}; base-uri 'none'; form-action 'none'`;
}
