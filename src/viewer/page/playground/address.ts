import { didYouMean } from '../../../ucs/suggest.js';
import { fieldsOf, integerIn, readSetup, type Kit, type Setup } from '../../story/setup.js';

/** All that the URL holds. */
export interface Address {
  readonly setup: Setup;
  readonly step: number;
  /** The rank that is followed. */
  readonly rank: number | undefined;
}

const MOST_STEPS = 1_000_000;

/** Reads the part of a URL after `#`. A bad value is reported, and takes its default. */
export function readAddress(hash: string, kit: Kit, report: (problem: string) => void): Address {
  const { step, rank, ...fields } = Object.fromEntries(new URLSearchParams(hash.replace(/^#/, '')));
  const onProblem = ({ message }: Error): void => report(message);
  const setup = readSetup(fields, kit, onProblem);
  const known = [...Object.keys(setup), 'step', 'rank'];
  for (const name of Object.keys(fields).filter((each) => !known.includes(each))) {
    const remedy = didYouMean(name, known, `use ${known.join(', ')}`);
    report(`there is no field ${JSON.stringify(name.slice(0, 40))}; ${remedy}`);
  }
  const integer = (name: string, text: string | undefined, most: number): number | undefined => {
    try {
      return text ? integerIn(name, 0, most)(text) : undefined;
    } catch (error) {
      return void onProblem(error as Error);
    }
  };
  return {
    setup,
    step: integer('the step', step, MOST_STEPS) ?? 0,
    rank: integer('the rank to follow', rank, setup.ranks - 1),
  };
}

/** Leaves out what is at its default, but for the fields that say what the page is about. */
export function hashOf({ setup, step, rank }: Address, kit: Kit): string {
  const defaults: Record<string, string> = {
    ...fieldsOf(readSetup({}, kit)),
    collective: '',
    ranks: '',
    step: '0',
    rank: '',
  };
  const fields = Object.entries({
    ...fieldsOf(setup),
    step: String(step),
    rank: String(rank ?? ''),
  });
  return `#${new URLSearchParams(fields.filter(([name, value]) => value !== defaults[name]))}`;
}
