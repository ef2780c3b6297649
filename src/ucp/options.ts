import type { Logger } from '../ucs/log.js';
import { didYouMean } from '../ucs/suggest.js';

const REQUEST = ['signal', 'immediate'];
const ENDPOINT = ['name', 'errorMode', 'onError', 'userData'];
const ATOMIC = [...REQUEST, 'bits', 'compare'];

/** The options that each call of the object interface takes. */
const OPTIONS = {
  Context: ['name', 'env', 'features', 'log'],
  createWorker: ['name', 'wakeupEvents'],
  mapMemory: ['access'],
  connect: [...ENDPOINT, 'clientId', 'localAddress'],
  listen: ['host', 'port', 'onRequest', 'onAccept'],
  accept: ENDPOINT,
  tagSend: REQUEST,
  tagSendSync: ['signal'],
  tagRecv: REQUEST,
  receive: ['immediate'],
  streamSend: REQUEST,
  streamRecv: [...REQUEST, 'waitAll'],
  amSend: [...REQUEST, 'header', 'reply', 'protocol'],
  put: REQUEST,
  get: REQUEST,
  atomicFetch: ATOMIC,
  atomicPost: ATOMIC,
  flush: ['signal'],
  close: ['force'],
};

/** Those that only the library gives. */
const INTERNAL = ['transport', 'keepsProcessAlive', 'maxWaiting', 'lazy', 'elementSize'];

export type CallName = keyof typeof OPTIONS;

/** Warns once of each option that a call does not take. */
export class OptionChecker {
  private readonly warned = new Set<string>();

  constructor(private readonly logger: Logger) {}

  check(call: CallName, options: object): void {
    const known = OPTIONS[call];
    for (const name in options) {
      if (known.includes(name) || INTERNAL.includes(name)) continue;
      const problem = `${call} ignores the unknown option ${JSON.stringify(name)}`;
      if (this.warned.has(problem)) continue;
      this.warned.add(problem);
      const remedy = didYouMean(name, known, `it takes ${known.join(', ')}`);
      this.logger.log('warn', `${problem}; ${remedy}`);
    }
  }
}
