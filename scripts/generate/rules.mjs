// What holds for every command, for both the man page and the reference. `Backticks` mark literal text.

export const rules = {
  Input: [
    'A dump is a file, a pipe, or `-` for standard input. It may be plain, gzip, zstd, bzip2, xz, or a zip with one SQL file, and is known by its content.',
    'The dialect is detected unless `--dialect` names it: `mysql` (or `mariadb`), `postgres` (`postgresql`, `pg`), `sqlite` (`sqlite3`), `mssql` (`sqlserver`, `tsql`) or `oracle` (`plsql`), in any case.',
    '`--tables` and `--exclude` take names or globs, comma-separated or in several flags. `users` also matches `public.users`, and a table brings its partitions. A pattern in `--tables` that matches nothing is an error.',
    "A command with `FILE...` takes several files and quoted globs. It goes on past a bad file unless `--fail-fast` is given, and names each output after its file's stem.",
    'A value follows its flag as `--flag value` or `--flag=value`. Write the second way if the value is itself the name of a flag. After `--`, nothing is read as a flag.',
  ],
  Output: [
    'A command that writes one stream writes it to standard output, with its messages on standard error, unless `--output` names a file. A name that ends in `.gz`, `.zst`, `.bz2` or `.xz` is compressed, and one that ends in `.zip` or `.tar` is an archive of one file. `/dev/stdout` is the same as `-`.',
    '`--json` prints one JSON document, alone on standard output. Its JSON Schema is in the `schemas` folder of the package. Later versions may add fields.',
    'Warnings, errors and `--progress` go to standard error. Colour is used only on a terminal. If the reader of a report goes away, the work is still done, and the exit code is its own.',
  ],
};

export const exitCodes = [
  ['0', 'All the work was done, and every check passed'],
  ['1', 'Bad input, a failed check or a failed write'],
  ['2', 'Wrong usage'],
  ['130', 'Interrupted'],
  ['141', 'The reader of the data went away before its end, as `head` does. Nothing is printed'],
];

export const environment = [
  ['NO_COLOR', 'Turns colour off'],
  ['SQL_SPLITTER_DEBUG', 'Adds a stack trace to an error'],
  ['TMPDIR', 'Where temporary files go'],
  ['XDG_CACHE_HOME', 'Where `query --cache` keeps loaded dumps'],
  ['XDG_STATE_HOME', 'Where the `query` prompt keeps its history'],
];
