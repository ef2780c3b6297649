// What the calls of the object interface share: options, and requests that are no single frame.
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { Request } from './request.js';
import type { Worker } from './worker.js';

export interface RequestOptions {
  /** Aborting cancels the request. If it is aborted already, nothing starts. */
  readonly signal?: AbortSignal;
  /** An operation that cannot end within the call fails with NO_RESOURCE, and does nothing. */
  readonly immediate?: boolean;
}

export function ended<Result = void>(worker: Worker, error?: UcxError): Request<Result> {
  const request = new Request<Result>(worker.poller);
  request.settle(error);
  return request;
}

export function notImmediate(): UcxError {
  return new UcxError(Status.NO_RESOURCE, 'the operation cannot end within the call');
}

/** Why an operation with these options must not start. */
export function aborted({ signal }: RequestOptions): UcxError | undefined {
  if (!signal?.aborted) return undefined;
  return new UcxError(Status.CANCELED, 'the request was aborted', { cause: signal.reason });
}

// One listener for each signal, since Node warns of a leak from the eleventh.
const abortable = new WeakMap<AbortSignal, Set<Request<unknown>>>();

export function cancelOnAbort<Result>(
  request: Request<Result>,
  { signal }: RequestOptions,
): Request<Result> {
  if (signal === undefined || request.done) return request;
  const requests = abortable.get(signal) ?? new Set();
  if (!abortable.has(signal)) {
    abortable.set(signal, requests);
    signal.addEventListener('abort', () => {
      const reason = aborted({ signal });
      if (reason) for (const each of requests) each.abandon(reason);
    });
  }
  requests.add(request);
  return request.whenDone(() => requests.delete(request));
}

/** Ends when all its parts have, with the first error among them. If it ends first, so do they. */
export class AllOf extends Request {
  protected parts: readonly Request<unknown>[] = [];

  waitFor(parts: readonly Request<unknown>[]): this {
    let left = parts.length;
    const partEnded = (): void => {
      if (--left === 0) this.settle(parts.find(({ error }) => error)?.error);
    };
    this.parts = parts;
    if (left === 0) this.settle();
    for (const part of parts) part.whenDone(partEnded);
    return this;
  }

  protected override letGo(error: UcxError): void {
    for (const part of this.parts) part.settle(error);
  }
}
