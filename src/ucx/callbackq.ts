// Both forms of the queue. Adding with flags is the older one, and adding without is the newer.
import {
  CallbackQueue,
  FAST_SLOTS,
  type Callback,
  type CallbackEntry,
} from '../ucs/callback-queue.js';
import { UsageError } from '../ucs/errors.js';
import { Logger } from '../ucs/log.js';
import { Status } from '../ucs/status.js';
import {
  UCS_CALLBACKQ_FLAG_FAST,
  UCS_CALLBACKQ_FLAG_ONESHOT,
  UCS_CALLBACKQ_ID_NULL,
} from './constants.js';

export interface ucs_callbackq_elem_t {
  readonly cb: Callback<never>;
  readonly arg: unknown;
  readonly flags: number;
  readonly id: number;
}

export type ucs_callbackq_predicate_t<Arg> = (elem: ucs_callbackq_elem_t, arg: Arg) => unknown;

const FLAGS = { slow: 0, fast: UCS_CALLBACKQ_FLAG_FAST, oneshot: UCS_CALLBACKQ_FLAG_ONESHOT };
const KINDS = Object.keys(FLAGS) as CallbackEntry['kind'][];

const queues = new WeakMap<object, CallbackQueue>();

function queueOf(cbq: object): CallbackQueue {
  const queue = queues.get(cbq);
  if (queue) return queue;
  throw new UsageError('the callback queue is not initialised; call ucs_callbackq_init first');
}

function elemOf({ callback, arg, kind, id }: CallbackEntry): ucs_callbackq_elem_t {
  return { cb: callback, arg, flags: FLAGS[kind], id };
}

/** Every slot, and one more so that an empty one always ends the array. */
function fastElems({ fastEntries }: CallbackQueue): object[] {
  const empty = { cb: null, arg: null, flags: 0, id: UCS_CALLBACKQ_ID_NULL };
  return Array.from({ length: FAST_SLOTS + 1 }, (_, slot) =>
    slot < fastEntries.length ? elemOf(fastEntries[slot]) : { ...empty },
  );
}

/** `cbq` is any object, such as `{}`. It gets the member `fast_elems`, for reading. */
export function ucs_callbackq_init(cbq: object): Status {
  const queue = new CallbackQueue();
  queues.set(cbq, queue);
  Reflect.defineProperty(cbq, 'fast_elems', { get: () => fastElems(queue), configurable: true });
  return Status.OK;
}

export function ucs_callbackq_cleanup(cbq: object): void {
  const { size } = queueOf(cbq);
  if (size > 0) new Logger('ucs', 'warn').log('warn', `${size} callbacks were left in the queue`);
  queueOf(cbq).removeIf(() => true);
  queues.delete(cbq);
}

export function ucs_callbackq_add<Arg>(
  cbq: object,
  cb: Callback<Arg>,
  arg: Arg,
  flags = FLAGS.fast,
): number {
  const kind = KINDS.find((each) => FLAGS[each] === flags);
  return kind ? queueOf(cbq).add(cb, arg, kind) : UCS_CALLBACKQ_ID_NULL;
}

export function ucs_callbackq_add_safe<Arg>(
  cbq: object,
  cb: Callback<Arg>,
  arg: Arg,
  flags = FLAGS.fast,
): number {
  const kind = KINDS.find((each) => FLAGS[each] === flags);
  return kind ? queueOf(cbq).addLater(cb, arg, kind) : UCS_CALLBACKQ_ID_NULL;
}

/** Gives the callback's argument, or NULL if there is no such callback. */
export function ucs_callbackq_remove(cbq: object, id: number): unknown {
  return queueOf(cbq).remove(id)?.arg ?? null;
}

/** With one thread, every removal is safe. */
export const ucs_callbackq_remove_safe: typeof ucs_callbackq_remove = ucs_callbackq_remove;

export function ucs_callbackq_remove_if<Arg>(
  cbq: object,
  pred: ucs_callbackq_predicate_t<Arg>,
  arg: Arg,
): void {
  queueOf(cbq).removeIf((entry) => pred(elemOf(entry), arg));
}

export function ucs_callbackq_add_oneshot<Arg>(
  cbq: object,
  key: unknown,
  cb: Callback<Arg>,
  arg: Arg,
): void {
  queueOf(cbq).addOneshot(key, cb, arg);
}

export function ucs_callbackq_remove_oneshot<Arg>(
  cbq: object,
  key: unknown,
  pred: ucs_callbackq_predicate_t<Arg>,
  arg: Arg,
): void {
  queueOf(cbq).removeOneshots(key, (entry) => pred(elemOf(entry), arg));
}

export function ucs_callbackq_dispatch(cbq: object): number {
  return queueOf(cbq).dispatch();
}
