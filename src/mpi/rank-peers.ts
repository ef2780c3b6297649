import type { Peers } from '../ucg/engine/team.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { Worker } from '../ucp/worker.js';
import type { UcxError } from '../ucs/errors.js';

export function encodeAddress(worker: Worker): string {
  return Buffer.from(worker.address).toString('base64');
}

/** A worker's endpoints to the job's ranks, each made on first use. `userData` is the rank. */
export class RankPeers implements Peers {
  private readonly endpoints = new Map<number, Endpoint>();

  constructor(
    readonly worker: Worker,
    private readonly addressOf: (jobRank: number) => string,
    private readonly onLost: (jobRank: number, error: UcxError) => void,
  ) {}

  endpoint(jobRank: number): Endpoint {
    let endpoint = this.endpoints.get(jobRank);
    if (endpoint === undefined) {
      endpoint = this.worker.connect(Buffer.from(this.addressOf(jobRank), 'base64'), {
        lazy: true,
        userData: jobRank,
        onError: (error) => this.onLost(jobRank, error),
      });
      this.endpoints.set(jobRank, endpoint);
    }
    return endpoint;
  }
}
