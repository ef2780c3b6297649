import type { BlockLayout } from '../../ucg/call.js';
import type { TypedArray } from '../../ucg/data/element-types.js';
import type { Invocation } from '../../ucg/engine/workspace.js';

const WORD = 4;

/** A stretch of elements, or of bytes. */
export type Run = readonly [start: number, end: number];

/** The bytes of an array that a call reads or writes. */
export class Footprint {
  readonly bytes: number;
  private readonly memory: ArrayBufferLike;
  /** In ascending order of their starts. */
  private readonly runs: Run[] = [];

  constructor(array: TypedArray, elements: readonly Run[] = [[0, array.length]]) {
    const { buffer, byteOffset, BYTES_PER_ELEMENT: size } = array;
    let bytes = 0;
    for (const run of elements) {
      if (run[1] > run[0]) this.runs.push([byteOffset + run[0] * size, byteOffset + run[1] * size]);
      bytes += (run[1] - run[0]) * size;
    }
    this.memory = buffer;
    this.bytes = bytes;
  }

  overlaps(other: Footprint | undefined): boolean {
    if (other?.memory !== this.memory) return false;
    const [ours, theirs] = [this.runs, other.runs];
    for (let i = 0, j = 0; i < ours.length && j < theirs.length;) {
      if (ours[i][1] <= theirs[j][0]) i++;
      else if (theirs[j][1] <= ours[i][0]) j++;
      else return true;
    }
    return false;
  }

  /** Of every word, or of about so many, evenly spread. Memory that has been given away has none. */
  checksum(samples = Infinity): number | undefined {
    if (this.memory.byteLength < (this.runs.at(-1)?.[1] ?? 1)) return undefined;
    const view = new DataView(this.memory);
    const step = WORD * Math.max(1, Math.floor(this.bytes / WORD / samples));
    let sum = 0;
    let skip = 0;
    for (const run of this.runs) {
      const end = run[1];
      let at = run[0] + skip;
      for (; at + WORD <= end; at += step) sum = stir(sum, view.getInt32(at));
      skip = step === WORD ? 0 : Math.max(0, at - end);
      for (; at < end; at++) sum = stir(sum, view.getUint8(at));
    }
    return sum;
  }
}

/** Each step can be undone, so a change to any one word changes the sum. */
function stir(sum: number, word: number): number {
  const product = Math.imul(sum ^ word, 0x9e3779b1 | 0);
  return product ^ (product >>> 15);
}

/** The memory that belongs to a call until it ends. */
export interface Claim {
  readonly reads?: Footprint;
  readonly writes?: Footprint;
  /** Once it has been aborted, the memory is free again. */
  readonly signal?: AbortSignal;
}

function runsOf({ counts, displs }: BlockLayout, width: number): Run[] {
  return Array.from(counts, (count, rank): Run => [
    displs[rank] * width,
    (displs[rank] + count) * width,
  ]).sort((a, b) => a[0] - b[0]);
}

/** Leaves out gaps between blocks and a buffer's spare end, which other calls may rightly use. */
export function claimOf({ call, type, input, output }: Invocation, rank: number): Claim {
  const { collective, count, blocks, sendBlocks, inPlace, root } = call;
  const width = call.elementSize / type.size;
  const own: Run[] = [[0, count * width]];
  const all = blocks ? runsOf(blocks, width) : own;
  const scatters = collective === 'scatterv' || collective === 'reducescatter';
  const sent = sendBlocks ? runsOf(sendBlocks, width) : scatters ? all : own;
  const reads = input && new Footprint(input, sent);
  const writes = output && new Footprint(output, scatters && !inPlace ? own : all);
  const getsNothing =
    (collective === 'bcast' && rank === root) || (collective === 'exscan' && rank === 0);
  return getsNothing ? { reads: reads ?? writes } : { reads, writes };
}
