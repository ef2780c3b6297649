// A few trials in which each listed value comes up, where their combinations would be too many.
import type { Axis } from './axes.js';
import type { Dice } from './dice.js';
import { upTo } from './layouts.js';
import type { Trial } from './trial.js';

/** However short a round is, it has so many kinds of layout if the algorithm reads the layout. */
const LEAST_SITES = 4;

const trialOf = (values: Axis): Trial => Object.assign({}, ...values);

/** Shuffles the sites, but puts one of each kind of layout before a second of any. */
function byTurns(sites: Axis, dice: Dice): Axis {
  const shuffled = dice.order(sites.length).map((index) => sites[index]);
  const kinds = [...new Set(sites.map(({ layout }) => layout))].map((kind) =>
    shuffled.filter(({ layout }) => layout === kind),
  );
  return upTo(sites.length).flatMap((turn) => kinds.flatMap((ofKind) => ofKind[turn] ?? []));
}

/**
 * Goes round all the axes at once. A value that a requirement refuses gives way to a simple one,
 * so that it does not take the other values of its turn with it.
 *
 * @param most how many of the first values of each axis are to come up
 */
export function roundOf(
  [allSites, ...others]: readonly Axis[],
  most: number,
  dice: Dice,
  admits: (trial: Trial) => boolean,
): Trial[] {
  if (most === 0 && allSites.length === 1) return [];
  const simplest = others.map(([first]) => first);
  const wanted = Math.max(most, LEAST_SITES);
  const admitted: Partial<Trial>[] = [];
  for (const site of byTurns(allSites, dice)) {
    if (admitted.length < wanted && admits(trialOf([site, ...simplest]))) admitted.push(site);
  }
  const sites = admitted.length > 0 ? admitted : allSites.slice(0, wanted);
  const axes = others.map((axis) =>
    dice.order(Math.min(axis.length, wanted)).map((index) => axis[index]),
  );
  const turns = Math.max(sites.length, ...axes.map(({ length }) => Math.min(length, most)));
  return upTo(turns).map((turn) => {
    const [site, ...values] = [sites, ...axes].map((axis) => axis[turn % axis.length]);
    if (admitted.length === 0 || admits(trialOf([site, ...values]))) {
      return trialOf([site, ...values]);
    }
    let kept = simplest;
    for (const [index, value] of values.entries()) {
      if (admits(trialOf([site, ...kept.with(index, value)]))) kept = kept.with(index, value);
    }
    return trialOf([site, ...kept]);
  });
}
