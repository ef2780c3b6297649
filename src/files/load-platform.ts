import { existsSync } from 'node:fs';
import { checkPlatform } from '../sim/platform-file.js';
import { findPreset, platformOf, type Platform, type PresetName } from '../sim/platform.js';

/** Gives a preset by its name, or reads a platform file. */
export async function loadPlatform(nameOrPath: string): Promise<Platform> {
  const isName = findPreset(nameOrPath) || (!/[./\\]/.test(nameOrPath) && !existsSync(nameOrPath));
  if (isName) return platformOf(nameOrPath as PresetName);
  const { readJsonFile } = await import('../files/read-json.js');
  const { value, locate } = readJsonFile(nameOrPath, 'platform');
  return { name: nameOrPath, ...checkPlatform(value, locate) };
}
