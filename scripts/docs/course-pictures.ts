// The lessons' pictures, drawn by the code behind `ucg show` and `ucg view`.
import sendByRounds from '../../examples/course/2-trees/solution.js';
import { PRESETS } from '../../src/sim/platform.js';
import { builtInRegistry } from '../../src/ucg/registry.js';
import { diagramSvg, storyOf } from '../../src/viewer/diagram.js';
import { sheetSvg } from '../../src/viewer/drawing/picture.js';
import { drawRace } from '../../src/viewer/drawing/race.js';
import { timelineSvg } from '../../src/viewer/page/trace/draw-timeline.js';
import { TraceModel } from '../../src/viewer/page/trace/model.js';
import { TimelineLayout } from '../../src/viewer/page/trace/timeline-layout.js';
import { race } from '../../src/viewer/story/curves.js';
import type { Scene } from '../../src/viewer/story/scene.js';
import { AUTO, type Fields } from '../../src/viewer/story/setup.js';
import { readTrace } from '../../src/trace/read-trace.js';

// A real run's times never repeat, so this one is kept. To record another:
//   ucg run -np 2 --trace scripts/docs/deadlock.trace.json examples/course/1-deadlock/example.ts
function deadlock(): string {
  const model = new TraceModel(readTrace('scripts/docs/deadlock.trace.json'));
  const untilStuck = Math.max(...model.moments) - model.start;
  const window = { from: model.start, to: model.start + 1.7 * untilStuck };
  return timelineSvg(new TimelineLayout(model, window, 860, 170), 'A deadlock of two ranks');
}

// The built-in tree posts a rank's sends together, which hides the doubling.
function tree(): string {
  const registry = builtInRegistry.with([{ ...sendByRounds, name: 'binomial tree' }]);
  const fields = { collective: 'bcast', algorithm: 'binomial tree', nodes: '8', bytes: '1k' };
  return diagramSvg(storyOf(fields, { registry, platforms: [PRESETS.ethernet] }));
}

function curves(heading: string, names: string[], fields: Fields): string {
  const { scene } = storyOf(fields);
  const runners = names.map((name) => ({
    label: name === AUTO ? 'what the default policy picks' : name,
    choiceIn: (each: Scene) => each.choose(name),
  }));
  const picture = drawRace(race(scene, runners), scene.setup.bytes, { width: 700, height: 320 });
  return sheetSvg(heading, [], [picture]);
}

const PICTURES = {
  '1-deadlock': deadlock,
  '2-trees': tree,
  '3-doubling': () =>
    diagramSvg(storyOf({ algorithm: 'recursive-doubling', ranks: '5', nodes: '5', bytes: '1k' })),
  '4-ring': () => diagramSvg(storyOf({ algorithm: 'ring', ranks: '4', nodes: '4' }), 3),
  '4-crossover': () =>
    curves('Allreduce on 16 nodes', ['ring', 'recursive-doubling'], { ranks: '16', nodes: '16' }),
  '5-topology': () =>
    diagramSvg(storyOf({ algorithm: 'node-doubling-binomial', nodes: '2', bytes: '1k' })),
  '6-selection': () =>
    curves('Allreduce on 4 nodes of 4 ranks', [AUTO, 'node-rabenseifner'], {
      ranks: '16',
      nodes: '4',
      bytes: '64k',
    }),
};

export const COURSE_PICTURES = Object.fromEntries(
  Object.entries(PICTURES).map(([name, draw]) => [`docs/course/pictures/${name}.svg`, draw]),
);
