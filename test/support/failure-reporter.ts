import { relative } from 'node:path';

/** The failures under `suite`, each as the names that lead to it and its error. */
function failuresIn({ tests = [], suites = [] } = {}, names = []) {
  return [
    ...tests.filter((test) => test.error).map((test) => [[...names, test.name], test.error]),
    ...suites.flatMap((suite) => failuresIn(suite, [...names, suite.name])),
  ];
}

const oneLine = (text) => `${text}`.replace(/\s+/g, ' ').slice(0, 600);

/** Every failure of the finished browser sessions, marked as Node's test runner marks its own. */
function describeFailures(sessions) {
  return sessions.flatMap(({ browser, testFile, errors, testResults }) =>
    [...errors.map((error) => [[], error]), ...failuresIn(testResults)].map(([names, error]) =>
      [
        `✖ ${[browser.name, relative('.', testFile), ...names].join(' > ')}`,
        ...['message', 'expected', 'actual']
          .filter((key) => error[key] !== undefined)
          .map((key) => `  ${key}: ${oneLine(error[key])}`),
      ].join('\n'),
    ),
  );
}

/** The default reporter shows one engine's error for a test that fails in several, and shows it mid-run. */
export const failureReporter = () => ({
  stop: ({ sessions }) => describeFailures(sessions).forEach((failure) => console.log(`\n${failure}`)),
});
