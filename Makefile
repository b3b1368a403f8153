SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := help
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory

SANDBOX := e2e/sandbox/sandbox
# Both are looked up when a recipe runs, which is after "setup" has installed what they find.
WITH_TOOLS = export JAVA_HOME="$$(tools/find-jdk)" PATH="$$($(SANDBOX) path):$$PATH";
MVN = $(WITH_TOOLS) mvn -B -ntp
SCRIPTS = $(shell grep -rlIE '^\#!.*\b(ba)?sh$$' .ci tools deploy e2e/{sandbox,engines,clients,monitoring,s3,linearizability,demo,install} */src/*/sh)

# Where the end-to-end tests run: sandbox, k3s, or kubeconfig (with E2E_KUBECONFIG). See docs/contributing.md.
E2E_CLUSTER ?= $(if $(E2E_KUBECONFIG),kubeconfig,auto)
# ENGINE is the server that the demo and the tests run, such as valkey:9.1. See docs/engines.md.
export E2E_CLUSTER E2E_KUBECONFIG ENGINE REGISTRY PUSH_OPTIONS
E2E = $(MVN) -pl e2e -am verify -DskipUnitTests -Dquarkus.build.skip

.PHONY: help setup sandbox-tools build programs dist images up down demo test test-cluster test-engines test-rdma test-valkey
.PHONY: e2e lint format generate chaos soak bench bench-fleet bench-rdma clean

help: ## List the targets
	@grep -hE '^[a-z-]+:.*## ' Makefile | sed -E 's/^([a-z-]+):.*## /\1\t/' | expand -t 14

demo: up ## Start a cluster and a group, load data, scale out and compare; leaves it all running
	@e2e/demo

# What the tests install is fetched beside the build. Two modules are tested at a time, since their tests mostly wait.
test: setup ## Lint, then run every test that needs no Kubernetes
	@tools/fetch-test-tools & fetching=$$!; status=0; $(MAKE) build || status=$$?; wait $$fetching && exit $$status
	@$(MAKE) -o build lint programs
	$(MVN) -T 2 verify -Dquarkus.build.skip -DexcludedGroups=cluster

test-cluster: ## Run the tests on Kubernetes
	@$(SANDBOX) check-machine --if-needed
	@tools/setup --with-browser
	@$(SANDBOX) install --if-needed
	@$(MAKE) dist
	@tools/last-release dist >/dev/null || (($$? == 3))
	$(E2E) -Dgroups=cluster $(OPTIONS)

test-engines: sandbox-tools dist ## Run the sidecar, proxy, backup and core cluster tests on every engine, or on ENGINES
	@$(WITH_TOOLS) e2e/engines/test $(ENGINES)

RDMA_RUNS := RdmaPodsRun,RdmaChecksRun
test-rdma: sandbox-tools dist ## Run groups on a Kubernetes node that has a Soft-RoCE card
	E2E_CLUSTER=sandbox SANDBOX_WORKERS=2 SANDBOX_PATIENCE=3 $(MAKE) e2e ONLY='$(or $(ONLY),$(RDMA_RUNS))'

up: sandbox-tools dist ## Start the sandbox cluster with this build installed
	@$(SANDBOX) up
	@e2e/install

down: ## Remove the sandbox cluster
	@$(SANDBOX) down
	@SANDBOX_DIR=target/sandbox $(SANDBOX) down

dist: images ## Put the programs, the chart and the image archives in dist/
	@$(SANDBOX) install --only-helm
	@$(WITH_TOOLS) helm package helm/rcp-operator --destination dist

images: programs ## Make the image archives; with REGISTRY=host/path, push them too
	@deploy/images/build

programs: build
	@$(WITH_TOOLS) deploy/images/package

build: setup ## Compile and package, without tests
	@echo "==> Building (the first time, this downloads the dependencies)"
	@$(MVN) -q -T 2 -pl '!e2e' package -Dmaven.test.skip

lint: build ## Check formatting, style, scripts, the chart, the generated files, and compatibility with the last release
	@$(SANDBOX) install --only-helm
	$(MVN) -q spotless:check checkstyle:check
	clang-format --dry-run --Werror */src/*/c/*
	shellcheck -x $(SCRIPTS) deploy/images/programs/*
	$(WITH_TOOLS) helm lint --strict helm/rcp-operator
	$(WITH_TOOLS) tools/generate --check
	$(WITH_TOOLS) tools/last-release check

format: setup ## Format Java and C
	$(MVN) -q spotless:apply
	clang-format -i */src/*/c/*

generate: build ## Write the CRD and the plain manifests anew
	@$(SANDBOX) install --only-helm
	$(WITH_TOOLS) tools/generate

test-valkey: ## The same as test-engines, on Valkey 9 alone
	@$(MAKE) test-engines ENGINES=valkey:9.1

e2e: ## Run the end-to-end tests, or those in ONLY, on what is in dist/
	@tools/setup --with-browser
	$(E2E) -Dit.test='$(or $(ONLY),*IT)' $(OPTIONS)

chaos: sandbox-tools dist ## Run every fault on the sandbox, ROUNDS times (default 3), and print a table
	@tools/setup --with-browser
	$(E2E) -Dit.test=ChaosRun,ShardFaultsRun,ShardFeaturesRun,ModulesRun,RdmaFaultsRun -Drounds=$(or $(ROUNDS),3) $(OPTIONS)

SOAK := -Dminutes=$(or $(MINUTES),60) -Dseed=$(or $(SEED),1) -Dround=$(or $(ROUND),1) -Dgroup=$(or $(GROUP),plain)
soak: sandbox-tools dist ## Run random faults under load for MINUTES, from SEED, on a GROUP: plain, rdb, aof or shards
	$(E2E) -Dit.test=SoakRun $(SOAK) -Dfaults='$(or $(FAULTS),.*)' -Drelease=$(if $(LAST_RELEASE),true,false) $(OPTIONS)

bench: sandbox-tools dist ## Run every benchmark beside its peers; ONLY=Sync picks one
	$(E2E) -Dit.test='$(or $(ONLY),*)Bench' $(OPTIONS)

bench-fleet: sandbox-tools build ## Run one operator with 1,000 simulated members
	$(MVN) -pl simulation -am test -Dquarkus.build.skip -Dtest=FleetBench -Dsurefire.failIfNoSpecifiedTests=false $(OPTIONS)

bench-rdma: dist ## Time a table's copy over this machine's own RDMA card, beside ib_read_bw; give ADDRESS=its IPv4 address
	$(E2E) -Dit.test=RdmaBench -Drcp.rdma.address=$(or $(ADDRESS),$(error Give ADDRESS=the card's IPv4 address))

clean: down ## Remove what the build made
	rm -rf dist target */target

setup:
	@tools/setup

sandbox-tools:
	@$(SANDBOX) check-machine
	@tools/setup
	@$(SANDBOX) install
