import { Status } from '../ucs/status.js';
import { greet, type Hello } from './handshake.js';
import type { Link } from './link.js';
import { nobodyListens, type Channel, type Route, type Transport } from './transport.js';

/** A process that is busy for long can miss the handshake's time limit, so a dial is repeated. */
const DIAL_ATTEMPTS = 3;

/** Dials on a link's behalf, and ends by attaching a channel to the link or by closing it. */
export class Call {
  private channel: Channel | undefined = undefined;
  private attempts = 0;

  constructor(
    private readonly transport: Transport,
    private readonly route: Route,
    private readonly hello: Hello,
    private readonly link: Link,
  ) {
    this.dial();
  }

  get ringing(): boolean {
    return this.channel !== undefined;
  }

  /** Does nothing once the call has been answered. */
  hangUp(): void {
    this.channel?.destroy();
    this.channel = undefined;
  }

  private dial(): void {
    const channel = greet(this.transport, this.route, this.hello, (error) => {
      this.channel = undefined;
      if (error === undefined) this.link.attach(channel);
      else if (error.status !== Status.ENDPOINT_TIMEOUT) this.link.closed(error);
      else if (++this.attempts < DIAL_ATTEMPTS) this.dial();
      else this.link.closed(nobodyListens(this.route, 'it hangs up; does it use this UCX_TLS?'));
    });
    this.channel = channel;
  }
}
