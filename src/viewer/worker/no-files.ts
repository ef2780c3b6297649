// The Worker's build has this in place of files/load-policy.ts.
import { rulesFilename } from '../../ucg/selection/ompi/settings.js';
import { UsageError } from '../../ucs/errors.js';
import type { Environment } from '../../ucs/settings.js';

export function rulesFileIn(env: Environment = {}): undefined {
  if (env[rulesFilename.name])
    throw new UsageError('the editor cannot read a rules file; give a policy');
  return undefined;
}
