import { UsageError } from '../ucs/errors.js';

export interface Lesson {
  readonly number: number;
  readonly title: string;
  /** Its folder in examples/course, and the name of its page in docs/course. */
  readonly folder: string;
  /** How to draw an answer that is an algorithm, as fields of the playground. */
  readonly picture?: Readonly<Record<string, string>>;
}

const onTextbook = (ranks: number): Lesson['picture'] => ({
  ranks: `${ranks}`,
  nodes: `${ranks}`,
  platform: 'textbook',
});

export const LESSONS: readonly Lesson[] = [
  { number: 1, title: 'Messages and deadlock', folder: '1-deadlock' },
  { number: 2, title: 'Trees', folder: '2-trees', picture: onTextbook(8) },
  { number: 3, title: 'Recursive doubling', folder: '3-doubling', picture: onTextbook(5) },
  { number: 4, title: 'Ring and Rabenseifner', folder: '4-ring', picture: onTextbook(4) },
  { number: 5, title: 'Topology', folder: '5-topology', picture: { ranks: '8', nodes: '2' } },
  { number: 6, title: 'Selection', folder: '6-selection' },
  { number: 7, title: 'Speed-up and its limits', folder: '7-speed-up' },
  { number: 8, title: 'Halos and overlap', folder: '8-halo' },
];

/** Takes a lesson's number, or the name of its folder with or without that. */
export function findLesson(name: number | string): Lesson {
  const wanted = String(name)
    .toLowerCase()
    .replace(/[\\/]$/, '');
  const lesson = LESSONS.find(({ number, folder }) =>
    [`${number}`, folder, folder.replace(/^\d+-/, '')].includes(wanted),
  );
  if (lesson) return lesson;
  throw new UsageError(`there is no lesson ${name}; give a number from 1 to ${LESSONS.length}`);
}
