import { rulesFileIn } from '../files/load-policy.js';
import type { Algorithm } from '../ucg/algorithm.js';
import { selectWithRules, type SelectionQuery } from '../ucg/selection/select-algorithm.js';

/** The algorithm that a call would run. Unlike its twin for browsers, it can read a rules file. */
export function selectAlgorithm(query: SelectionQuery): Algorithm {
  return selectWithRules(query, rulesFileIn(query.env));
}
