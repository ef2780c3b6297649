import type { Platform } from '../../../sim/platform.js';
import type { RulePolicy } from '../../../ucg/selection/policy.js';
import type { Environment } from '../../../ucs/settings.js';
import type { Fields } from '../../story/setup.js';

/** The global that holds a function for each of `PlaygroundData.modules`, in order. */
export const MODULE_LIST = 'ucgModules';

export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

export interface UserModule {
  readonly gives: 'algorithms' | 'policy';
  /** The module itself comes first. */
  readonly sources: readonly SourceFile[];
}

/** What `ucg view` tells the playground. */
export interface PlaygroundData {
  /** What to show when the URL says nothing. */
  readonly opening: Fields;
  readonly platforms: readonly Platform[];
  readonly env: Environment;
  readonly strict: boolean | undefined;
  /** A policy that is data, and not a function. */
  readonly rules: RulePolicy | undefined;
  readonly modules: readonly UserModule[];
  /** The built-in algorithms and their building blocks. */
  readonly sources: readonly SourceFile[];
}
