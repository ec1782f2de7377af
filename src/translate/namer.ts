import { createHash } from 'node:crypto';
import type { Target } from '../dialects/parts/target.js';

/** One namespace of a target. It hands out names that are valid there, each once. */
export class Namer {
  private readonly taken = new Set<string>();

  constructor(private readonly rules: Target['names']) {}

  /** Claims `wanted` if it is free, else the first of `fallbacks` that is, else a name with a number. */
  claim(wanted: string, ...fallbacks: string[]): string {
    const candidates = [wanted, ...fallbacks].map((name) => this.makeValid(name));
    let name = candidates.find((each) => !this.taken.has(this.keyOf(each)));
    for (let number = 2; name === undefined; number++) {
      const numbered = this.makeValid(`${fallbacks.at(-1) ?? wanted}_${number}`);
      if (!this.taken.has(this.keyOf(numbered))) name = numbered;
    }
    this.taken.add(this.keyOf(name));
    return name;
  }

  private keyOf(name: string): string {
    return this.rules.ignoresCase ? name.toLowerCase() : name;
  }

  private makeValid(wanted: string): string {
    const { forbidden, maxBytes } = this.rules;
    let name = wanted.replace(/\p{Cc}/gu, '_') || '_';
    if (forbidden?.test(name)) name = `_${name.replace(/[^\p{L}\p{N}]|[\u{10000}-\u{10ffff}]/gu, '_')}`;
    if (Buffer.byteLength(name) <= maxBytes) return name;
    // Long names often differ only at their end.
    const suffix = `_${createHash('sha1').update(name).digest('hex').slice(0, 6)}`;
    const characters = [...name].slice(0, maxBytes);
    while (Buffer.byteLength(characters.join('') + suffix) > maxBytes) characters.pop();
    return characters.join('') + suffix;
  }
}
