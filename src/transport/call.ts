import { Status } from '../ucs/status.js';
import { greet, type Hello } from './handshake.js';
import type { Link } from './link.js';
import {
  nobodyListens,
  OUT_OF_DESCRIPTORS,
  type Channel,
  type Route,
  type Transport,
} from './transport.js';

/** A process that is busy for long can miss the handshake's time limit, so a dial is repeated. */
const DIAL_ATTEMPTS = 3;
const HUNG_UP: readonly Status[] = [Status.ENDPOINT_TIMEOUT, Status.CONNECTION_RESET];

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

  /** With no descriptor to spare, Node hangs up on a caller and tells its own program nothing. */
  private get whyItHangsUp(): string {
    // A worker's address names its transport, and a listener's does not.
    const other = this.hello.to === undefined ? 'has another UCX_TLS or ' : '';
    return `it hangs up, so it probably ${other}has ${OUT_OF_DESCRIPTORS}`;
  }

  private dial(): void {
    const channel = greet(this.transport, this.route, this.hello, this.link, (error) => {
      this.channel = undefined;
      if (error === undefined) return;
      if (!HUNG_UP.includes(error.status)) this.link.closed(error);
      else if (++this.attempts < DIAL_ATTEMPTS) this.dial();
      else this.link.closed(nobodyListens(this.route, this.whyItHangsUp));
    });
    this.channel = channel;
  }
}
