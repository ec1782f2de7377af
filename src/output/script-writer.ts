// This module writes scripts that are made of a dump's statements in another order, or of only some of them.

import type { Dialect } from '../dialects/dialect.js';
import type { ReplayScope } from '../scan/session-replay.js';
import { SessionReplay } from '../scan/session-replay.js';
import type { Statement } from '../scan/statement.js';
import { BYTE_ORDER_MARK, encodeText } from '../sql/encoding.js';
import type { Session } from '../sql/session.js';
import type { Sink } from './sink.js';

const NEWLINE = 0x0a;

/** Where a script goes: the dump's own bytes, and lines of ours between them. */
export interface ScriptSink {
  add(lines: readonly string[], encoding?: string): void;
}

/** A script in an ordinary file, where a line of ours must not start in the middle of one of the dump's. */
export class PlainScript implements ScriptSink {
  private endsLine = true;

  constructor(private readonly sink: Sink) {}

  write(bytes: Uint8Array): void {
    if (bytes.length === 0) return;
    this.sink.write(bytes);
    this.endsLine = bytes[bytes.length - 1] === NEWLINE || BYTE_ORDER_MARK.equals(bytes);
  }

  endLine(): void {
    if (!this.endsLine) this.write(Buffer.of(NEWLINE));
  }

  add(lines: readonly string[], encoding?: string): void {
    if (lines.length === 0) return;
    this.endLine();
    this.write(encodeText(`${lines.join('\n')}\n`, encoding));
  }
}

/**
 * Returns what must follow a statement before one from elsewhere can: the end of its batch, or a terminator that it
 * lacks.
 */
export function closerOf(
  statement: Statement,
  dialect: Dialect,
  lacksTerminator = statement.lacksTerminator,
): string | undefined {
  return dialect.batchEnd ?? (lacksTerminator ? statement.session.delimiter : undefined);
}

/** Writes what keeps statements from different places running as they did: batch ends, delimiters and settings. */
export class ScriptWriter {
  /** The `closerOf` the last statement, until it has been written. */
  closer: string | undefined;
  private readonly replay: SessionReplay | undefined;

  /** Without a `scope` no setting is replayed, which suits a script that keeps all of the dump's own. */
  constructor(
    private readonly sink: ScriptSink,
    dialect: Dialect,
    scope: ReplayScope | undefined,
  ) {
    this.replay = scope && new SessionReplay(dialect, scope);
  }

  /**
   * Makes ready for a statement that ran under `session`. `preamble` is a line to write before it, and `isAdjacent`
   * says that it came right after the last statement in the dump too.
   */
  enter(session: Session, { preamble, isAdjacent = false }: { preamble?: string; isAdjacent?: boolean } = {}): void {
    const lines = [...(this.replay?.enter(session) ?? []), ...(preamble ? [preamble] : [])];
    if (!isAdjacent || lines.length > 0) this.add(lines, session.encoding);
  }

  /** Notes the session that a statement has left. */
  follow(session: Session): void {
    this.replay?.follow(session);
  }

  /** Closes the last statement, and takes back all that a file must not end with. */
  leave(): void {
    this.add(this.replay?.leave() ?? []);
  }

  private add(lines: readonly string[], encoding?: string): void {
    this.sink.add(this.closer ? [this.closer, ...lines] : lines, encoding);
    this.closer = undefined;
  }
}
