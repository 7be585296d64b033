import { reproduceCommand } from '../../src/core/formats/snippets/reproduce-command.js';
import type { LogEvent } from '../../src/core/log/event.js';

/** The command for the page that is open. `event` is its failure, if it shows one. */
export function commandForPage(event?: LogEvent): string {
  // Without the user name and password that `location.href` may have, and without the list's filters.
  const address = location.origin + location.pathname + location.hash.split('&')[0]!;
  // A response that the page could not parse is replayed, and any other failed request is sent again.
  return reproduceCommand(address, !!event?.http && !/JSON/.test(event.http.failure ?? ''));
}

/** The collector does not know the address at which it is read, so its summary names the report by id. */
export const withCommandForPage = (markdown: string, event?: LogEvent): string =>
  markdown.replace(/^npx glowbug reproduce .*$/m, () => commandForPage(event));
