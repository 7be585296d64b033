import type { ResponseBody } from './response-body.js';
import { Sample } from '../sample.js';

/** One way that a body reaches the page: the response itself, a clone, or one side of a tee. */
export interface Branch {
  body: ResponseBody;
  /** Its stream, once the page has asked for that. */
  stream?: ReadableStream;
  /** What has been read through it, once there is any. */
  sample?: Sample;
}

/** Knows the branch of each response, stream, reader and iterator that the page holds. */
export interface Branches {
  /** Returns nothing once the request has ended, as there is then nothing to watch. */
  of(holder: unknown): Branch | undefined;
  add(holder: object, branch: Branch): void;
  /** `holder` is a new branch of the same body. */
  fork(holder: object, from: Branch): void;
  remove(holder: object): void;
}

export function createBranches(): Branches {
  const branches = new WeakMap<object, Branch>();
  return {
    of(holder) {
      const branch = branches.get(holder as object);
      return branch?.body.exchange.isOpen ? branch : undefined;
    },
    add: (holder, branch) => branches.set(holder, branch),
    fork(holder, { body }) {
      body.forked();
      branches.set(holder, { body });
    },
    remove: (holder) => branches.delete(holder),
  };
}

/** The page has been given this result of a read. */
export function noteRead(branch: Branch, result: ReadableStreamReadResult<ArrayBufferView>): void {
  const { body } = branch;
  if (!body.exchange.isOpen) return;
  branch.sample ??= new Sample(body.exchange.owner.maxBodyBytes);
  body.read(branch.sample, result);
}
