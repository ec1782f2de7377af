import { displayWidth } from '../support/format.js';
import type { SqlSyntaxError } from './syntax-error.js';

/** How much text is kept on each side of a fault. Lines beyond it are not shown. */
const REACH = 64 * 1024;
const WIDTH = 120;

interface Excerpt {
  error: SqlSyntaxError;
  before: string;
  after: string;
}

/** Tabs have no fixed width, and would move the caret. */
const flatten = (line: string): string => line.replace(/^\ufeff|\r$/g, '').replaceAll('\t', '    ');
const clipEnd = (text: string, width: number): string =>
  text.length > width ? `${text.slice(0, width).toWellFormed()}…` : text;
const clipStart = (text: string, width: number): string =>
  text.length > width ? `…${text.slice(-width).toWellFormed()}` : text;

function render({ error, before, after }: Excerpt, lineCount: number): string {
  const above = before
    .split('\n')
    .slice(-lineCount - 1)
    .map(flatten);
  const below = after
    .replace(/\n$/, '')
    .split('\n', lineCount + 1)
    .map(flatten);
  const head = clipStart(above.pop()!, WIDTH - 40);
  const faulty = head + clipEnd(below.shift()!, WIDTH - head.length);
  const digits = String(error.line + below.length).length;
  const numbered = (text: string, line: number): string =>
    `${String(line).padStart(digits)} | ${clipEnd(text, WIDTH + 1)}`.trimEnd();
  return [
    ...above.map((text, index) => numbered(text, error.line - above.length + index)),
    numbered(faulty, error.line),
    `${' '.repeat(digits)} | ${' '.repeat(displayWidth(head))}^`,
    ...below.map((text, index) => numbered(text, error.line + 1 + index)),
  ].join('\n');
}

/** Sees a script's text go by, and gives each error the lines around it once they have come. */
export class ErrorExcerpts {
  private recent = '';
  private waiting: Excerpt[] = [];

  constructor(private readonly lineCount: number) {}

  /** Takes the next text of the script. `error`, if there is one, stands at `index` of this text. */
  add(text: string, error?: SqlSyntaxError, index = 0): void {
    for (const excerpt of this.waiting) excerpt.after += text.slice(0, REACH);
    if (error) {
      const before = (this.recent + text.slice(0, index)).slice(-REACH);
      this.waiting.push({ error, before, after: text.slice(index, index + REACH) });
    }
    this.recent += text;
    if (this.recent.length > 2 * REACH) this.recent = this.recent.slice(-REACH);
    while (this.waiting[0] && this.isComplete(this.waiting[0])) this.complete(this.waiting.shift()!);
  }

  finish(): void {
    for (const excerpt of this.waiting.splice(0)) this.complete(excerpt);
  }

  private isComplete({ after }: Excerpt): boolean {
    const wanted = this.lineCount + 2;
    return after.length >= REACH || after.split('\n', wanted).length === wanted;
  }

  private complete(excerpt: Excerpt): void {
    excerpt.error.context = render(excerpt, this.lineCount);
  }
}
