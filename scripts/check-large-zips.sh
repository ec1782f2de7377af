#!/usr/bin/env bash
# Writes the zips that need Zip64, and has unzip test them. It takes minutes and 5 GB, so it is not a part of .ci/run.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

tables=65600
seq -f 'CREATE TABLE t%.0f (id int);' $tables | node dist/cli.js split - -d mysql -o "$work/many.zip" >/dev/null
unzip -tq "$work/many.zip"
[ "$(unzip -Z1 "$work/many.zip" | wc -l)" -gt $tables ]

row="INSERT INTO t VALUES ('$(printf '%0975d' 0)');"
head -n 4400000 <(yes "$row") | node dist/cli.js split - -d mysql -o "$work/large.zip" >/dev/null
unzip -tq "$work/large.zip"
[ "$(unzip -l "$work/large.zip" t.sql | awk 'END { print $1 }')" -gt $((2 ** 32)) ]
