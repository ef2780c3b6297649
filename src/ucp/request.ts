import type { Link } from '../transport/link.js';
import type { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import type { Poller } from './poller.js';

/** Hears of a request's end with no promise or closure, which is how collectives wait. */
export interface RequestListener {
  requestSettled(request: Request<unknown>): void;
}

/** An operation that may still be going on. Awaiting it gives its result or throws its error. */
export class Request<Result = void> implements PromiseLike<Result> {
  status: Status = Status.INPROGRESS;
  error: UcxError | undefined = undefined;
  /** @internal */
  listener: RequestListener | undefined = undefined;
  /** @internal For traces. It hears of the end before the listener can act on it. */
  watcher: RequestListener | undefined = undefined;
  /** @internal The link that is expected to end the request, if one is known. */
  link: Link | undefined = undefined;
  private promise: Promise<Result> | undefined = undefined;
  private wake: (() => void) | undefined = undefined;

  /** @internal */
  constructor(private readonly poller: Poller) {}

  get done(): boolean {
    return this.status !== Status.INPROGRESS;
  }

  then<Fulfilled = Result, Rejected = never>(
    onFulfilled?: ((result: Result) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    if (!this.done) this.poller.pollFor(this);
    this.promise ??= new Promise((resolve, reject) => {
      const wake = (): void => (this.error ? reject(this.error) : resolve(this.result()));
      if (this.done) wake();
      else this.wake = wake;
    });
    return this.promise.then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(
    onRejected: (error: unknown) => Rejected | PromiseLike<Rejected>,
  ): Promise<Result | Rejected> {
    return this.then(undefined, onRejected);
  }

  /** @internal Only the first call counts. */
  settle(error?: UcxError): void {
    if (this.done) return;
    this.status = error?.status ?? Status.OK;
    this.error = error;
    this.watcher?.requestSettled(this);
    this.listener?.requestSettled(this);
    this.wake?.();
  }

  protected result(): Result {
    return undefined as Result;
  }
}
