import type { Bootstrap } from '../mpi/bootstrap/bootstrap.js';
import type { BusinessCard } from '../mpi/bootstrap/launcher-protocol.js';
import type { Topology } from '../ucg/topology.js';
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';

/** Opens once so many have arrived, or breaks. */
class Gate {
  private open: () => void = () => undefined;
  break: (error: Error) => void = () => undefined;
  private readonly opened = new Promise<void>((resolve, reject) => {
    [this.open, this.break] = [resolve, reject];
  });

  constructor(private missing: number) {
    // It may break before anyone has arrived to hear of it.
    this.opened.catch(() => undefined);
  }

  pass(): Promise<void> {
    if (--this.missing === 0) this.open();
    return this.opened;
  }
}

/** What a launcher does for ranks in processes, for ranks that share this one. */
export class InProcessJob {
  private readonly cards: BusinessCard[];
  private readonly start: Gate;
  private readonly finish: Gate;

  constructor(private readonly topology: Topology) {
    const { ranks } = topology.layout;
    this.cards = new Array<BusinessCard>(ranks);
    this.start = new Gate(ranks);
    this.finish = new Gate(ranks);
  }

  bootstrapOf(rank: number): Bootstrap {
    const { cards, topology } = this;
    return {
      rank,
      size: cards.length,
      join: async (card) => {
        cards[rank] = card;
        await this.start.pass();
        return { cards, topology };
      },
      finalize: () => this.finish.pass(),
      abort: (status) => {
        throw new UcxError(Status.CANCELED, `rank ${rank} called abort(${status})`);
      },
    };
  }

  /** Releases every rank that waits for the others. */
  fail(error: Error): void {
    this.start.break(error);
    this.finish.break(error);
  }
}
