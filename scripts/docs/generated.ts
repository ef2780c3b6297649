import { format, resolveConfig } from 'prettier';
import { catalogue } from './catalogue.js';
import { COURSE_PICTURES } from './course-pictures.js';
import { settingsPage } from './settings-page.js';

/** The files that are made from the code, by their path. A test fails if one is out of date. */
export const GENERATED: Record<string, () => string | Promise<string>> = {
  'docs/reference/algorithms.md': catalogue,
  'docs/reference/settings.md': settingsPage,
  ...COURSE_PICTURES,
};

export async function generate(path: string): Promise<string> {
  const text = await GENERATED[path]();
  if (path.endsWith('.svg')) return text;
  return format(text, { ...(await resolveConfig(path)), filepath: path });
}
