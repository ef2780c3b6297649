// The lessons and their files, in the form that the playground's editor takes.
import { Marked } from 'marked';
import { readdirSync, readFileSync } from 'node:fs';

const TERMINAL_ONLY = /<!-- terminal -->[^]*?<!-- \/terminal -->/g;

/** Where a lesson's link leads within the page. Undefined if that is not in the page. */
function placeInPage(href) {
  const [, hash] = /^http:\/\/127\.0\.0\.1:\d+\/(#.*)/.exec(href) ?? [];
  const [, lesson] = /^(\d+)-[\w-]+\.md/.exec(href) ?? [];
  const [, number, file] = /\/course\/(\d+)-[\w-]+\/(example|exercise)\.ts$/.exec(href) ?? [];
  if (number) return `#${file === 'example' ? 'example' : 'lesson'}=${number}`;
  return lesson ? `#lesson=${lesson}` : hash;
}

const markdown = new Marked({
  renderer: {
    link({ href, tokens }) {
      const [place, text] = [placeInPage(href), this.parser.parseInline(tokens)];
      return place ? `<a href="${place.replaceAll('&', '&amp;')}">${text}</a>` : text;
    },
    // Inside the page, a picture follows dark mode.
    image: ({ href }) => readFileSync(`docs/course/${href}`, 'utf8'),
  },
});

export function buildCourse() {
  const lessons = readdirSync('docs/course').filter((name) => /^\d+-.*\.md$/.test(name));
  const pages = lessons.map((name) => [
    name.replace(/\.md$/, ''),
    markdown.parse(readFileSync(`docs/course/${name}`, 'utf8').replace(TERMINAL_ONLY, '')),
  ]);
  const files = readdirSync('examples', { recursive: true })
    .map((path) => path.replaceAll('\\', '/'))
    .filter((path) => /^(course|editor)\/.*(?<!solution|check)\.ts$/.test(path))
    .sort()
    .map((path) => [path, readFileSync(`examples/${path}`, 'utf8').replaceAll('\r\n', '\n')]);
  return { pages: Object.fromEntries(pages), files: Object.fromEntries(files) };
}
