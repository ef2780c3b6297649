import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { thisPackage } from '../files/find-package.js';
import { IN_THE_DARK } from './drawing/palette.js';
import { escapeMarkup } from './drawing/shape.js';

export interface Page {
  /** A folder of `page/` that holds a `main.ts` and a `style.css`. */
  readonly entry: string;
  readonly title: string;
  /** Anything that JSON can hold. The page reads it with `pageData()`. */
  readonly data: unknown;
  /** Scripts that run before the page's own. */
  readonly scripts?: readonly string[];
  /** The script of a frame whose Worker runs users' code. Both inherit the page's policy. */
  readonly sandboxScript?: string;
}

/** Reads a file that the build made for the pages. */
export function builtFile(name: string): string {
  return readFileSync(join(thisPackage(), 'dist', 'pages', name), 'utf8');
}

/** One HTML file that needs nothing else. Its own policy forbids it to load anything. */
export function pageHtml({ entry, title, data, scripts = [], sandboxScript }: Page): string {
  const code = [...scripts, builtFile(`${entry}.js`)].map(inlineScript);
  const forSandbox = sandboxScript
    ? ` ${hashSource(sandboxScript)} 'unsafe-eval'; worker-src blob:`
    : '';
  const policy = [
    "default-src 'none'",
    `script-src ${code.map(hashSource).join(' ')}${forSandbox}`,
    "style-src 'unsafe-inline'",
    'img-src data: blob:',
    "connect-src 'self'",
  ];
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
<link rel="icon" href="data:,">
<title>${escapeMarkup(title)}</title>
<style>${builtFile(`${entry}.css`)}${darkDrawings()}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="page-data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
${code.map((script) => `<script>${script}</script>`).join('\n')}
</body>
</html>
`;
}

/** Repaints the drawings, whose colours are attributes, when the system is in dark mode. */
function darkDrawings(): string {
  const rules = Object.entries(IN_THE_DARK).flatMap(([light, dark]) =>
    ['fill', 'stroke'].map((paint) => `[${paint}="${light}"]{${paint}:${dark}}`),
  );
  return `@media screen and (prefers-color-scheme:dark){${rules.join('')}}`;
}

/** HTML would end a script early at `</script`, and lose its way after `<!--`. */
function inlineScript(code: string): string {
  return code.replace(/<(?=\/script|!--)/gi, '\\x3c').replace(/\r\n?/g, '\n');
}

function hashSource(script: string): string {
  return `'sha256-${createHash('sha256').update(script).digest('base64')}'`;
}
