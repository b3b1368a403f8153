// A stand-in for Multus, as a chained CNI plugin: it gives a pod the one network that its annotation names, as net1.
// It takes the shipped examples as they are. Soft-RoCE works between network namespaces only with ipvlan, which it uses
// for macvlan and for a virtual function; and on one node, host-local does what Whereabouts would.
package main

import (
	"bytes"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"strings"
)

var config struct {
	Server, Pki   string
	Card          string
	PrevResult    json.RawMessage
	RuntimeConfig struct {
		Annotations map[string]string `json:"io.kubernetes.cri.pod-annotations"`
	}
}

func main() {
	kept := "/run/attach-" + os.Getenv("CNI_CONTAINERID")
	switch os.Getenv("CNI_COMMAND") {
	case "VERSION":
		fmt.Println(`{"cniVersion": "1.0.0", "supportedVersions": ["1.0.0"]}`)
	case "ADD":
		check(json.NewDecoder(os.Stdin).Decode(&config))
		if name := config.RuntimeConfig.Annotations["k8s.v1.cni.cncf.io/networks"]; name != "" {
			attach(name, kept)
		}
		os.Stdout.Write(config.PrevResult)
	case "DEL":
		if network, err := os.ReadFile(kept); err == nil {
			delegate(network)
			check(os.Remove(kept))
		}
	}
}

func attach(name, kept string) {
	namespace := argument("K8S_POD_NAMESPACE")
	var definition struct{ Spec struct{ Config string } }
	check(json.Unmarshal(
		api("GET", "/apis/k8s.cni.cncf.io/v1/namespaces/"+namespace+"/network-attachment-definitions/"+name, nil),
		&definition))
	network := map[string]any{"name": name}
	check(json.Unmarshal([]byte(definition.Spec.Config), &network))
	// The rest of a chain is the RDMA CNI, which has nothing to move: every pod sees the one soft device.
	if chain, _ := network["plugins"].([]any); len(chain) > 0 {
		delete(network, "plugins")
		maps.Copy(network, chain[0].(map[string]any))
	}
	switch network["type"] {
	case "macvlan":
		network["type"] = "ipvlan"
	case "sriov":
		network["type"], network["master"] = "ipvlan", config.Card
	}
	if ipam, _ := network["ipam"].(map[string]any); ipam["type"] == "whereabouts" {
		network["ipam"] = map[string]any{"type": "host-local", "subnet": ipam["range"], "dataDir": "/run/cni"}
	}
	check(os.WriteFile(kept, must(json.Marshal(network)), 0o600))

	var result struct{ Ips []struct{ Address string } }
	check(json.Unmarshal(delegate(must(json.Marshal(network))), &result))
	address, _, _ := strings.Cut(result.Ips[0].Address, "/")
	status := fmt.Sprintf(`[{"name": "%s/%s", "interface": "net1", "ips": [%q]}]`, namespace, name, address)
	api("PATCH", "/api/v1/namespaces/"+namespace+"/pods/"+argument("K8S_POD_NAME"),
		fmt.Appendf(nil, `{"metadata": {"annotations": {"k8s.v1.cni.cncf.io/network-status": %q}}}`, status))
}

func delegate(network []byte) []byte {
	var plugin struct{ Type string }
	check(json.Unmarshal(network, &plugin))
	command := exec.Command(os.Getenv("CNI_PATH") + "/" + plugin.Type)
	command.Env = append(os.Environ(), "CNI_IFNAME=net1")
	command.Stdin = bytes.NewReader(network)
	result, err := command.Output()
	if err != nil {
		check(fmt.Errorf("%s: %w: %s", plugin.Type, err, result))
	}
	return result
}

func api(method, path string, body []byte) []byte {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(must(os.ReadFile(config.Pki + "/ca.crt")))
	admin := must(tls.LoadX509KeyPair(config.Pki+"/admin.crt", config.Pki+"/admin.key"))
	transport := http.Transport{TLSClientConfig: &tls.Config{RootCAs: roots, Certificates: []tls.Certificate{admin}}}
	request := must(http.NewRequest(method, config.Server+path, bytes.NewReader(body)))
	request.Header.Set("Content-Type", "application/merge-patch+json")
	response := must(transport.RoundTrip(request))
	answer := must(io.ReadAll(response.Body))
	if response.StatusCode != http.StatusOK {
		check(fmt.Errorf("%s %s: %s", method, path, response.Status))
	}
	return answer
}

func argument(name string) string {
	_, rest, _ := strings.Cut(";"+os.Getenv("CNI_ARGS"), ";"+name+"=")
	value, _, _ := strings.Cut(rest, ";")
	return value
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		json.NewEncoder(os.Stdout).Encode(map[string]any{"code": 999, "msg": err.Error()})
		os.Exit(1)
	}
}
