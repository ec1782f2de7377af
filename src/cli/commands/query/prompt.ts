import { createInterface, type Interface } from 'node:readline';
import { IncrementalParser, type ParserState, type ShellInput } from '../../../script/incremental.js';
import { DumpError, errorCode, errorMessage } from '../../../support/errors.js';
import { plural } from '../../../support/format.js';
import { drain } from '../../../support/outlet.js';
import { printable } from '../../table.js';
import { dotCommands, type PromptState, runDotCommand, typedName } from './dot-commands.js';
import { addToHistory, HISTORY_SIZE, readHistory } from './history.js';

const PROMPTS: Partial<Record<ParserState, string>> = {
  empty: 'sql> ',
  string: "  '> ",
  'quoted name': '  "> ',
  'dollar quote': '  $> ',
  comment: ' /*> ',
  parentheses: '  (> ',
};

/** Reads statements and dot commands from standard input until it ends. */
export class Prompt {
  private readonly parser = new IncrementalParser();
  private readonly isTerminal = process.stdin.isTTY === true;
  private readonly lines: Interface;
  /** These lines were typed or pasted while a statement ran. */
  private readonly waiting: string[] = [];
  private running: AbortController | undefined;
  private isClosed = false;
  private keepsHistory = this.isTerminal;
  private wake = (): void => {};

  /** `startProgress` is called before each command, which may have to read the dump. */
  constructor(
    private readonly state: PromptState,
    private readonly startProgress: () => Promise<unknown>,
  ) {
    this.lines = createInterface({
      input: process.stdin,
      // Results may be redirected, and the prompt is not a part of them.
      output: this.isTerminal ? process.stderr : undefined,
      terminal: this.isTerminal,
      history: this.isTerminal ? readHistory() : [],
      historySize: HISTORY_SIZE,
      removeHistoryDuplicates: true,
      crlfDelay: Number.POSITIVE_INFINITY,
      completer: (line: string) => this.complete(line),
    });
    this.lines.on('line', (line) => {
      this.waiting.push(line);
      this.wake();
    });
    this.lines.on('close', () => {
      this.isClosed = true;
      this.wake();
    });
    this.lines.on('SIGINT', () => this.interrupt());
  }

  async run(): Promise<void> {
    const { state, parser } = this;
    const { terminal } = state.runner;
    if (this.isTerminal)
      terminal.say(
        `${plural(state.catalog.tables.length, 'table')}. End SQL with a semicolon; .help lists the commands.`,
      );
    try {
      while (!state.isDone) {
        await drain();
        const line = await this.nextLine();
        if (line === undefined) break;
        this.remember(line);
        if (parser.isEmpty && /^\s*\./.test(line)) await this.attempt((signal) => runDotCommand(state, line, signal));
        else for (const input of parser.feedLine(line)) await this.execute(input);
      }
      if (state.isDone) return;
      if (this.isTerminal) terminal.say();
      else for (const input of parser.end()) await this.execute(input);
    } finally {
      this.lines.close();
      process.stdin.destroy();
    }
  }

  private async nextLine(): Promise<string | undefined> {
    if (this.waiting.length === 0 && !this.isClosed) {
      this.showPrompt();
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      // The prompt is cleared, or readline would repeat it for what is typed while the line runs.
      this.lines.setPrompt('');
    }
    return this.waiting.shift();
  }

  private showPrompt(): void {
    if (!this.isTerminal) return;
    this.lines.setPrompt(PROMPTS[this.parser.state] ?? '...> ');
    this.lines.prompt(true);
  }

  private execute(input: ShellInput): Promise<void> {
    const { runner, destination } = this.state;
    return this.attempt(async (signal) => {
      if (input.kind === 'command')
        throw new DumpError(`unknown command ${input.raw}`, { hint: '.help lists the commands.' });
      await runner.run(input.text, runner.printer(destination), signal);
    });
  }

  /** Runs the work, and prints its error instead of ending the prompt. */
  private async attempt(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const { terminal } = this.state.runner;
    this.running = new AbortController();
    const { signal } = this.running;
    try {
      await this.startProgress();
      await work(signal);
    } catch (error) {
      if (errorCode(error) === 'EPIPE') throw error;
      // A person has seen the error, but a script has only the exit code.
      if (!this.isTerminal) this.state.runner.isIncomplete = true;
      if (signal.aborted) terminal.say('Interrupted');
      else terminal.error(error);
    } finally {
      terminal.stopProgress();
      this.running = undefined;
    }
  }

  /** Ctrl-C stops what runs, and drops all that has been typed. */
  private interrupt(): void {
    this.parser.reset();
    this.waiting.length = 0;
    this.lines.write(null, { ctrl: true, name: 'e' });
    this.lines.write(null, { ctrl: true, name: 'u' });
    this.state.runner.terminal.say('^C');
    if (this.running) this.running.abort();
    else this.showPrompt();
  }

  private remember(line: string): void {
    try {
      if (this.keepsHistory && line.trim() !== '') addToHistory(line);
    } catch (error) {
      this.keepsHistory = false;
      this.state.runner.terminal.warn(errorMessage(error));
    }
  }

  private complete(line: string): [string[], string] {
    const { tables } = this.state.catalog;
    const isCommand = /^\.\w*$/.test(line);
    const word = isCommand ? line : /\w*$/.exec(line)![0];
    const names = isCommand
      ? Object.keys(dotCommands)
      : tables.flatMap((table) => [typedName(table), table.name, ...table.columns.map(({ name }) => name)]);
    const found = word === '' ? [] : names.filter((name) => name.startsWith(word) && name === printable(name));
    return [[...new Set(found)], word];
  }
}
