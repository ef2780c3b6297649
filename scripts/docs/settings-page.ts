import { SETTINGS_BY_TOPIC } from '../../src/mpi/all-settings.js';
import type { Setting } from '../../src/ucs/settings.js';

const INTRODUCTION = `# Settings

Settings are environment variables. Give them to \`ucg run\` with \`-x NAME=VALUE\`, or to \`runRanks\` as
\`env\`. \`--mca NAME VALUE\` sets \`OMPI_MCA_NAME\`. A malformed value is an error, and \`ucg info\` shows the
values in force. \`npm run docs\` makes this page from the declarations.`;

function escaped(text: string): string {
  return text.replace(/[<>[\]|*]/g, '\\$&');
}

function row({ name, default: usual, help, type }: Setting<unknown>): string {
  const cells = [`\`${name}\``, usual && `\`${usual}\``, escaped(help), escaped(type.form)];
  return `| ${cells.join(' | ')} |`;
}

export function settingsPage(): string {
  const sections = Object.entries(SETTINGS_BY_TOPIC).map(([topic, settings]) =>
    [
      `## ${topic}`,
      '',
      '| Name | Default | Meaning | Takes |',
      '|-|-|-|-|',
      ...settings.map(row),
    ].join('\n'),
  );
  return [INTRODUCTION, ...sections].join('\n\n');
}
