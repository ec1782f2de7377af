import type { Dialect } from '../../dialects/dialect.js';
import type { PlainScript } from '../../output/script-writer.js';
import { ScriptWriter } from '../../output/script-writer.js';
import type { Session } from '../../sql/session.js';
import type { MovableBlock } from './block.js';
import { isUserVariable } from './framing.js';

/**
 * The part of a session that is made again between two blocks. Transactions and variables are not: they move inside their
 * block, or are barriers.
 */
function portable(session: Session): Session {
  const settings = new Map([...session.settings].filter(([key]) => !isUserVariable(key)));
  return { ...session, settings, inTransaction: false };
}

/** Writes what must stand between two blocks, so that the second runs as it did in the dump. */
export class BlockJoiner {
  private readonly writer: ScriptWriter;
  private previous: MovableBlock | undefined;

  constructor(
    private readonly script: PlainScript,
    private readonly dialect: Dialect,
    private readonly unchecked: ReadonlySet<MovableBlock>,
    /** Takes out of a session what the chosen tables must not have. */
    private readonly restrict: (session: Session) => Session,
  ) {
    this.writer = new ScriptWriter(script, dialect, 'script');
  }

  before(block: MovableBlock): void {
    this.join(block.start, block.before, this.unchecked.has(block));
    this.previous = block;
  }

  /** Leaves the session as the dump's own last block left it. */
  atEnd(last: MovableBlock | undefined): void {
    if (last) this.join(last.end, last.after, false);
  }

  private join(offset: number, given: Session, isUnchecked: boolean): void {
    const { previous, writer } = this;
    const { keySwitch } = this.dialect.loading;
    const wasUnchecked = previous !== undefined && this.unchecked.has(previous);
    const isAdjacent = (previous?.end ?? 0) === offset;
    if (isAdjacent && wasUnchecked === isUnchecked) return;
    const session = this.restrict(given);
    this.script.endLine();
    writer.follow(portable(this.restrict(previous?.after ?? given)));
    writer.closer = previous?.closer;
    if (keySwitch && wasUnchecked !== isUnchecked) {
      writer.enter(
        { ...portable(session), delimiter: ';' },
        { preamble: isUnchecked ? keySwitch.off : keySwitch.restore(session) },
      );
    }
    writer.enter(portable(session));
  }
}
