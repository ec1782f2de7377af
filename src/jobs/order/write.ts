import type { DumpBytes } from '../../output/dump-bytes.js';
import type { Output } from '../../output/output.js';
import { PlainScript } from '../../output/script-writer.js';
import type { Dump } from '../../scan/dump.js';
import type { Edits } from '../../selection/edits.js';
import type { Selector } from '../../selection/selector.js';
import type { Session } from '../../sql/session.js';
import { type JobOptions, Pace } from '../../support/pace.js';
import type { MovableBlock } from './block.js';
import { BlockJoiner } from './block-joiner.js';
import type { BlockMap } from './block-map.js';

export interface WriteContext {
  dump: Dump;
  map: BlockMap;
  unchecked: ReadonlySet<MovableBlock>;
  bytes: DumpBytes;
  /** The selector and its edits are set only if some tables are left out. */
  selector: Selector | undefined;
  edits: Edits | undefined;
}

/**
 * Yields a block's bytes, with its edits made. A statement's comments may lie in the block before it, but never its
 * end.
 */
function* chunksOf({ start, end }: MovableBlock, { bytes, edits }: WriteContext): Generator<Buffer> {
  let at = start;
  for (const edit of edits?.within(start, end) ?? []) {
    yield* bytes.chunks(bytes.origin + at, bytes.origin + Math.max(edit.start, at));
    yield (edit.end <= end && edit.replacement) || Buffer.from(edit.start > start ? '\n' : '');
    at = Math.min(edit.end, end);
  }
  yield* bytes.chunks(bytes.origin + at, bytes.origin + end);
}

/** Writes the blocks in their new order, each under the session that it had in the dump. */
export async function writeBlocks(
  blocks: readonly MovableBlock[],
  context: WriteContext,
  output: Output,
  options: JobOptions,
): Promise<void> {
  const { dump, map, unchecked, bytes, selector } = context;
  const restrict = (session: Session): Session => selector?.restrict(session) ?? session;
  const script = new PlainScript(output);
  const joiner = new BlockJoiner(script, dump.dialect, unchecked, restrict);
  const pace = new Pace(options);
  // A byte-order mark is a block of its own, and must stay first.
  const first = blocks.find(({ end }) => end > 3);
  for (const block of blocks) {
    joiner.before(block);
    if (block === first) script.write(Buffer.from(context.edits?.opening ?? ''));
    for (const chunk of chunksOf(block, context)) {
      script.write(chunk);
      if (pace.isDue)
        await pace.turn({ bytesRead: output.bytesWritten, totalBytes: dump.bytesScanned, table: block.subject?.name });
    }
  }
  joiner.atEnd(map.blocks.at(-1));
  bytes.verify();
}
