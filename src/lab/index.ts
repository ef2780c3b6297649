export { calibrate, type CalibrateOptions, type Calibration } from './calibrate/calibrate.js';
export type { ChoiceSummary } from './choice.js';
export { loadPlatform } from '../files/load-platform.js';
export { explain, type Explanation } from './plan/explain.js';
export { exportRules, type ExportedRules } from './plan/export-rules.js';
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
export { compare, type CompareOptions } from './compare/compare.js';
export type { Comparison } from './compare/comparison.js';
export { tune, type TuneOptions } from './tune/tune.js';
