PREFIX ?= /usr/local
CORPUS ?= ../shared/corpus

ROOT = $(DESTDIR)$(PREFIX)
MAN_PAGES = $(ROOT)/share/man/man1
BASH_COMPLETIONS = $(ROOT)/share/bash-completion/completions
ZSH_COMPLETIONS = $(ROOT)/share/zsh/site-functions
FISH_COMPLETIONS = $(ROOT)/share/fish/vendor_completions.d

.DEFAULT_GOAL := help
.PHONY: help build test check generate check-install check-large-zips install uninstall demo servers verify-realworld
.PHONY: bench profile profile-large profile-mega clean

help: ## List the targets
	@grep -E '^[a-z-]+:.*##' Makefile | sed -E 's/:.*## /\t/' | awk -F'\t' '{ printf "  %-18s %s\n", $$1, $$2 }'

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

build: node_modules/.package-lock.json ## Install the dependencies and build dist/
	npm run --silent build -- --types

test: node_modules/.package-lock.json ## Build and run the tests
	npm test

check: node_modules/.package-lock.json ## Run the linter and the type checker, and look for stale generated files
	npm run --silent lint
	npm run --silent typecheck
	npm run --silent generate -- --check

generate: node_modules/.package-lock.json ## Write the man pages, completions, JSON Schemas and flag reference
	npm run --silent generate

check-install: node_modules/.package-lock.json ## Install with npm, pnpm, Yarn and make, in a temporary folder (needs make servers)
	node scripts/check-install.mjs

check-large-zips: build ## Write zips past 4 GB and 65,535 files, and test them with unzip
	bash scripts/check-large-zips.sh

install: build ## Install the command, man pages and completions (PREFIX=/usr/local, DESTDIR=)
	tarball=$$(npm pack --silent --ignore-scripts --pack-destination build) && \
	  npm install --global --prefix '$(ROOT)' --ignore-scripts --no-audit --no-fund "./build/$$tarball"
	install -d '$(MAN_PAGES)' '$(BASH_COMPLETIONS)' '$(ZSH_COMPLETIONS)' '$(FISH_COMPLETIONS)'
	install -m 644 man/*.1 '$(MAN_PAGES)'
	install -m 644 completions/sql-splitter.bash '$(BASH_COMPLETIONS)/sql-splitter'
	install -m 644 completions/_sql-splitter '$(ZSH_COMPLETIONS)'
	install -m 644 completions/sql-splitter.fish '$(FISH_COMPLETIONS)'

uninstall: ## Remove what install added (PREFIX=/usr/local, DESTDIR=)
	npm uninstall --global --prefix '$(ROOT)' --no-audit --no-fund sql-splitter
	rm -f '$(MAN_PAGES)/sql-splitter.1' '$(MAN_PAGES)'/sql-splitter-*.1 '$(BASH_COMPLETIONS)/sql-splitter' \
	  '$(ZSH_COMPLETIONS)/_sql-splitter' '$(FISH_COMPLETIONS)/sql-splitter.fish'

demo: build ## Split a small example dump into ./output
	node dist/cli.js analyze examples/shop.sql
	node dist/cli.js split examples/shop.sql

servers: ## Install MySQL 8.4, PostgreSQL 18, PowerShell and Node.js 20 and 24 with micromamba, for the checks (SERVER_PROGRAMS=folder)
	node scripts/realworld/install-servers.mjs

verify-realworld: build ## Check every command on real dumps and real databases (CORPUS=folder)
	CORPUS='$(CORPUS)' node scripts/realworld/run.mjs

bench: build ## Time the commands against a bare copy (ONLY=split, MB=1000, RUNS=5, FILE=dump.sql)
	node scripts/bench/run.mjs $(ONLY)

profile: build ## Peak memory by command, at 10 and 100 MB
	node scripts/bench/profile.mjs 10 100

profile-large: build ## Peak memory by command, at 100 MB and 1 GB
	node scripts/bench/profile.mjs 100 1000

profile-mega: build ## Peak memory by command, at 1 and 10 GB
	node scripts/bench/profile.mjs 1000 10000

clean: ## Remove what the build wrote
	rm -rf build dist
