// How well the simulator agrees with SMPI on its own schedules, at every size of replay.js.
// Usage: npm run build && node bench/smpi/agreement.js [ucg|ompi] [fair|queue]
import { scratchFolder } from '../support.js';
import { agreementOf, replay, SIZES } from './replay.js';
import { PLATFORMS } from './smpi.js';

const [library = 'ucg', sharing = 'fair'] = process.argv.slice(2);
const percent = (fraction) => `${(100 * fraction).toFixed(1)}%`;

for (const ppn of [1, 4]) {
  for (const [name, platform] of Object.entries(PLATFORMS)) {
    const cluster = { platform: { ...platform, sharing }, library, nodes: 32, ppn };
    const found = agreementOf(replay(scratchFolder(), cluster, SIZES));
    console.log(
      `${name}, 32 x ${ppn}: ${found.runs} schedules, median error ${percent(found.medianError)},`,
      `worst ${percent(found.worstError)}; winner agrees in ${found.winnersAgreed} of`,
      `${found.cells}, worst pick loses ${percent(found.worstLoss)}`,
    );
  }
}
