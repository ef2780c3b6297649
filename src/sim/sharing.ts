import type { Chance } from './disturbance.js';
import type { EventQueue } from './event-queue.js';
import type { Fabric } from './fabric.js';
import type { Messages } from './messages.js';

/** What all parts of the network work on. */
export interface NetworkParts {
  readonly fabric: Fabric;
  readonly messages: Messages;
  readonly events: EventQueue;
  readonly chance: Chance;
}

/** Told each time of a message as soon as it is known, which may be before it has come. */
export interface Progress {
  /** When its first byte and its last leave the sender. */
  left(message: number, startUs: number, sentUs: number): void;
  /** When its last byte is in. */
  landed(message: number, arrivedUs: number): void;
}

/** A way for messages to share the ports on their routes. */
export interface Sharing {
  /** The message is ready to leave at that time. */
  carry(message: number, readyUs: number): void;
}
