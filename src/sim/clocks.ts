import type { Network } from './network.js';
import { transferUs, type Platform } from './platform.js';

/** When each rank's processor is next free, and what keeps it busy. */
export class Clocks {
  constructor(
    readonly timesUs: Float64Array,
    private readonly network: Network,
    private readonly platform: Platform,
  ) {}

  send(rank: number, message: number): void {
    this.network.postSend(message, this.timesUs[rank]);
    this.timesUs[rank] += this.network.linkOf(message).overheadUs;
  }

  /** A rank that has waited for a message pays the overhead of receiving it. */
  takeIn(rank: number, arrivedUs: number, overheadUs: number): void {
    this.timesUs[rank] = Math.max(this.timesUs[rank], arrivedUs) + overheadUs;
  }

  work(rank: number, kind: 'reduce' | 'copy', bytes: number, slowdown = 0): void {
    const rate = kind === 'reduce' ? this.platform.reduceGBps : this.platform.copyGBps;
    this.timesUs[rank] += transferUs(bytes, rate) * (1 + slowdown);
  }

  waitUntil(rank: number, timeUs: number): void {
    this.timesUs[rank] = Math.max(this.timesUs[rank], timeUs);
  }
}
