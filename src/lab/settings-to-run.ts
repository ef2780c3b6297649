import { COLLECTIVE_TRAITS, kindOf } from '../ucg/collectives.js';
import { libraryOf } from '../ucg/library.js';
import { builtInRegistry } from '../ucg/registry.js';
import { componentSettings } from '../ucg/selection/components.js';
import { forcingSettings, tunedId } from '../ucg/selection/ompi/settings.js';
import { readTuning } from '../ucg/tuning.js';
import type { ChoiceSummary } from './choice.js';
import { exportSettings, type ExportedSettings } from './plan/export-settings.js';
import type { RankingQuery } from './simulate.js';

/** Above UCG's own priority, so that Hyper MPI too hands the call to the tuned component. */
const TUNED_FIRST = { [componentSettings.tunedPriority.name]: '100' };

/** The settings that make a real library run a choice for the query's call. */
export function settingsToRun(choice: ChoiceSummary, query: RankingQuery): ExportedSettings {
  const algorithm = builtInRegistry.with(query.algorithms).get(query.collective, choice.name);
  if (libraryOf(algorithm) !== 'ompi') return ucgSettings(choice, query);
  if (tunedId(query.collective, algorithm) === 0) {
    return { env: {}, notes: [`Open MPI does not offer ${choice.name} for ${query.collective}.`] };
  }
  const tuning = { ...readTuning({}), parameters: choice.parameters };
  return {
    env: { ...TUNED_FIRST, ...forcingSettings(query.collective, { algorithm, tuning }) },
    notes: ['Open MPI then runs it at every size.'],
  };
}

/** They choose it from the call's size up to twice that. */
function ucgSettings({ algorithm, degrees }: ChoiceSummary, query: RankingQuery): ExportedSettings {
  const { bytes: size = 0 } = query;
  const { collective } = kindOf(query.collective);
  const bytes = COLLECTIVE_TRAITS[collective].sized ? ([size, 2 * size || 1] as const) : undefined;
  const rules = [{ collective, bytes, algorithm, degrees }];
  return exportSettings({ ...query, policy: { version: 1, rules } });
}
