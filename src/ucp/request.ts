import type { Link } from '../transport/link.js';
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';
import { runUserCallback } from '../ucs/user-callback.js';
import type { Poller } from './progress/poller.js';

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
  /** @internal For a simulated clock: true puts off a success, until the clock settles it again. */
  isEarly: (() => boolean) | undefined = undefined;
  private callbacks: (() => void)[] | undefined = undefined;
  private promise: Promise<Result> | undefined = undefined;
  private wake: (() => void) | undefined = undefined;

  /** @internal */
  constructor(
    private readonly poller: Poller,
    /** @internal The link that is expected to end the request, if one is known. */
    public link: Link | undefined = undefined,
  ) {}

  get done(): boolean {
    return this.status !== Status.INPROGRESS;
  }

  then<Fulfilled = Result, Rejected = never>(
    onFulfilled?: ((result: Result) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((error: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    if (!this.done) this.poller.pollFor(this);
    if (this.done) this.promise = undefined;
    this.promise ??= new Promise((resolve, reject) => {
      const { pacer } = this.poller;
      const tell = (): void => (this.error ? reject(this.error) : resolve(this.result()));
      const tellAfter = (turn?: Promise<void>): void => (turn ? void turn.then(tell) : tell());
      if (this.done) tellAfter(pacer.turnIfDue());
      else this.wake = (): void => tellAfter(pacer.turn);
    });
    return this.promise.then(onFulfilled, onRejected);
  }

  catch<Rejected = never>(
    onRejected: (error: unknown) => Rejected | PromiseLike<Rejected>,
  ): Promise<Result | Rejected> {
    return this.then(undefined, onRejected);
  }

  /** Calls back once: at the moment that the request ends, or at once if it has. */
  whenDone(callback: (request: this) => unknown): this {
    const call = (): void => void callback(this);
    if (this.done) runUserCallback(call);
    else (this.callbacks ??= []).push(call);
    return this;
  }

  /** Ends the request with CANCELED, unless its data is already on the way. */
  cancel(): void {
    this.abandon(new UcxError(Status.CANCELED));
  }

  /** @internal As `cancel`, with an error of the caller's. */
  abandon(reason: UcxError): void {
    if (!this.done && this.withdraw()) this.settle(reason);
  }

  /** @internal For a callback that finishes the work, and fails. */
  overrule(error: UcxError): void {
    this.status = error.status;
    this.error = error;
  }

  /** @internal Only the first call counts. With an error, it may come at any time. */
  settle(error?: UcxError): void {
    if (this.status !== Status.INPROGRESS || (error === undefined && this.isEarly?.())) return;
    this.status = error?.status ?? Status.OK;
    this.error = error;
    if (error) this.letGo?.(error);
    this.watcher?.requestSettled(this);
    this.listener?.requestSettled(this);
    this.callbacks?.forEach(runUserCallback);
    this.wake?.();
  }

  /** @internal */
  result(): Result {
    return undefined as Result;
  }

  /** @internal The request has failed, so nothing may touch its buffer from now on. */
  protected letGo?(error: UcxError): void;

  /** @internal Stops the operation, if that is still possible. */
  protected withdraw(): boolean {
    return true;
  }
}
