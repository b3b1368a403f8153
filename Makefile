SHELL := bash
.SHELLFLAGS := -euo pipefail -c
.DEFAULT_GOAL := help
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory

SANDBOX := e2e/sandbox/sandbox
# Both are looked up when a recipe runs, which is after "setup" has installed what they find.
WITH_TOOLS = export JAVA_HOME="$$(tools/find-jdk)" PATH="$$($(SANDBOX) path):$$PATH";
MVN = $(WITH_TOOLS) mvn -B -ntp
SCRIPTS = $(shell grep -rlIE '^\#!.*\b(ba)?sh$$' .ci tools deploy e2e/{sandbox,clients,monitoring,s3,demo,install} */src/*/sh)

# Where the end-to-end tests run: sandbox, k3s, or kubeconfig (with E2E_KUBECONFIG). See docs/contributing.md.
E2E_CLUSTER ?= $(if $(E2E_KUBECONFIG),kubeconfig,auto)
export E2E_CLUSTER E2E_KUBECONFIG REGISTRY PUSH_OPTIONS
E2E = $(MVN) -pl e2e -am verify -DskipUnitTests -Dquarkus.build.skip

.PHONY: help setup sandbox-tools build dist images up down demo test test-valkey e2e lint format generate chaos bench bench-rdma clean

help: ## List the targets
	@grep -hE '^[a-z-]+:.*## ' Makefile | sed -E 's/^([a-z-]+):.*## /\1\t/' | expand -t 13

demo: up ## Start a cluster and a group, load data, scale out and compare; leaves it all running
	@e2e/demo

# Two modules are tested at a time, since their tests mostly wait.
test: ## Lint, then run every test
	@$(SANDBOX) check-machine --if-needed
	@tools/setup
	@$(SANDBOX) install --if-needed
	@$(MAKE) lint dist
	$(MVN) -T 2 verify -Dquarkus.build.skip

up: sandbox-tools dist ## Start the sandbox cluster with this build installed
	@$(SANDBOX) up
	@e2e/install

down: ## Remove the sandbox cluster
	@$(SANDBOX) down
	@SANDBOX_DIR=target/sandbox $(SANDBOX) down

dist: images ## Put the programs, the chart and the image archives in dist/
	@$(SANDBOX) install --only-helm
	@$(WITH_TOOLS) helm package helm/rcp-operator --destination dist

images: build ## Make the image archives; with REGISTRY=host/path, push them too
	@$(WITH_TOOLS) deploy/images/package
	@deploy/images/build

build: setup ## Compile and package, without tests
	@echo "==> Building (the first time, this downloads the dependencies)"
	@$(MVN) -q -pl '!e2e' package -Dmaven.test.skip

lint: build ## Check formatting, style, scripts, the chart and the generated files
	@$(SANDBOX) install --only-helm
	$(MVN) -q spotless:check checkstyle:check
	clang-format --dry-run --Werror sync-sidecar/src/main/c/*
	shellcheck -x $(SCRIPTS) deploy/images/programs/*
	$(WITH_TOOLS) helm lint --strict helm/rcp-operator
	$(WITH_TOOLS) tools/generate --check

format: setup ## Format Java and C
	$(MVN) -q spotless:apply
	clang-format -i sync-sidecar/src/main/c/*

generate: build ## Write the CRD and the plain manifests anew
	@$(SANDBOX) install --only-helm
	$(WITH_TOOLS) tools/generate

test-valkey: sandbox-tools dist ## Run the core end-to-end tests with Valkey as the default image
	E2E_CLUSTER=sandbox E2E_REDIS_IMAGE=sandbox/valkey:9.1 $(MAKE) e2e ONLY=ScalingIT,StatusIT,FaultIT,StorageIT

e2e: ## Run the end-to-end tests, or those in ONLY, on what is in dist/
	$(E2E) -Dit.test='$(or $(ONLY),*IT)' $(OPTIONS)

chaos: sandbox-tools dist ## Run every fault on the sandbox, ROUNDS times (default 3), and print a table
	$(E2E) -Dit.test=ChaosRun,ShardFaultsRun,ShardFeaturesRun,RdmaFaultsRun -Drounds=$(or $(ROUNDS),3) $(OPTIONS)

bench: sandbox-tools dist ## Run every benchmark beside its peers; ONLY=Sync picks one
	$(E2E) -Dit.test='$(or $(ONLY),*)Bench' $(OPTIONS)

bench-rdma: dist ## Time a fill over this machine's own RDMA card, beside ib_read_bw; give ADDRESS=its IPv4 address
	$(E2E) -Dit.test=RdmaBench -Drcp.rdma.address=$(or $(ADDRESS),$(error Give ADDRESS=the card's IPv4 address))

clean: down ## Remove what the build made
	rm -rf dist target */target

setup:
	@tools/setup

sandbox-tools:
	@$(SANDBOX) check-machine
	@tools/setup
	@$(SANDBOX) install
