import { Call } from './call.js';
import { Lobby, welcome, type Hello } from './handshake.js';
import { Link } from './link.js';
import {
  closedOnThisSide,
  type Acceptor,
  type Channel,
  type SocketAddress,
  type Transport,
} from './transport.js';

/** How to reach a worker. */
export interface Contact extends SocketAddress {
  readonly id: string;
  /** The secret that the worker asks for. Left out, it is the same as ours. */
  readonly token?: string;
}

/** Takes as long whichever character differs, so that timing does not give the token away. */
function isSameSecret(given: string, secret: string): boolean {
  let difference = given.length ^ secret.length;
  for (let i = 0; i < secret.length; i++) difference |= given.charCodeAt(i) ^ secret.charCodeAt(i);
  return difference === 0;
}

/**
 * Keeps one link between a worker and each of its peers, whoever dials.
 *
 * When two workers dial each other at once, the call from the lower id stands. Neither has sent
 * anything but its hello by then, so no frame can overtake another.
 */
export class Switchboard {
  /** By the peer's id. */
  readonly links = new Map<string, Link>();
  private readonly outgoing = new Map<string, Call>();
  /** Calls from peers that already have a link. The peer hangs up, unless that link is dead. */
  private readonly onHold = new Map<string, [Channel, Hello]>();
  private readonly lobby: Lobby;
  private acceptor: Acceptor | undefined = undefined;

  /** @param onLink must set a new link's sink */
  constructor(
    private readonly transport: Transport,
    private readonly id: string,
    private readonly token: string,
    private readonly onLink: (link: Link) => void,
  ) {
    this.lobby = new Lobby(
      (channel, hello) => this.screen(channel, hello),
      transport.name === 'memory',
    );
  }

  async listen(): Promise<SocketAddress> {
    this.acceptor = await this.transport.listen(undefined, (channel) => this.lobby.admit(channel));
    return this.acceptor.address;
  }

  linkTo(contact: Contact): Link {
    let link = this.links.get(contact.id);
    if (link === undefined) {
      const created = (link = this.addLink(contact.id));
      if (contact.id === this.id) link.attach(this.transport.loopback(), true);
      else link.dial = (): void => this.call(contact, created);
    }
    return link;
  }

  /** Gives a promise for each link that takes time to close. */
  close(): Promise<void>[] {
    this.acceptor?.close();
    this.lobby.close();
    // One error serves all, since each would cost a stack trace.
    const reason = closedOnThisSide();
    return [...this.links.values()].flatMap((link) => link.close(reason) ?? []);
  }

  private addLink(peer: string): Link {
    const link = new Link(() => this.forget(peer));
    link.peerId = peer;
    this.links.set(peer, link);
    this.onLink(link);
    return link;
  }

  private forget(peer: string): void {
    this.links.delete(peer);
    this.hangUp(peer);
    const waiting = this.onHold.get(peer);
    this.onHold.delete(peer);
    if (waiting) this.answer(peer, ...waiting);
  }

  private call(contact: Contact, link: Link): void {
    const hello = { from: this.id, to: contact.id, token: contact.token ?? this.token };
    this.outgoing.set(contact.id, new Call(this.transport, contact, hello, link));
  }

  private hangUp(peer: string): void {
    this.outgoing.get(peer)?.hangUp();
    this.outgoing.delete(peer);
  }

  private screen(channel: Channel, hello: Hello): void {
    const { from, to, token = '' } = hello;
    if (!isSameSecret(token, this.token)) {
      this.lobby.refuse(channel, 'the token is wrong, so this is another job');
    } else if (from === undefined || to !== this.id) {
      this.lobby.refuse(channel, 'the worker that had this address is gone');
    } else if (
      this.links.get(from)?.channel ||
      (this.outgoing.get(from)?.ringing && this.id < from)
    ) {
      this.onHold.set(from, [channel, hello]);
    } else {
      this.answer(from, channel, hello);
    }
  }

  private answer(peer: string, channel: Channel, hello: Hello): void {
    if (!this.lobby.release(channel)) return;
    this.hangUp(peer);
    welcome(channel, hello, this.links.get(peer) ?? this.addLink(peer));
  }
}
