// Checks a history of reads and writes of registers for linearizability, with Porcupine.
//
// Each line of the file is: CLIENT CALLED RETURNED KEY get|set VALUE. Every key starts at 0.
package main

import (
	"bufio"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/anishathalye/porcupine"
)

type access struct {
	key, verb string
	value     int64
}

var registers = porcupine.Model{
	Partition: func(history []porcupine.Operation) (parts [][]porcupine.Operation) {
		byKey := map[string][]porcupine.Operation{}
		for _, operation := range history {
			key := operation.Input.(access).key
			byKey[key] = append(byKey[key], operation)
		}
		for _, part := range byKey {
			parts = append(parts, part)
		}
		return parts
	},
	Init: func() interface{} { return int64(0) },
	Step: func(state, input, _ interface{}) (bool, interface{}) {
		next := input.(access)
		return next.verb == "set" || next.value == state, next.value
	},
}

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: linearizability HISTORY")
	}
	file, err := os.Open(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	var history []porcupine.Operation
	for lines := bufio.NewScanner(file); lines.Scan(); {
		var operation porcupine.Operation
		var input access
		if _, err := fmt.Sscan(lines.Text(), &operation.ClientId, &operation.Call, &operation.Return,
			&input.key, &input.verb, &input.value); err != nil {
			log.Fatalf("%q: %v", lines.Text(), err)
		}
		operation.Input = input
		history = append(history, operation)
	}
	verdicts := map[porcupine.CheckResult]string{
		porcupine.Ok:      "linearizable",
		porcupine.Illegal: "not linearizable",
		porcupine.Unknown: "undecided",
	}
	result := porcupine.CheckOperationsTimeout(registers, history, 2*time.Minute)
	fmt.Printf("%s: %d operations\n", verdicts[result], len(history))
}
