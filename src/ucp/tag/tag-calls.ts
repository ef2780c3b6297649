// Tagged receives as the object interface has them: with any datatype, and with options.
import { UsageError } from '../../ucs/errors.js';
import { receiveInto, type Data } from '../data/datatypes.js';
import { aborted, cancelOnAbort, ended, notImmediate, type RequestOptions } from '../operation.js';
import type { Request } from '../request.js';
import type { Worker } from '../worker.js';
import type { TagMessage } from './tag-message.js';
import { TagReceive, type TagInfo } from './tag-receive.js';
import { FULL_MASK, type Tag } from './tag.js';

export function receiveTagged(
  worker: Worker,
  data: Data,
  tag: Tag,
  mask: Tag,
  options: RequestOptions,
): Request<TagInfo> {
  const { tags, context } = worker;
  worker.checkOpen();
  context.require('tag');
  context.optionChecker.check('tagRecv', options);
  const late = options.immediate && tags.unexpected.find(tag, mask)?.data === undefined;
  const refusal = late ? notImmediate() : aborted(options);
  if (refusal) return ended(worker, refusal);
  const request = receiveInto(data, (room) => tags.receive(room, tag, mask));
  return cancelOnAbort(worker.wakeup.announce(request, 0), options);
}

/** A message that was taken out of the unexpected queue. */
export class ProbedMessage implements TagInfo {
  readonly tag: bigint;
  readonly length: number;
  private message: TagMessage | undefined;

  /** @internal */
  constructor(
    private readonly worker: Worker,
    message: TagMessage,
  ) {
    ({ tag: this.tag, length: this.length } = message.info);
    this.message = message;
  }

  receive(data: Data, options: Pick<RequestOptions, 'immediate'> = {}): Request<TagInfo> {
    const { worker, message } = this;
    worker.context.optionChecker.check('receive', options);
    if (message === undefined) throw new UsageError('the message is already received');
    if (options.immediate && message.data === undefined) return ended(worker, notImmediate());
    return receiveInto(data, (room) => {
      const request = new TagReceive(worker.poller, room, message.tag, FULL_MASK);
      this.message = undefined;
      request.accept(message);
      return request;
    });
  }
}
