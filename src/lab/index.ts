export { calibrate, type Calibration } from './calibrate/calibrate.js';
export type { ChoiceSummary } from './choice.js';
export { loadPlatform } from './load-platform.js';
export { explain, type Explanation } from './plan/explain.js';
export { exportSettings, type ExportedSettings } from './plan/export-settings.js';
export { sizeMap, type SizeRange } from './plan/size-map.js';
export { editableDefaultPolicy as defaultPolicy, formatPolicy, loadPolicy } from './policy-file.js';
export type { Policy, PolicyFunction, PolicyRule, RulePolicy } from '../ucg/selection/policy.js';
export { PRESETS as presets, type Platform } from '../sim/platform.js';
export type { Timeline } from '../sim/timeline.js';
export {
  rankAlgorithms,
  simulate,
  type Ranking,
  type Simulation,
  type SimulationQuery,
} from './simulate.js';
export { compare, type CompareOptions, type Comparison } from './sweep/compare.js';
export { tune, type TuneOptions } from './sweep/tune.js';
