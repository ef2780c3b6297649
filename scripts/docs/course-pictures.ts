// The lessons' pictures, drawn by the code behind `ucg show` and `ucg view`.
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

function curves(heading: string, names: string[], fields: Fields): string {
  const { scene } = storyOf(fields);
  const runners = names.map((name) => ({
    label: name === AUTO ? 'what the default policy picks' : name,
    choiceIn: (each: Scene) => each.choose(name),
  }));
  const picture = drawRace(race(scene, runners), scene.setup.bytes, { width: 700, height: 320 });
  return sheetSvg(heading, [], [picture]);
}

const inTextbook = (ranks: number): Fields => ({
  ranks: `${ranks}`,
  nodes: `${ranks}`,
  platform: 'textbook',
});

const PICTURES = {
  '1-deadlock': deadlock,
  '2-trees': () =>
    diagramSvg(
      storyOf({ ...inTextbook(8), collective: 'bcast', algorithm: 'binomial', bytes: '32' }),
    ),
  '3-doubling': () =>
    diagramSvg(storyOf({ ...inTextbook(5), algorithm: 'recursive-doubling', bytes: '1k' })),
  '4-ring': () => diagramSvg(storyOf({ ...inTextbook(4), algorithm: 'ring' }), 3),
  '4-crossover': () =>
    curves('Allreduce on 16 nodes', ['ring', 'recursive-doubling'], inTextbook(16)),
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
