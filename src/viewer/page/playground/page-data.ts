import type { Platform } from '../../../sim/platform.js';
import type { LibraryChoice } from '../../../ucg/library.js';
import type { RulesFile } from '../../../ucg/selection/ompi/rules-file.js';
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

export interface Course {
  /** Each lesson as HTML, by its folder. */
  readonly pages: Readonly<Record<string, string>>;
  /** What the editor opens, by its path in `examples/`. */
  readonly files: Readonly<Record<string, string>>;
}

/** What `ucg view` tells the playground. */
export interface PlaygroundData {
  /** What to show when the URL says nothing. */
  readonly opening: Fields;
  readonly platforms: readonly Platform[];
  readonly env: Environment;
  readonly strict: boolean | undefined;
  readonly library: LibraryChoice | undefined;
  /** Open MPI's, if the settings name one. */
  readonly rulesFile: RulesFile | undefined;
  /** A policy that is data, and not a function. */
  readonly rules: RulePolicy | undefined;
  readonly modules: readonly UserModule[];
  /** The built-in algorithms and their building blocks. */
  readonly sources: readonly SourceFile[];
  readonly course: Course;
  /** The script of the editor's Worker. */
  readonly worker: string;
}
