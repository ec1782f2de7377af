import type { Dialect } from '../../dialects/dialect.js';
import type { KeySwitch } from '../../dialects/ordering.js';
import { Handover } from '../../scan/handover.js';
import { encodeText } from '../../sql/encoding.js';
import type { Session } from '../../sql/session.js';
import type { Block } from './block.js';
import { isUserVariable } from './framing.js';

const NOTHING = Buffer.alloc(0);

/**
 * The part of a session that is made again at a seam. Transactions and variables are not: they move inside their
 * block, or are barriers.
 */
function portable(session: Session): Session {
  const settings = new Map([...session.settings].filter(([key]) => !isUserVariable(key)));
  return { ...session, settings, inTransaction: false };
}

/** Says what must be written between two blocks, so that the second runs as it did in the dump. */
export class Seams {
  private previous: Block | undefined;

  constructor(
    private readonly dialect: Dialect,
    private readonly keySwitch: KeySwitch | undefined,
    private readonly unchecked: ReadonlySet<Block>,
    /** Takes out of a session what the chosen tables must not have. */
    private readonly restrict: (session: Session) => Session,
  ) {}

  before(block: Block): Buffer {
    const seam = this.seam(block.start, block.before, this.unchecked.has(block));
    this.previous = block;
    return seam;
  }

  /** Leaves the session as the dump's own last block left it. */
  atEnd(last: Block | undefined): Buffer {
    return last ? this.seam(last.end, last.after, false) : NOTHING;
  }

  private seam(offset: number, given: Session, isUnchecked: boolean): Buffer {
    const { previous, dialect, keySwitch } = this;
    const wasUnchecked = previous !== undefined && this.unchecked.has(previous);
    const isAdjacent = (previous?.end ?? 0) === offset;
    if (isAdjacent && wasUnchecked === isUnchecked) return NOTHING;

    const session = this.restrict(given);
    const from = this.restrict(previous?.after ?? given);
    const handover = new Handover(dialect, 'script');
    handover.follow(portable(from));
    const lines = previous?.closer ? [previous.closer] : [];
    if (keySwitch && wasUnchecked !== isUnchecked) {
      const line = isUnchecked ? keySwitch.off : keySwitch.restore(session);
      lines.push(...handover.enter({ ...portable(session), delimiter: ';' }), ...(line ? [line] : []));
    }
    lines.push(...handover.enter(portable(session)));
    if (previous && !previous.endsLine) lines.unshift('');
    return encodeText(lines.map((line) => `${line}\n`).join(''), session.encoding);
  }
}
