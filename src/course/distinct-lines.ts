const MOST_LINES = 20;
const LONGEST_LINE = 500;

/** A check runs an answer thousands of times. This passes on each line that it prints only once. */
export function distinctLines(show: (line: string) => void): (text: string) => void {
  const seen = new Set<string>();
  return (text) => {
    if (seen.size > MOST_LINES) return;
    for (const whole of text.replace(/\n$/, '').split('\n', MOST_LINES + 1)) {
      const line = whole.slice(0, LONGEST_LINE);
      if (seen.size > MOST_LINES || seen.has(line)) continue;
      show(seen.add(line).size > MOST_LINES ? '(further lines are left out)' : line);
    }
  };
}
