import type { Recv, Send } from '../ucg/steps.js';
import { BETWEEN_SWITCHES, Fabric } from './fabric.js';
import type { Job } from './job.js';
import { alphaUs, LEVELS, transferUs, type Platform } from './platform.js';
import { walkRank } from './work.js';

/** It follows this share of the ranks at most, which keeps it far cheaper than a simulation. */
const SHARE_FOLLOWED = 1 / 8;

/**
 * Whether a rank or a port is busy for longer than `limitUs`, even if no rank waits for another.
 * That rules out a ring on thousands of ranks without simulating its millions of messages.
 */
export function surelyTakesLonger(job: Job, platform: Platform, limitUs: number): boolean {
  const { ranks, ppn } = job.topology.layout;
  const bound = new Bound(job, platform);
  // The first ranks share the first card and the first uplink, so their loads add up.
  const neighbours = (platform.switches?.nodes ?? 1) * ppn;
  const followed = Math.min(neighbours, Math.ceil(ranks * SHARE_FOLLOWED));
  for (let rank = 0; rank < followed && bound.timeUs <= limitUs; rank++) {
    bound.follow(rank, limitUs);
  }
  // A bound that is exact may be rounded the other way than the simulation is.
  return bound.timeUs > limitUs * (1 + 1e-9);
}

class Bound {
  timeUs = 0;
  private readonly fabric: Fabric;
  private readonly longestGapUs: number;
  /** How long each side of each port is taken: outgoing at 2p, incoming at 2p + 1. */
  private readonly loadsUs = new Map<number, number>();

  constructor(
    private readonly job: Job,
    private readonly platform: Platform,
  ) {
    this.fabric = new Fabric(job.topology, platform);
    this.longestGapUs = Math.max(...this.fabric.links.map(({ gapUs }) => gapUs));
  }

  follow(rank: number, limitUs: number): void {
    const { job, platform, fabric } = this;
    const { elementSize } = job.callOf(rank);
    let busyUs = 0;
    walkRank(job, rank, (actions, alone) => {
      let processorUs = 0;
      let longestUs = 0;
      for (const action of actions) {
        if (action?.kind === 'reduce' || action?.kind === 'copy') {
          const rate = action.kind === 'reduce' ? platform.reduceGBps : platform.copyGBps;
          processorUs += transferUs(action.into.count * elementSize, rate);
        }
        if (action?.kind !== 'send' && action?.kind !== 'recv') continue;
        const level = LEVELS.indexOf(job.topology.levelBetween(rank, action.peer));
        const route = fabric.routeBetween(rank, action.peer, level);
        const bytes = action.region.count * elementSize;
        processorUs += fabric.links[route].overheadUs;
        longestUs = Math.max(longestUs, this.leastUs(action, route, bytes));
        this.loadPorts(rank, action, route, bytes);
      }
      busyUs += Math.max(processorUs, alone ? longestUs : 0);
      this.timeUs = Math.max(this.timeUs, busyUs);
      return this.timeUs <= limitUs;
    });
  }

  /** From posting the transfer to its end, if the other side is long since ready. */
  private leastUs({ kind }: Send | Recv, route: number, bytes: number): number {
    const link = this.fabric.links[route];
    const leavingUs = link.overheadUs + this.fabric.portUs(bytes, route);
    if (bytes < (this.platform.rendezvousBytes ?? Infinity)) return kind === 'send' ? leavingUs : 0;
    return alphaUs(link) + leavingUs + (kind === 'send' ? alphaUs(link) : link.latencyUs);
  }

  private loadPorts(rank: number, { kind }: Send | Recv, route: number, bytes: number): void {
    const { fabric } = this;
    const side = kind === 'send' ? 0 : 1;
    const gapUs = this.platform.sharing === 'fair' ? 0 : fabric.links[route].gapUs;
    this.load(2 * fabric.portOf(rank, route) + side, fabric.portUs(bytes, route), gapUs);
    if (route !== BETWEEN_SWITCHES) return;
    this.load(2 * fabric.uplinkOf(rank) + side, fabric.uplinkUs(bytes), 0);
  }

  private load(side: number, durationUs: number, gapUs: number): void {
    const loadUs = (this.loadsUs.get(side) ?? 0) + durationUs + gapUs;
    this.loadsUs.set(side, loadUs);
    // Nothing waits for the rest after a port's last message.
    this.timeUs = Math.max(this.timeUs, loadUs - this.longestGapUs);
  }
}
