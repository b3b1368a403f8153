# shellcheck shell=bash
# The three kinds of cluster that the demo runs on. Each ends by pointing kubectl at its cluster, and by setting
# ENVIRONMENT to the file that does the same for the user, and REMOVAL to the commands that undo the demo.
# shellcheck disable=SC2034 # The demo prints REMOVAL.

STATE=${DEMO_DIR:-.demo}
KIND_NAME=rcp-demo
KIND_IMAGE=docker.io/kindest/node:v1.34.0

step() { printf '\n==> %s\n' "$*"; }
fail() { echo "demo: $*" >&2; exit 1; }
has() { command -v "$1" >/dev/null; }

set_up() {
  local choice=${DEMO_CLUSTER-}
  if [[ ${DEMO_KUBECONFIG-}${DEMO_CONTEXT-} ]]; then
    [[ -z $choice ]] || fail "DEMO_CLUSTER=$choice contradicts the cluster that DEMO_KUBECONFIG or DEMO_CONTEXT names"
    set_up_named
    return
  fi
  if [[ -z $choice ]]; then
    if ! e2e/sandbox/sandbox is-up 2>/dev/null && can_pull_kind; then choice=kind; else choice=sandbox; fi
  elif [[ $choice == kind ]]; then
    can_pull_kind || fail "DEMO_CLUSTER is kind, but Docker is not running or cannot pull $KIND_IMAGE"
  fi
  case $choice in
    kind) set_up_kind ;;
    sandbox) set_up_sandbox ;;
    *) fail "DEMO_CLUSTER must be kind or sandbox, and is '$choice'. For a cluster of yours, give DEMO_KUBECONFIG or DEMO_CONTEXT" ;;
  esac
}

set_up_sandbox() {
  if [[ $(uname -s) != Linux ]] || ! e2e/sandbox/sandbox check-machine; then
    fail "there is no cluster to run on. Start Docker, so that the demo can use kind, or name a cluster of yours:
  make demo DEMO_CONTEXT=NAME REGISTRY=HOST/PATH"
  fi
  make up
  use_sandbox
}

use_sandbox() {
  ENVIRONMENT=${SANDBOX_DIR:-.sandbox}/env REMOVAL='make down'
  [[ -e $ENVIRONMENT ]] || fail "the sandbox is not up. Run: make demo"
  # shellcheck source=/dev/null
  . "$ENVIRONMENT"
}

# require PROGRAM=CONDA_PACKAGE...: what is missing comes from conda-forge, where micromamba is installed.
require() {
  local pair programs='' packages=''
  mkdir -p "$STATE"
  STATE=$(cd "$STATE" && pwd)
  PATH=$PATH:$STATE/tools/bin
  for pair in "$@"; do has "${pair%%=*}" || programs+=" ${pair%%=*}" packages+=" ${pair#*=}"; done
  [[ $programs ]] || return 0
  has micromamba || fail "install these first:$programs"
  step "Fetching$programs from conda-forge"
  # shellcheck disable=SC2086 # The packages are a list.
  micromamba "$([[ -d $STATE/tools ]] && echo install || echo create)" --quiet --yes --prefix "$STATE/tools" \
    --override-channels -c conda-forge $packages
}

# use_kubeconfig FILE: a file of the demo's own, so that the user's current context stays as it is.
use_kubeconfig() {
  export KUBECONFIG=$1
  ENVIRONMENT=$STATE/env
  # shellcheck disable=SC2016 # The user's shell expands it.
  printf 'export KUBECONFIG=%q PATH=$PATH:%q\n' "$1" "$STATE/tools/bin" >"$ENVIRONMENT"
}

redis_image() {
  local engine=${ENGINE:-redis:7.4}
  case $engine in
    valkey*) echo "${DEMO_REDIS_IMAGE:-docker.io/valkey/$engine}" ;;
    *) echo "${DEMO_REDIS_IMAGE:-docker.io/library/$engine}" ;;
  esac
}

# install_operator HELM_OPTION...: fails as soon as a node cannot get the image.
install_operator() {
  local deadline=$((SECONDS + 300)) stuck
  step "Installing the operator"
  helm upgrade --install rcp helm/rcp-operator --namespace rcp-system --create-namespace --set "redis.image=$(redis_image)" "$@" >/dev/null
  until kubectl -n rcp-system rollout status deployment/rcp-operator --timeout 3s &>/dev/null; do
    stuck=$(kubectl -n rcp-system get pods -l app.kubernetes.io/name=rcp-operator -o json |
      jq -r 'first(.items[].status.containerStatuses[]?.state.waiting | select(.reason == "ImagePullBackOff") | .message)')
    [[ -z $stuck ]] || fail "the cluster cannot pull the operator's image: $stuck
Give a REGISTRY that its nodes can pull from. To remove what the demo has made: $REMOVAL"
    ((SECONDS < deadline)) || fail "the operator did not become ready. See: . $ENVIRONMENT; kubectl -n rcp-system describe pods"
  done
}

can_pull_kind() {
  has docker && docker info &>/dev/null || return 1
  docker image inspect "$KIND_IMAGE" &>/dev/null && return
  step "Pulling $KIND_IMAGE"
  docker pull --quiet "$KIND_IMAGE"
}

set_up_kind() {
  local archive
  require kind=kubernetes-kind kubectl=kubernetes-client helm=kubernetes-helm jq=jq
  make images REGISTRY= PLATFORMS=
  use_kubeconfig "$STATE/kind.kubeconfig"
  REMOVAL='make down'
  if kind get clusters 2>/dev/null | grep -qx "$KIND_NAME"; then
    kind export kubeconfig --name "$KIND_NAME"
  else
    step "Starting a kind cluster"
    kind create cluster --name "$KIND_NAME" --image "$KIND_IMAGE" --wait 5m --config - \
      <<<'{apiVersion: kind.x-k8s.io/v1alpha4, kind: Cluster, nodes: [{role: control-plane}, {role: worker}, {role: worker}]}'
  fi
  for archive in dist/*.tar; do kind load image-archive --name "$KIND_NAME" "$archive"; done
  # The tags stay the same from build to build, so running pods would keep the old code.
  kubectl -n rcp-system delete deployment rcp-operator --ignore-not-found --cascade=foreground >/dev/null
  install_operator
}

remove_kind_cluster() {
  [[ -e $STATE/kind.kubeconfig ]] || return 0
  PATH=$PATH:$STATE/tools/bin kind delete cluster --name "$KIND_NAME" --kubeconfig "$STATE/kind.kubeconfig"
  rm -f "$STATE"/{kind.kubeconfig,env}
}

# The operator gets rights in the namespace rcp-demo alone. Its release has the name that the manual uses, because the
# CRDs outlive it, and Helm would not hand them to a release of another name.
set_up_named() {
  local config others platforms
  [[ -z ${DEMO_KUBECONFIG-} || -f $DEMO_KUBECONFIG ]] || fail "DEMO_KUBECONFIG must name a kubeconfig file, and is '$DEMO_KUBECONFIG'"
  require kubectl=kubernetes-client helm=kubernetes-helm jq=jq
  config=$(kubectl config view --minify --flatten ${DEMO_KUBECONFIG:+--kubeconfig "$DEMO_KUBECONFIG"} ${DEMO_CONTEXT:+--context "$DEMO_CONTEXT"})
  (umask 077 && echo "$config" >"$STATE/named.kubeconfig")
  use_kubeconfig "$STATE/named.kubeconfig"
  kubectl config set-context --current --namespace rcp-demo >/dev/null
  REMOVAL='kubectl delete rcp gallery --ignore-not-found; helm uninstall rcp -n rcp-system; kubectl delete namespace rcp-demo'
  step "Using the namespace rcp-demo of $(kubectl config current-context)"

  others=$(kubectl get deployments -A -l app.kubernetes.io/name=rcp-operator --request-timeout 15s -o json |
    jq -r '.items[] | select(any(.spec.template.spec.containers[].env[]?; .value == "rcp-demo") | not)
      | "\(.metadata.namespace)/\(.metadata.name)"') || fail "that cluster does not answer, or refuses this user"
  [[ -z $others ]] || fail "that cluster has the operator already, as $others. Try it with: kubectl apply -f deploy/examples/minimal.yaml"
  if [[ ${REGISTRY-} ]]; then
    platforms=$(kubectl get nodes -l kubernetes.io/os=linux -o 'jsonpath={.items[*].status.nodeInfo.architecture}')
    make images PLATFORMS="${PLATFORMS:-$platforms}"
  else
    echo "No REGISTRY is given, so the nodes must have the archives of \"make images\" loaded."
  fi
  kubectl create namespace rcp-demo --dry-run=client -o yaml | kubectl apply -f - >/dev/null
  install_operator --set 'watchNamespaces={rcp-demo}' ${REGISTRY:+--set "registry=${REGISTRY%/}"}
}
