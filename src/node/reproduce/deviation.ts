/** What the developer can do about a deviation. The command and the generated test word it differently. */
export type Remedy =
  | 'live'
  | 'sign in'
  | 'value'
  | 'password'
  | 'body'
  | 'storage'
  | 'allow'
  | 'trust'
  | 'build'
  | 'start'
  | 'test'
  | 'ignored'
  | 'none';

/** A place where a run left the user's path. After one, the absence of the failure proves nothing. */
export interface Deviation {
  cause: string;
  remedy: Remedy;
  /** Asked at the end of the run, for a deviation that later events may clear or confirm. Default: it counts. */
  counts?(): boolean | Promise<boolean>;
}

export type Wording = Record<'live' | 'signIn' | 'value' | 'allow' | 'trust' | 'start', string>;

export const COMMAND_WORDING: Wording = {
  live: '--live',
  signIn: '--storage-state FILE',
  value: '--value STEP=TEXT',
  allow: '--allow ORIGIN',
  trust: '--trust',
  start: '--start PATH',
};

export const TEST_WORDING: Wording = {
  live: '`live: true`',
  signIn: 'GLOWBUG_STORAGE_STATE',
  value: 'an edit to that step',
  allow: '`allow: [ORIGIN]`',
  trust: '`trust: true`',
  start: '`glowbug reproduce --start PATH --test FILE`',
};

export const wantsSignIn = (status?: number): boolean => status === 401 || status === 403;

export function adviceFor(remedy: Remedy, { live, signIn, value, allow, trust, start }: Wording): string {
  return {
    live: `Add ${live} to send it to your server.`,
    'sign in': `If your app needs a sign-in, give your own with ${signIn}.`,
    value: `Correct or confirm it with ${value}, or record with capture.inputs: 'values'.`,
    password: `Give your own sign-in with ${signIn}, or a password with ${value}.`,
    body: 'Serve the same data from your server, or record with a larger capture.maxBodyBytes.',
    storage: `List the key in capture.storage, or supply it with ${signIn}.`,
    allow: `Let the page reach it with ${allow}.`,
    trust: `If you trust the report, add ${trust}.`,
    build: 'Check that your build works, and that the servers that it needs are running.',
    start: `Name the page of its first step with ${start}. If that run fails before your fix, it can confirm the fix.`,
    test: 'If a run fails before your fix, keep it with `glowbug reproduce --test FILE`: that test can confirm the fix.',
    ignored: 'Serve the data that the user had, or record that request: it may be in capture.ignore.',
    none: '',
  }[remedy];
}
