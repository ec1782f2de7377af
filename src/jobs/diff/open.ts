import type { Input } from '../../input/open.js';
import { Dump, type ReadOptions } from '../../scan/dump.js';
import { DumpError } from '../../support/errors.js';

/** Opens both dumps. A file whose dialect is only a guess is read in the dialect of the other. */
export async function useBothDumps<T>(
  options: Omit<ReadOptions, 'input'> & { oldInput: Input; newInput: Input },
  work: (old: Dump, current: Dump) => Promise<T>,
): Promise<T> {
  const open = { rereadable: true };
  return Dump.use({ ...options, input: options.oldInput }, open, (old) =>
    Dump.use({ ...options, input: options.newInput }, open, async (current) => {
      const [sure, unsure] = current.confidence === 'low' ? [old, current] : [current, old];
      if (sure.dialect === unsure.dialect || unsure.confidence !== 'low' || unsure.path === undefined)
        return work(old, current);
      const again = { ...options, input: unsure.path, dialect: sure.dialect.name };
      return Dump.use(again, open, (dump) => (unsure === old ? work(dump, current) : work(old, dump)));
    }),
  );
}

export function requireOneDialect(old: Dump, current: Dump): void {
  if (old.dialect === current.dialect) return;
  throw new DumpError(
    `a patch needs one dialect, but ${old.name} is ${old.dialect.title} and ${current.name} is ${current.dialect.title}`,
    {
      hint: 'Convert one of them first, or name the dialect of both with --dialect.',
    },
  );
}
