import { integerIn, type Fields } from '../story/setup.js';
import type { Settings } from './protocol.js';

const [USUAL_RANKS, MOST_RANKS] = ['8', 256];

/** One count, or several for a table of speed-ups, as in `1,2,4,8`. */
export function rankCountsIn({ ranks }: Settings): number[] {
  const counts = (ranks?.trim() || USUAL_RANKS).split(/[\s,]+/).filter(Boolean);
  return [...new Set((counts.length > 0 ? counts : [',']).map(integerIn('ranks', 1, MOST_RANKS)))];
}

/** Unless the settings name fewer nodes, each rank has its own. */
export function fieldsFor(settings: Settings, ranks: number): Fields {
  const nodes = settings.nodes?.trim()
    ? integerIn('nodes', 1, MOST_RANKS)(settings.nodes.trim())
    : ranks;
  return { ...settings, ranks: String(ranks), nodes: String(Math.min(nodes, ranks)) };
}
