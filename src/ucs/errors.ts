import { Status, statusName, statusText } from './status.js';

/** Any failure that the library reports. `status` and `code` are stable; the message is prose. */
export class UcxError extends Error {
  override name = 'UcxError';
  readonly code: string;

  constructor(
    readonly status: Status,
    message: string = statusText(status),
    options?: ErrorOptions,
  ) {
    super(message, options);
    this.code = `UCS_ERR_${statusName(status) ?? 'LAST'}`;
  }
}

/** The caller's mistake: a bad argument, flag, setting or file. Commands print it as one line. */
export class UsageError extends UcxError {
  override name = 'UsageError';

  constructor(message: string, options?: ErrorOptions) {
    super(Status.INVALID_PARAM, message, options);
  }
}

export function messageOf(error: unknown): string {
  // An error from another realm, as under Jest, is no instance of our `Error`.
  const { message } = Object(error) as Partial<Error>;
  return typeof message === 'string' ? message : String(error);
}
