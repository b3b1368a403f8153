SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := help
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory

SANDBOX := e2e/sandbox/sandbox
# Both are looked up when a recipe runs, which is after "setup" has installed what they find.
WITH_TOOLS = export JAVA_HOME="$$(tools/find-jdk)" PATH="$$($(SANDBOX) path):$$PATH";
MVN = $(WITH_TOOLS) ./mvnw -B -ntp
SCRIPTS = $(shell grep -rlIE '^\#!.*\b(ba)?sh$$' .ci tools deploy e2e/{sandbox,engines,clients,monitoring,s3,linearizability,demo,install,run-operator,test-demo} */src/*/{sh,resources})

# Where the end-to-end tests run: sandbox, k3s, or kubeconfig (with E2E_KUBECONFIG). See docs/contributing.md.
E2E_CLUSTER ?= $(if $(E2E_KUBECONFIG),kubeconfig,auto)
# ENGINE is the server that the demo and the tests run, such as valkey:9.1. See docs/engines.md.
export E2E_CLUSTER E2E_KUBECONFIG ENGINE REGISTRY PUSH_OPTIONS
# How the images are built, and where the demo runs. See docs/install.md.
export BUILDER PLATFORMS BUILD_OPTIONS DEMO_CLUSTER DEMO_KUBECONFIG DEMO_CONTEXT DEMO_REDIS_IMAGE
E2E = $(MVN) -pl e2e -am verify -DskipUnitTests -Dquarkus.build.skip
# $(call BESIDE,COMMAND,TARGETS) makes the targets while the command downloads, and fails if either fails.
BESIDE = $(1) & fetching=$$!; status=0; $(MAKE) $(2) || status=$$?; wait $$fetching && exit $$status

.PHONY: help demo test test-cluster test-rdma up run down dist images lint format generate chaos soak bench clean
.PHONY: build programs charts release e2e setup test-setup sandbox-tools sandbox-dist

# "make bench SUITE=fleet" makes the target bench.fleet.
SUITE = default
suites = $(shell sed -nE 's/^$(1)\.([a-z0-9-]+):.*/\1/p' Makefile)

help:
	@grep -hE '^[a-z-]+:.*## ' Makefile | sed -E 's/^([a-z-]+):.*## /\1\t/' | expand -t 14
	@echo; echo "SUITE= picks another suite. docs/contributing.md describes them."
	@printf '%-14s%s\n' $(foreach target,test test-cluster bench,$(target) '$(filter-out default,$(call suites,$(target)))')

test.% test-cluster.% bench.%:
	$(error make $(basename $@) has no SUITE=$*. It has: $(call suites,$(basename $@)))

demo: ## Start a group on kind, the sandbox or DEMO_KUBECONFIG, load data, scale out and compare; leaves it running
	@e2e/demo --set-up

test: test.$(SUITE) ## Lint, then run every test that needs no Kubernetes

# What the tests install is fetched beside the build. Two modules are tested at a time, since their tests mostly wait.
test.default: test-setup
	@$(call BESIDE,tools/fetch-test-tools,build)
	@$(MAKE) -o build lint programs
	$(MVN) -T 2 verify -Dquarkus.build.skip -DexcludedGroups=cluster

# Run the sidecar, proxy, backup and core cluster tests on every engine, or on ENGINES.
test.engines: test-setup sandbox-dist
	@$(WITH_TOOLS) e2e/engines/test $(ENGINES)

# Build the Dockerfile with Buildah for amd64 and arm64, and run and push the images; needs root on Debian.
test.images:
	@deploy/images/test

test-cluster: test-cluster.$(SUITE) ## Run the tests on Kubernetes

test-cluster.default:
	@$(SANDBOX) check-machine --if-needed
	@tools/setup --with-browser
	@$(call BESIDE,$(SANDBOX) install --if-needed,programs)
	@$(MAKE) -o programs dist
	@$(WITH_TOOLS) tools/last-release dist >/dev/null || (($$? == 3))
	$(E2E) -Dgroups=cluster $(OPTIONS)

FEATURE_RUNS := TenancyRun,TokenRotationRun,SettingsRun,PrometheusRun,AdoptionRun,ConnectRun
# Run the tests of tenants' limits, token rotation, settings, Prometheus and moving in.
test-cluster.features: sandbox-dist
	E2E_CLUSTER=sandbox $(MAKE) e2e ONLY='$(FEATURE_RUNS)'

# Run groups on a sandbox that has only IPv6.
test-cluster.ipv6: sandbox-dist
	E2E_CLUSTER=sandbox SANDBOX_IP_FAMILY=ipv6 $(MAKE) e2e ONLY=Ipv6Run

# Run the demo as on a cluster that you name, with a sandbox in that cluster's place.
test-cluster.demo: sandbox-dist
	@e2e/test-demo

RDMA_RUNS := RdmaPodsRun,RdmaChecksRun
test-rdma: sandbox-dist ## Run groups on a Kubernetes node that has a Soft-RoCE card
	E2E_CLUSTER=sandbox SANDBOX_WORKERS=2 SANDBOX_PATIENCE=3 $(MAKE) e2e ONLY='$(or $(ONLY),$(RDMA_RUNS))'

up: sandbox-dist ## Start the sandbox cluster with this build installed
	@$(SANDBOX) up
	@e2e/install

run: ## Run the operator from source against the sandbox; DEBUG_PORT=5005 admits a debugger
	@if $(SANDBOX) is-up; then $(MAKE) build; else $(MAKE) up; fi
	@DEBUG_PORT='$(DEBUG_PORT)' e2e/run-operator

down: ## Remove the sandbox cluster, and the demo's kind cluster
	@e2e/demo --down
	@$(SANDBOX) down
	@SANDBOX_DIR=target/sandbox $(SANDBOX) down

dist: programs ## Put the programs, the charts and the image archives in dist/
	@deploy/images/build
	@$(MAKE) charts

charts:
	@$(SANDBOX) install --only-helm
	@$(WITH_TOOLS) helm package helm/rcp-operator helm/rcp-cluster --destination dist

# A container engine compiles from source by itself, so this machine then needs no JDK.
images: ## Make the image archives, for PLATFORMS; with REGISTRY=host/path, push them too
	@builder=$$(deploy/images/build --builder) && if [[ $$builder == host ]]; then $(MAKE) programs; fi
	@deploy/images/build

# Put all that a release publishes in dist/release; give REGISTRY=host/path and DOWNLOAD_URL.
release:
	@DOWNLOAD_URL='$(DOWNLOAD_URL)' tools/release all

programs: build
	@$(WITH_TOOLS) deploy/images/package

# Compile and package, without tests.
build: setup
	@echo "==> Building (the first time, this downloads the dependencies)"
	@$(MVN) -q -T 2 -pl '!e2e' package -Dmaven.test.skip

lint: test-setup build ## Check formatting, style, scripts, the charts and the generated files
	@$(SANDBOX) install --only-helm
	$(MVN) -q spotless:check checkstyle:check
	clang-format --dry-run --Werror */src/*/c/*
	shellcheck -x $(SCRIPTS) deploy/images/programs/* deploy/images/*.sh e2e/demo-clusters.sh
	$(WITH_TOOLS) helm lint --strict helm/rcp-operator helm/rcp-cluster
	$(WITH_TOOLS) tools/generate --check
	@tools/lint-workflows || (($$? == 3))

format: test-setup ## Format Java and C
	$(MVN) -q spotless:apply
	clang-format -i */src/*/c/*

generate: build ## Write the CRD and the plain manifests anew
	@$(SANDBOX) install --only-helm
	$(WITH_TOOLS) tools/generate

# Run the end-to-end tests, or those in ONLY, on what is in dist/.
e2e:
	@tools/setup --with-browser
	$(E2E) -Dit.test='$(or $(ONLY),*IT)' $(OPTIONS)

chaos: sandbox-dist ## Run the simulation from a fresh SEED, then every fault on the sandbox, ROUNDS times (default 3)
	seed=$(or $(SEED),$$(date +%s)000); echo "==> The simulation, from SEED=$$seed"; \
	$(MVN) -pl simulation -am test -Dquarkus.build.skip -Dtest=SimulationTest -Dsurefire.failIfNoSpecifiedTests=false \
	  -DfirstSeed=$$seed -Dschedules=$(or $(SCHEDULES),200)
	@tools/setup --with-browser
	$(E2E) -Dit.test=ChaosRun,ShardFaultsRun,ShardFeaturesRun,ModulesRun,RdmaFaultsRun -Drounds=$(or $(ROUNDS),3) $(OPTIONS)

SOAK := -Dminutes=$(or $(MINUTES),60) -Dseed=$(or $(SEED),1) -Dround=$(or $(ROUND),1) -Dgroup=$(or $(GROUP),plain)
soak: sandbox-dist ## Run random faults under load for MINUTES, from SEED, on a GROUP: plain, rdb, aof or shards
	$(E2E) -Dit.test=SoakRun $(SOAK) -Dfaults='$(or $(FAULTS),.*)' -Drelease=$(if $(LAST_RELEASE),true,false) $(OPTIONS)

bench: bench.$(SUITE) ## Run every benchmark beside its peers; ONLY=Sync picks one

# A JVM for each benchmark, since a cluster lasts as long as the JVM that started it and would run beside the later ones.
bench.default: test-setup sandbox-dist
	$(E2E) -Dit.test='$(or $(ONLY),*)Bench' -DreuseForks=false $(OPTIONS)

# Run one operator with 1,000 simulated members.
bench.fleet: sandbox-tools build
	$(MVN) -pl simulation -am test -Dquarkus.build.skip -Dtest=FleetBench -Dsurefire.failIfNoSpecifiedTests=false $(OPTIONS)

# Count the freezes after which ENGINE acknowledges a write late, with and without io-threads.
bench.late-writes: test-setup build
	$(MVN) -pl sync-sidecar -am test -Dtest=LateWritesBench -Dsurefire.failIfNoSpecifiedTests=false $(OPTIONS)

# Time a table's copy over this machine's own RDMA card, beside ib_read_bw; give ADDRESS=its IPv4 address.
bench.rdma: dist
	$(E2E) -Dit.test=RdmaBench -Drcp.rdma.address=$(or $(ADDRESS),$(error Give ADDRESS=the card's IPv4 address))

clean: down ## Remove what the build made
	rm -rf dist target */target

setup:
	@tools/setup

test-setup:
	@tools/setup --for-tests

sandbox-dist:
	@$(SANDBOX) check-machine
	@tools/setup
	@$(call BESIDE,$(SANDBOX) install,programs)
	@$(MAKE) -o programs dist

sandbox-tools:
	@$(SANDBOX) check-machine
	@tools/setup
	@$(SANDBOX) install
