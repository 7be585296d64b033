import type { FeedbackWording } from '../../src/core/config/feedback-wording.js';
import { aString, shape, verify } from '../../src/core/log/checks.js';
import { withoutUndefined } from '../../src/core/json/without-undefined.js';

const ENGLISH: FeedbackWording = {
  title: 'Report a problem',
  label: 'What went wrong?',
  notice:
    'Your message is sent with a record of your recent activity on this site: the pages you opened, what you clicked, ' +
    'the data that the site loaded and sent, your browser, and your account if you are signed in.',
  send: 'Send',
  cancel: 'Cancel',
  sending: 'Sending…',
  sent: 'Thank you. If you contact us about this, quote this id:',
  waiting: 'Your report could not be sent yet, and will be tried again. Its id is:',
  failed: 'Your report could not be sent. Please try again.',
  close: 'Close',
};
const SCREEN_NOTICE = 'It includes a replay of how the page looked in the last minute.';

/** Throws if `given` has a key or a value that the form cannot use. */
export function wordingOf(given: Partial<FeedbackWording> = {}, hasScreen = false): FeedbackWording {
  verify(shape(Object.fromEntries(Object.keys(ENGLISH).map((key) => [key, aString]))), given, 'wording');
  const notice = hasScreen ? `${ENGLISH.notice} ${SCREEN_NOTICE}` : ENGLISH.notice;
  return { ...ENGLISH, notice, ...withoutUndefined(given) };
}
