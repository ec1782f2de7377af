function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const current = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = previous[j]! + (a[i] === b[j] ? 0 : 1);
      current.push(Math.min(replace, previous[j + 1]! + 1, current[j]! + 1));
    }
    previous = current;
  }
  return previous[b.length]!;
}

/** Returns up to three candidates that look like a mistyped word, nearest first. */
export function nearNames(word: string, candidates: Iterable<string>): string[] {
  const wanted = word.toLowerCase();
  const tolerance = Math.max(2, Math.floor(wanted.length / 3));
  const scored = [...new Set(candidates)].map((name) => {
    const whole = name.toLowerCase();
    const last = whole.slice(whole.lastIndexOf('.') + 1);
    const distance = Math.min(editDistance(wanted, whole), editDistance(wanted, last));
    return { name, distance: wanted.length > 2 && whole.includes(wanted) ? Math.min(distance, 2) : distance };
  });
  return scored
    .filter(({ distance }) => distance <= tolerance)
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 3)
    .map(({ name }) => name);
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const names = nearNames(word, candidates);
  return names.length > 0 ? `Did you mean ${names.join(' or ')}?` : undefined;
}
