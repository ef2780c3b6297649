import type { ExportedSettings } from '../../lab/plan/export-settings.js';

/** Lines for a shell, with what they cannot express as comments. */
export function formatSettings({ env, notes }: ExportedSettings): string {
  return [
    ...Object.entries(env).map(([name, value]) => `export ${name}=${value}`),
    // A user's algorithm may have any name, and a line break would end the comment.
    ...notes.map((note) => `# ${note.replace(/\s+/g, ' ')}`),
  ].join('\n');
}
