import { algorithmsIn, type Algorithm } from '../ucg/algorithm.js';
import { UsageError } from '../ucs/errors.js';
import { importUserModule } from './import-module.js';

/** Every algorithm that the modules export. */
export async function loadAlgorithms(paths: readonly string[]): Promise<Algorithm[]> {
  const algorithms: Algorithm[] = [];
  for (const path of paths) {
    const found = algorithmsIn(await importUserModule(path, 'algorithm module'));
    if (found.length === 0) {
      throw new UsageError(`${path} exports no algorithm; export the result of defineAlgorithm()`);
    }
    algorithms.push(...found);
  }
  return algorithms;
}
