# bash completion for sql-splitter

_sql_splitter() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} command=${COMP_WORDS[1]}
  local offer=nothing words='' flags='' IFS=$' \t\n'
  # bash cuts --flag=value into three words.
  if [[ $current == = ]]; then
    current=''
  elif [[ $previous == = ]]; then
    previous=${COMP_WORDS[COMP_CWORD-2]}
  fi
  ((COMP_CWORD == 1)) && command=help flags='--help --version'

  case $command in
    help) words='extract split merge analyze validate export convert query diff sample shard redact order graph statements completions' ;;
    extract)
      case $previous in
        -o|--output) offer=files ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        --exclude-data) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --tables --exclude --schema-only --data-only --exclude-data --strip-definer --salvage --dialect --encoding --progress --dry-run --json --help' ;;
      esac ;;
    split|sp)
      case $previous in
        -o|--output) offer=folders ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        --exclude-data) offer=nothing ;;
        --compress) words='none gzip zstd bzip2 xz' ;;
        --max-size) offer=nothing ;;
        --io-strategy) words='auto ssd hdd cheap' ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --tables --exclude --schema-only --data-only --exclude-data --compress --max-size --strip-definer --salvage --io-strategy --verbose --dialect --encoding --progress --dry-run --json --fail-fast --help' ;;
      esac ;;
    merge|mg)
      case $previous in
        -o|--output) offer=files ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --tables --exclude --transaction --no-header --dialect --encoding --progress --dry-run --json --help' ;;
      esac ;;
    analyze|an)
      case $previous in
        --sort) words='inserts rows bytes name' ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--sort --tables --exclude --dialect --encoding --progress --json --fail-fast --help' ;;
      esac ;;
    validate|val)
      case $previous in
        --max-rows-per-table) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--strict --check-fk --no-fk-checks --max-rows-per-table --no-limit --tables --exclude --dialect --encoding --progress --json --fail-fast --help' ;;
      esac ;;
    export)
      case $previous in
        -o|--output) offer=folders ;;
        --format) words='csv tsv jsonl parquet' ;;
        --delimiter) offer=nothing ;;
        --null-marker) offer=nothing ;;
        --shard-rows) offer=nothing ;;
        --workers) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --force --format --tsv --delimiter --null-marker --no-header --spreadsheet --binary-as-text --shard-rows --no-postgres-ddl --workers --tables --exclude --schema-only --data-only --dialect --encoding --progress --dry-run --json --version --help' ;;
      esac ;;
    convert|cv)
      case $previous in
        --to) words='mysql postgres sqlite mssql' ;;
        --from) words='mysql postgres sqlite mssql oracle' ;;
        -o|--output) offer=files ;;
        --type-map) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--to --from --output --strict --type-map --no-copy --tables --exclude --schema-only --data-only --dialect --encoding --progress --dry-run --json --fail-fast --help' ;;
      esac ;;
    query|qy)
      case $previous in
        -f|--format) words='table json jsonl csv tsv ndjson' ;;
        -o|--output) offer=files ;;
        --memory-limit) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--format --json --output --interactive --disk --memory-limit --cache --list-cache --clear-cache --timing --tables --exclude --dialect --encoding --progress --dry-run --help' ;;
      esac ;;
    diff|df)
      case $previous in
        -f|--format) words='text json sql' ;;
        -o|--output) offer=files ;;
        --primary-key) offer=nothing ;;
        --ignore-columns) offer=nothing ;;
        --max-pk-entries) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--format --output --schema-only --data-only --primary-key --ignore-columns --ignore-order --allow-no-pk --max-pk-entries --verbose --exit-code --tables --exclude --dialect --encoding --progress --json --help' ;;
      esac ;;
    sample|sa)
      case $previous in
        -o|--output) offer=files ;;
        --percent) offer=nothing ;;
        --rows) offer=nothing ;;
        --root-tables) offer=nothing ;;
        --include-global) words='none lookups all' ;;
        --seed) offer=nothing ;;
        --max-total-rows) offer=nothing ;;
        -c|--config) offer=files ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --percent --rows --preserve-relations --root-tables --include-global --seed --strict-fk --max-total-rows --no-limit --no-schema --config --tables --exclude --dialect --encoding --progress --dry-run --json --help' ;;
      esac ;;
    shard|sh)
      case $previous in
        -o|--output) offer=files ;;
        --tenant-column) offer=nothing ;;
        --tenant-value) offer=nothing ;;
        --tenant-values) offer=nothing ;;
        --root-tables) offer=nothing ;;
        --include-global) words='none lookups all' ;;
        --max-selected-rows) offer=nothing ;;
        -c|--config) offer=files ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --tenant-column --tenant-value --tenant-values --root-tables --include-global --strict-fk --max-selected-rows --no-limit --no-schema --config --tables --exclude --dialect --encoding --progress --dry-run --json --help' ;;
      esac ;;
    redact|rd)
      case $previous in
        -o|--output) offer=files ;;
        --null) offer=nothing ;;
        --hash) offer=nothing ;;
        --fake) offer=nothing ;;
        --shuffle) offer=nothing ;;
        --mask) offer=nothing ;;
        --constant) offer=nothing ;;
        -c|--config) offer=files ;;
        --seed) offer=nothing ;;
        --locale) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|-x|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --null --hash --fake --shuffle --mask --constant --config --seed --locale --strict --generate-config --validate --tables --exclude --dialect --encoding --progress --dry-run --json --help' ;;
      esac ;;
    order|ord)
      case $previous in
        -o|--output) offer=files ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --check --reverse --tables --exclude --dialect --encoding --progress --dry-run --json --help' ;;
      esac ;;
    graph|gr)
      case $previous in
        -o|--output) offer=files ;;
        -f|--format) words='html svg dot mermaid json png pdf' ;;
        --layout) words='lr tb' ;;
        --table) offer=nothing ;;
        --max-depth) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--output --format --render --layout --table --transitive --reverse --max-depth --cycles-only --tables --exclude --dialect --encoding --progress --dry-run --json --help' ;;
      esac ;;
    statements)
      case $previous in
        --format) words='text json jsonl' ;;
        -o|--output) offer=files ;;
        --indent) offer=nothing ;;
        --max-errors) offer=nothing ;;
        -t|--tables) offer=nothing ;;
        -e|--exclude) offer=nothing ;;
        -d|--dialect) words='mysql postgres sqlite mssql oracle cql' ;;
        --encoding) offer=nothing ;;
        *) offer=files flags='--format --output --no-position --no-print-statements --no-print-types --no-pretty --indent --check-syntax --max-errors --all-errors --error-context --error-statement --verbose-errors --tables --exclude --dialect --encoding --progress --json --help' ;;
      esac ;;
    completions)
      case $previous in
        *) words='bash zsh fish powershell' flags='--help' ;;
      esac ;;
  esac

  [[ $current == -* && -n $flags ]] && offer=nothing words=$flags
  COMPREPLY=($(compgen -W "$words" -- "$current"))
  # Paths are left to bash, which knows how to quote them.
  case $offer in
    folders) compopt +o default -o dirnames 2>/dev/null ;;
    nothing) compopt +o default 2>/dev/null ;;
  esac
  return 0
}

complete -o default -F _sql_splitter sql-splitter
