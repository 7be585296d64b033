/** Where Vite serves an app. The reader changes it if theirs is elsewhere. */
const DEVELOPMENT_ORIGIN = 'http://localhost:5173';

/**
 * The command that reproduces the failure or the report whose page is at `address`. Double quotes work in POSIX
 * shells, PowerShell and cmd, and every character that any of them would interpret there is percent-encoded.
 */
export function reproduceCommand(address: string, isFailedRequest: boolean): string {
  const safe = address.replace(/["$`\\!\s]/g, (mark) => (mark === '!' ? '%21' : encodeURIComponent(mark)));
  return `npx glowbug reproduce "${safe}" --url ${DEVELOPMENT_ORIGIN}${isFailedRequest ? ' --live' : ''}`;
}
