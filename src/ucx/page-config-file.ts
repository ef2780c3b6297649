// Takes the place of config-file.ts in a page.
import { UcxError } from '../ucs/errors.js';
import { Status } from '../ucs/status.js';

export function readConfigFile(path: string): never {
  throw new UcxError(Status.UNSUPPORTED, `a page cannot read ${path}; use ucp_config_modify`);
}
