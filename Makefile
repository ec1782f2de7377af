PREFIX ?= /usr/local
CORPUS ?= ../shared/corpus

.DEFAULT_GOAL := help
.PHONY: help build test check demo verify-realworld bench profile profile-large profile-mega clean

help: ## List the targets
	@grep -E '^[a-z-]+:.*##' Makefile | sed -E 's/:.*## /\t/' | awk -F'\t' '{ printf "  %-18s %s\n", $$1, $$2 }'

node_modules/.package-lock.json: package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

build: node_modules/.package-lock.json ## Install the dependencies and build dist/
	npm run --silent build -- --types

test: node_modules/.package-lock.json ## Build and run the tests
	npm test

check: node_modules/.package-lock.json ## Run the linter and the type checker
	npm run --silent lint
	npm run --silent typecheck

demo: build ## Split a small example dump into ./output
	node dist/cli.js analyze examples/shop.sql
	node dist/cli.js split examples/shop.sql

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
