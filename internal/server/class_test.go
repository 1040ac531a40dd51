package server_test

import (
	"bufio"
	"crypto/ed25519"
	"encoding/pem"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/cli"
	"qrhint/internal/progress"
	"qrhint/internal/testterm"
	"qrhint/internal/worker"
	"qrhint/tutor"
)

// TestMain makes this binary qrhint itself when a test starts it as a server, and when that starts a worker.
func TestMain(m *testing.M) {
	if os.Getenv("BE_BUGGY") != "" && os.Args[1] == worker.Command {
		_ = worker.Serve(os.Stdin, os.Stdout, buggy{tutor.NewChecker()}) // fails only once the server has gone
		return
	}
	if os.Getenv("BE_QRHINT") != "" || slices.Contains(os.Args, worker.Command) {
		os.Exit(cli.Main())
	}
	os.Exit(m.Run())
}

const (
	enter      = testterm.Enter
	passphrase = "correct horse"
	listPage   = "Bipeds"
	heavy      = "zoo/heavy"
	nearMiss   = "SELECT name FROM animal WHERE weight > 250"
	solution   = "SELECT name FROM animal WHERE weight >= 250"
)

var ctrl = testterm.Ctrl

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

func contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if part, unwanted := strings.CutPrefix(part, "!"); strings.Contains(text, part) == unwanted {
			t.Errorf("%q should be there: %t, in\n%s", part, !unwanted, text)
		}
	}
}

// class is the files that its servers and clients share. No client reads the settings or keys of whoever runs the test.
type class struct {
	t       testing.TB
	dir, db string
	env     []string // more for its servers
}

func newClass(t testing.TB) *class {
	c := &class{t: t, dir: t.TempDir()}
	c.write("instructors", "# staff\r\n"+c.publicKey("staff"))
	return c
}

func (c *class) path(name string) string { return filepath.Join(c.dir, name) }

func (c *class) write(name, content string) string {
	check(c.t, os.WriteFile(c.path(name), []byte(content), 0o600))
	return c.path(name)
}

// key returns the private key with the given label, which it makes on first use.
func (c *class) key(label string) gossh.Signer {
	content, err := os.ReadFile(c.path(label + ".key"))
	if err != nil {
		_, private, _ := ed25519.GenerateKey(nil)
		block, err := gossh.MarshalPrivateKey(private, "")
		check(c.t, err)
		content = pem.EncodeToMemory(block)
		c.write(label+".key", string(content))
	}
	signer, err := gossh.ParsePrivateKey(content)
	check(c.t, err)
	return signer
}

func (c *class) publicKey(label string) string {
	return string(gossh.MarshalAuthorizedKey(c.key(label).PublicKey()))
}

func (c *class) qrhint(args ...string) *exec.Cmd {
	cmd := exec.Command(os.Args[0], append(args, "--data", c.dir, "--db", c.db)...)
	cmd.Env = append([]string{"BE_QRHINT=1", "HOME=" + c.dir}, c.env...)
	return cmd
}

func (c *class) store() *progress.Store {
	location := c.db
	if location == "" {
		location = c.path("class.db")
	}
	store, err := progress.Open(c.t.Context(), location)
	check(c.t, err)
	c.t.Cleanup(func() { _ = store.Close() })
	return store
}

func (c *class) awaitSaved(name, draft string) {
	c.t.Helper()
	store := c.store()
	eventually(c.t, "the draft is saved", func() bool {
		desk, err := store.Desk(c.t.Context(), name, heavy)
		return err == nil && desk.Draft == draft
	})
}

// host is one running server.
type host struct {
	*class
	process       *exec.Cmd
	port, monitor string
	logFile       string
}

func (c *class) serve(flags ...string) *host {
	return c.start(append(flags, "--pack", "testdata/pack", "--workers", "1")...)
}

func (c *class) start(flags ...string) *host {
	c.t.Helper()
	log, err := os.CreateTemp(c.dir, "log")
	check(c.t, err)
	h := &host{class: c, logFile: log.Name()}
	h.process = c.qrhint(append([]string{"serve", "--listen", "127.0.0.1:0", "--monitor", "127.0.0.1:0", "--log", "json"}, flags...)...)
	h.process.Stderr = log
	out, err := h.process.StdoutPipe()
	check(c.t, err)
	check(c.t, h.process.Start())
	c.t.Cleanup(func() {
		h.stop(syscall.SIGKILL)
		// Under -race the server is built with the detector too, and only its log tells.
		if _, race, found := strings.Cut(h.log(), "DATA RACE"); found {
			c.t.Errorf("a data race in the server:%.5000s", race)
		}
		if _ = log.Close(); c.t.Failed() {
			text := h.log()
			c.t.Logf("the server's log ends:\n%s", text[max(len(text)-4000, 0):])
		}
	})
	for lines := bufio.NewScanner(out); h.port == "" && lines.Scan(); {
		if match := regexp.MustCompile(`(http://\S+)/metrics|ssh -p (\d+) NAME@127.0.0.1$`).FindStringSubmatch(lines.Text()); match != nil {
			h.monitor, h.port = h.monitor+match[1], match[2]
		}
	}
	if h.port == "" {
		c.t.Fatal("the server did not say how to connect")
	}
	return h
}

func (h *host) stop(signal syscall.Signal) (exitCode int) {
	_ = h.process.Process.Signal(signal)
	_ = h.process.Wait()
	return h.process.ProcessState.ExitCode()
}

func (h *host) log() string {
	content, _ := os.ReadFile(h.logFile)
	return string(content)
}

func (h *host) get(path string) (status int, body string) {
	response, err := http.Get(h.monitor + path)
	check(h.t, err)
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	check(h.t, err)
	return response.StatusCode, string(content)
}

func (h *host) metric(name string) float64 {
	h.t.Helper()
	_, body := h.get("/metrics")
	_, rest, _ := strings.Cut(body, "\n"+name+" ")
	text, _, _ := strings.Cut(rest, "\n")
	value, err := strconv.ParseFloat(text, 64)
	check(h.t, err)
	return value
}

// workers returns the ids of the server's children.
func (h *host) workers() (pids []int) {
	out, _ := exec.Command("pgrep", "-P", strconv.Itoa(h.process.Process.Pid)).Output()
	for field := range strings.FieldsSeq(string(out)) {
		pid, err := strconv.Atoi(field)
		check(h.t, err)
		pids = append(pids, pid)
	}
	return pids
}

// client is OpenSSH's ssh, scp or sftp, holding the keys with the given labels. Once it knows the class's host key,
// it accepts no other from any of its servers.
func (h *host) client(program, keys string, args ...string) *exec.Cmd {
	options := []string{"-F", "/dev/null"}
	for _, option := range []string{
		"Port=" + h.port, "IdentitiesOnly=yes", "IdentityAgent=none", "IdentityFile=" + h.path("none"), "LogLevel=INFO",
		"UserKnownHostsFile=" + h.path("known_hosts"), "GlobalKnownHostsFile=/dev/null", "HostKeyAlias=class",
		"StrictHostKeyChecking=accept-new", "SendEnv=NO_COLOR",
	} {
		options = append(options, "-o", option)
	}
	for label := range strings.FieldsSeq(keys) {
		h.key(label)
		options = append(options, "-i", h.path(label+".key"))
	}
	cmd := exec.Command(program, slices.Concat(options, args)...)
	cmd.Env = []string{"TERM=xterm-256color", "HOME=" + h.dir, "PATH=" + os.Getenv("PATH")}
	return cmd
}

func (h *host) ssh(name, keys string, command ...string) *testterm.Terminal {
	return testterm.Start(h.t, h.client("ssh", keys, append([]string{"-t", "-l", name, "127.0.0.1"}, command...)...), 100, 30)
}

// answer waits for each prompt in turn, and types the answer after it.
func answer(term *testterm.Terminal, promptsAndAnswers ...string) *testterm.Terminal {
	for pair := range slices.Chunk(promptsAndAnswers, 2) {
		term.See(pair[0])
		term.Send(pair[1], enter)
	}
	return term
}

// enrol claims a name with the key of the same label, and leaves the student at the list.
func (h *host) enrol(name string) *testterm.Terminal {
	term := answer(h.ssh(name, name), "[Y/n]", "")
	term.See(listPage)
	return term
}

// begin enrols a student, who types text into the first problem.
func (h *host) begin(name, text string) *testterm.Terminal {
	term := h.enrol(name)
	term.Send(enter, testterm.Pasted(text))
	term.See(text, "GROUP BY")
	return term
}

func quit(term *testterm.Terminal) int {
	term.Send(ctrl('q'))
	return term.Wait()
}
