package main

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ensscan/ensscan/internal/testenv"
	"github.com/ensscan/ensscan/internal/testenv/chaintest"
)

// testChain is testdata/Emitter.sol, deployed on the anvil node that .ci/run starts.
type testChain struct {
	t                              *testing.T
	url, account                   string
	registrar, controller, wrapper string
	// contracts is the path of a file for --contracts.
	contracts string
}

func post(t *testing.T, url string, body []byte) ([]byte, error) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return io.ReadAll(response.Body)
}

func rpc[T any](c *testChain, method, params string) T {
	c.t.Helper()
	request := fmt.Appendf(nil, `{"jsonrpc":"2.0","id":1,"method":%q,"params":[%s]}`, method, params)
	body, err := post(c.t, c.url, request)
	testenv.Must(c.t, err)
	reply := testenv.JSON[struct {
		Result T
		Error  json.RawMessage
	}](c.t, body)[0]
	if reply.Error != nil {
		c.t.Fatalf("%s: %s", method, reply.Error)
	}
	return reply.Result
}

var compiled struct {
	sync.Once
	code []byte
	err  error
}

func emitterCode(t *testing.T, solc string) string {
	compiled.Do(func() {
		dir := t.TempDir()
		cmd := exec.CommandContext(t.Context(), solc, "--bin", "--optimize", "-o", dir, "testdata/Emitter.sol")
		compiled.err = cmd.Run()
		if files, _ := filepath.Glob(filepath.Join(dir, "*.bin")); len(files) == 1 {
			compiled.code, compiled.err = os.ReadFile(files[0])
		}
	})
	testenv.Must(t, compiled.err)
	return "0x" + string(compiled.code)
}

func newTestChain(t *testing.T) *testChain {
	c := &testChain{t: t, url: os.Getenv("ENSSCAN_TEST_NODE")}
	solc := os.Getenv("ENSSCAN_TEST_SOLC")
	if c.url == "" || solc == "" {
		testenv.Missing(t, "needs a scratch anvil node at ENSSCAN_TEST_NODE, and solcjs at ENSSCAN_TEST_SOLC")
	}
	c.account = rpc[[]string](c, "eth_accounts", "")[0]
	first := c.latest() + 1
	for _, address := range []*string{&c.registrar, &c.controller, &c.wrapper} {
		*address = c.transact(fmt.Sprintf(`"data":%q`, emitterCode(t, solc)))
	}
	const format = `{"chain_id":31337,"parent":"eth","registrar":{"address":%q,"from_block":%d},` +
		`"controllers":[{"address":%q,"from_block":%[2]d}],"wrapper":{"address":%[4]q,"from_block":%[2]d}}`
	c.contracts = writeFile(t, fmt.Sprintf(format, c.registrar, first, c.controller, c.wrapper))
	return c
}

func writeFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	testenv.Must(t, os.WriteFile(path, []byte(content), 0o644))
	return path
}

func (c *testChain) latest() (block uint64) {
	_, err := fmt.Sscan(rpc[string](c, "eth_blockNumber", ""), &block)
	testenv.Must(c.t, err)
	return block
}

// transact waits for a transaction, and returns the address of the contract that it made, if any.
func (c *testChain) transact(fields string) string {
	c.t.Helper()
	hash := rpc[string](c, "eth_sendTransaction", fmt.Sprintf(`{"from":%q,%s}`, c.account, fields))
	for {
		receipt := rpc[*struct{ ContractAddress, Status string }](c, "eth_getTransactionReceipt", `"`+hash+`"`)
		if receipt != nil && receipt.Status != "0x1" {
			c.t.Fatalf("the transaction failed: %.200s", fields)
		} else if receipt != nil {
			return receipt.ContractAddress
		}
		time.Sleep(time.Millisecond)
	}
}

func (c *testChain) call(contract, function string, arguments ...chaintest.Value) {
	c.t.Helper()
	data := chaintest.Keccak(function).Hex()[:len("0x12345678")] + hex.EncodeToString(chaintest.Encode(arguments...))
	c.transact(fmt.Sprintf(`"to":%q,"data":%q`, contract, data))
}

// sell registers a label under the hash of another text, which is the same unless the log lies.
func (c *testChain) sell(year uint64, label, hashed string, owner, expiry uint64) {
	const signature = "sell(address,uint256,bytes,bytes32,address,uint256)"
	n, text, hash := chaintest.Number, chaintest.Text(label), chaintest.Keccak(hashed)
	c.call(c.controller, signature, chaintest.Parse(c.registrar), n(year), text, hash, n(owner), n(expiry))
}

func (c *testChain) register(label string) { c.sell(2023, label, label, 1, 4e9) }

func (c *testChain) syncArgs(url, db string, more ...string) []string {
	args := []string{"sync", "--rpc", url, "--db", db, "--contracts", c.contracts, "--confirmations", "0"}
	return append(args, more...)
}

const urlSecret = "k3yk3yk3y"

var logTime = regexp.MustCompile(`"blockTimestamp":"\w+",`)

// badProxy stands before the node as a poor provider:
// it limits ranges, leaves times out of logs, and fails in turn in each way.
func (c *testChain) badProxy() string {
	const maxBlocks = 7
	var calls atomic.Int64
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var call chaintest.Request
		reply, err := post(c.t, c.url, body)
		if err != nil || json.Unmarshal(body, &call) != nil {
			return
		}
		reply = logTime.ReplaceAll(reply, nil)
		if call.Method != "eth_getLogs" {
			_, _ = w.Write(reply)
			return
		}
		if _, from, to := call.Filter(); to-from >= maxBlocks {
			fmt.Fprintf(w, `{"error":{"code":-32602,"message":"invalid","data":"range too wide for %s"}}`, r.URL.Path)
			return
		}
		switch calls.Add(1) {
		case 1:
			w.Header().Set("Retry-After", "1")
			w.WriteHeader(http.StatusTooManyRequests)
		case 3:
			w.WriteHeader(http.StatusBadGateway)
		case 5:
			fmt.Fprint(w, `{"result":null}`)
		case 7:
			_, _ = w.Write(reply[:len(reply)/2])
		case 9:
			<-r.Context().Done()
		default:
			_, _ = w.Write(reply)
		}
	}))
	c.t.Cleanup(server.Close)
	return server.URL + "/" + urlSecret
}

// failure returns what a command that must fail says.
func failure(t *testing.T, args ...string) string {
	t.Helper()
	out, err := command(t, args...).CombinedOutput()
	if exitStatus(err) != exitError || strings.Contains(string(out), urlSecret) {
		t.Fatalf("exit status %d: %s", exitStatus(err), out)
	}
	return string(out)
}
