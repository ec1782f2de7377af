import { type CleanUpOptions, readCleanedUp } from '../../scan/clean-up.js';
import type { ReadOptions } from '../../scan/dump.js';
import { type ChoiceOptions, choosesAll } from '../../selection/choice.js';
import { SizeLayout } from './by-size.js';
import { TableLayout } from './by-table.js';
import type { LayoutContext, SplitLayout } from './layout.js';

type DistributeOptions = ReadOptions & ChoiceOptions & CleanUpOptions & { maxSize?: number };

/** `transactions` is whether the dump has some of its own. */
type Distributed = ReturnType<SplitLayout['finish']> & { transactions: boolean };

/** Spreads a dump, or the chosen part of it, over staged files. */
export function distribute(context: LayoutContext, options: DistributeOptions): Promise<Distributed> {
  return choosesAll(options) ? distributeAll(context, options, options.maxSize) : distributeChosen(context, options);
}

/** Spreads all of a dump over files. */
async function distributeAll(
  context: LayoutContext,
  cleanUp: CleanUpOptions,
  maxSize: number | undefined,
): Promise<Distributed> {
  const layout = maxSize === undefined ? new TableLayout(context) : new SizeLayout(context, maxSize);
  let transactions = false;
  await readCleanedUp(context.dump, { ...cleanUp, wholeRows: maxSize !== undefined }, (piece) => {
    if (piece.statement.type === 'BEGIN') transactions = true;
    layout.take(piece);
  });
  return { ...layout.finish(), transactions };
}

/** Spreads the script that `extract` would write. */
async function distributeChosen(context: LayoutContext, options: DistributeOptions): Promise<Distributed> {
  const { dump } = context;
  const [{ withChosenScript }, { preludesOf }] = await Promise.all([
    import('../../selection/script.js'),
    import('../../selection/preludes.js'),
  ]);
  return withChosenScript(dump, options, (script, selector) => {
    const preludeOf = options.tables?.length ? preludesOf(selector) : undefined;
    return dump.useDerived(script, (chosen) =>
      distributeAll({ ...context, dump: chosen, preludeOf }, {}, options.maxSize),
    );
  });
}
