import { activeMessageHandlers } from '../am/arrival.js';
import { answerHandlers } from './answer.js';
import { flowHandlers } from './flow.js';
import { flushHandlers } from './flush.js';
import { keepaliveHandlers } from './keepalive.js';
import type { FrameHandlers } from './protocol.js';
import { rendezvousHandlers } from './rendezvous.js';
import { rmaHandlers } from '../rma/target.js';
import { streamHandlers } from '../stream/stream.js';
import { tagHandlers } from '../tag/tag-matcher.js';

/** Who handles each kind of frame. */
export const FRAME_HANDLERS: FrameHandlers = {
  ...tagHandlers,
  ...rendezvousHandlers,
  ...answerHandlers,
  ...flowHandlers,
  ...streamHandlers,
  ...activeMessageHandlers,
  ...rmaHandlers,
  ...flushHandlers,
  ...keepaliveHandlers,
};
