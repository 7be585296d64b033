import { recordedPage, uploaded } from '../../support/e2e.js';
import { reply } from '../../support/site.js';
import { until } from '../../support/until.js';

export const messages = (events) =>
  events.filter((event) => event.source === 'app').map((event) => event.message);

/** A site whose receiver responds to each upload with what `respond` gives: a status, or a status and headers. */
export async function startReceiver(
  visit,
  t,
  { upload, respond = () => 204, allow, routes, ...config } = {},
) {
  const attempts = [];
  const started = await visit(
    t,
    {
      '/': recordedPage({ upload: { url: '/reports', ...upload }, overlay: false, ...config }),
      ...routes,
      '/elsewhere': '<p>',
      '/hang': () => {},
      '/fail': (_, response) => reply(response, 500, 'text/plain', 'down'),
      '/reports'(request, response, body) {
        const [status, headers] = [respond(body, attempts.length)].flat();
        attempts.push({ status, time: Date.now(), headers: request.headers });
        if (status && status < 300) started.site.reports.push(JSON.parse(body));
        if (status) response.writeHead(status, headers).end();
      },
    },
    { allow },
  );
  const arrival = (message) => until(() => uploaded(started.site).find((event) => event.message === message));
  return { ...started, attempts, arrival };
}
