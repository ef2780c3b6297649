import { basename } from 'node:path';
import { attrSettings } from '../ucg/selection/attr.js';
import { componentSettings } from '../ucg/selection/components.js';
import { formerSettings } from '../ucg/selection/former-names.js';
import { allTunedSettings, rulesFilename } from '../ucg/selection/ompi/settings.js';
import { tuningSettings } from '../ucg/tuning.js';
import type { Setting } from '../ucs/settings.js';
import { bundleModule } from './bundle-module.js';
import { builtFile, pageHtml } from './page-html.js';
import { FRAME_SCRIPT } from './page/playground/editor/frame-script.js';
import type { PlaygroundData, UserModule } from './page/playground/page-data.js';
import type { Kit } from './story/setup.js';

/** The files that a kit's algorithms and policy came from. */
export interface KitFiles {
  readonly algorithms?: readonly string[];
  readonly policy?: string;
}

/** The playground as one HTML file. It reads the user's modules anew each time. */
export async function playgroundPage(
  kit: Kit,
  files: KitFiles,
  opening: PlaygroundData['opening'],
): Promise<string> {
  const { policy, strict, library, rulesFile, platforms, env = {} } = kit;
  const wanted = (files.algorithms ?? []).map((path): [string, UserModule['gives']] => [
    path,
    'algorithms',
  ]);
  if (typeof policy === 'function' && files.policy) wanted.push([files.policy, 'policy']);
  const bundles = await Promise.all(wanted.map(([path]) => bundleModule(path)));
  // A page gets passed around, so nothing else of the environment goes into it.
  const settings = [
    attrSettings,
    tuningSettings,
    componentSettings,
    allTunedSettings().filter((setting) => setting !== rulesFilename),
    formerSettings,
  ].flatMap((topic) => Object.values<Setting<unknown>>(topic));
  const data: PlaygroundData = {
    opening,
    strict,
    library,
    rulesFile: rulesFile && {
      ...rulesFile,
      path: basename(rulesFile.path),
      warnings: [],
      remarks: [],
    },
    platforms: platforms.map((platform) => ({
      ...platform,
      name: basename(String(platform.name)),
    })),
    env: Object.fromEntries(settings.map(({ name }) => [name, env[name]])),
    rules: typeof policy === 'object' ? policy : undefined,
    modules: bundles.map(({ sources }, index) => ({ gives: wanted[index][1], sources })),
    sources: JSON.parse(builtFile('sources.json')),
    course: JSON.parse(builtFile('course.json')),
    worker: builtFile('worker.js'),
  };
  const scripts = bundles.map(({ script }) => script);
  return pageHtml({
    entry: 'playground',
    title: 'ucg-emu playground',
    data,
    scripts,
    sandboxScript: FRAME_SCRIPT,
  });
}
