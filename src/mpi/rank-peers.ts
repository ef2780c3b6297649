import type { Peers } from '../ucg/engine/team.js';
import type { Endpoint } from '../ucp/endpoint.js';
import type { Worker } from '../ucp/worker.js';
import type { UcxError } from '../ucs/errors.js';

export function encodeAddress(worker: Worker): string {
  return btoa(String.fromCharCode(...worker.address));
}

function decodeAddress(text: string): Uint8Array {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return bytes;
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
      endpoint = this.worker.connect(decodeAddress(this.addressOf(jobRank)), {
        lazy: true,
        userData: jobRank,
        onError: (error) => this.onLost(jobRank, error),
      });
      this.endpoints.set(jobRank, endpoint);
    }
    return endpoint;
  }
}
