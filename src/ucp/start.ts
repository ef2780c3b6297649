// What an endpoint's operations share as they start: checks, options and bookkeeping.
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { ActiveMessageOptions } from './am/send.js';
import { bytesToSend, type Data } from './data/datatypes.js';
import type { Endpoint } from './endpoint.js';
import { EVENTS, type Feature } from './flags.js';
import { aborted, cancelOnAbort, ended, notImmediate, type RequestOptions } from './operation.js';
import type { CallName } from './options.js';
import type { Request } from './request.js';
import type { Flow } from './wire/flow.js';

const SEND_EVENTS: Partial<Record<Feature, number>> = {
  tag: EVENTS.tagSend,
  rma: EVENTS.rma,
  amo32: EVENTS.amo,
  amo64: EVENTS.amo,
};

/** @param flow where the send would wait for room */
export function startSend(
  endpoint: Endpoint,
  call: CallName,
  feature: Feature,
  flow: Flow,
  data: Data,
  options: ActiveMessageOptions,
  send: (bytes: Uint8Array) => Request,
): Request {
  return startOperation(endpoint, call, feature, options, () => {
    const bytes = bytesToSend(data);
    if (!options.immediate) return send(bytes);
    const { connection, worker } = endpoint;
    const { link } = connection;
    const length = bytes.length + (options.header?.byteLength ?? 0);
    const ready = !endpoint.gate && flow.clear && link.hasRoomFor(length);
    if (!ready || bytes.length >= worker.rendezvousBytes) return ended(worker, notImmediate());
    // The kernel may yet take only a part. A peer in this process gets the rest for certain.
    return link.local ? ended(worker, send(new Uint8Array(bytes)).error) : send(bytes);
  });
}

/** A remote access never ends within the call for certain. */
export function startAccess<Result>(
  endpoint: Endpoint,
  call: CallName,
  feature: Feature,
  options: RequestOptions,
  start: () => Request<Result>,
): Request<Result> {
  const refuse = (): Request<Result> => ended(endpoint.worker, notImmediate());
  return startOperation(endpoint, call, feature, options, options.immediate ? refuse : start);
}

export function startOperation<Result>(
  endpoint: Endpoint,
  call: CallName,
  feature: Feature,
  options: RequestOptions,
  start: () => Request<Result>,
): Request<Result> {
  const { worker } = endpoint;
  worker.context.require(feature);
  worker.context.optionChecker.check(call, options);
  const refusal = aborted(options) ?? endpoint.error;
  if (refusal) return ended(worker, refusal);
  try {
    const request = start();
    if (!request.error) endpoint.started++;
    return cancelOnAbort(endpoint.track(request, SEND_EVENTS[feature] ?? 0), options);
  } catch (error) {
    // Data that is too long even to be packed fails like any other that is too long.
    const tooLong = error instanceof UcxError && error.status === Status.EXCEEDS_LIMIT;
    if (tooLong) return ended(worker, error);
    throw error;
  }
}
