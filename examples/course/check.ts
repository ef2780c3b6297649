// Checks your answer to a lesson's exercise, or another file in its place.
//
//   npx tsx examples/course/check.ts 3
//   npx tsx examples/course/check.ts 3 examples/course/3-doubling/solution.ts
import { readdirSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const course = fileURLToPath(new URL('.', import.meta.url));
const [number, file] = process.argv.slice(2);
const lesson = readdirSync(course).find((name) => name.startsWith(`${number}-`));
if (lesson === undefined) {
  console.error('Name a lesson, from 1 to 6, as in: npx tsx examples/course/check.ts 1');
  process.exit(2);
}

const path = file ?? join(course, lesson, 'exercise.ts');
try {
  const { check } = await import(pathToFileURL(join(course, lesson, 'check.ts')).href);
  const answer = (await import(pathToFileURL(path).href)).default;
  if (answer === undefined) throw new Error('The file needs its "export default".');
  console.log(`Solved. ${await check(answer)}`);
} catch (error) {
  console.error(`Not solved yet: ${relative('.', path)}\n\n${(error as Error).message}`);
  process.exitCode = 1;
}
