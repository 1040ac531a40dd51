package server_test

import (
	"net"
	"os"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	gossh "golang.org/x/crypto/ssh"

	"qrhint/internal/server"
	"qrhint/internal/term"
	"qrhint/internal/testterm"
	"qrhint/internal/worker"
)

// dial connects with Go's client, which can say what ssh cannot, and is light enough to run by the hundred.
func (h *host) dial(name string) *gossh.Client {
	hostKey, err := os.ReadFile(h.path("host_key.pub"))
	check(h.t, err)
	public, _, _, _, err := gossh.ParseAuthorizedKey(hostKey)
	check(h.t, err)
	client, err := gossh.Dial("tcp", "127.0.0.1:"+h.port, &gossh.ClientConfig{
		User: name, Auth: []gossh.AuthMethod{gossh.PublicKeys(h.key(name))}, HostKeyCallback: gossh.FixedHostKey(public),
	})
	check(h.t, err)
	h.t.Cleanup(func() { _ = client.Close() })
	return client
}

func TestEveryOtherChannelIsRefused(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	quit(h.enrol("ada"))
	const ada = "ada@127.0.0.1"
	file, made := h.write("file", "private"), h.path("made")
	socket, err := net.Listen("unix", h.path("s"))
	check(t, err)
	defer func() { _ = socket.Close() }()
	for name, c := range map[string]struct {
		command []string
		says    string
	}{
		"command":           {[]string{"ssh", ada, "touch " + made}, "no shell"},
		"shell on a tty":    {[]string{"ssh", "-tt", ada, "add-key; touch " + made}, "no shell"},
		"no terminal":       {[]string{"ssh", "-T", ada}, "needs a terminal"},
		"sftp":              {[]string{"sftp", ada + ":" + file, made}, "subsystem request failed"},
		"scp":               {[]string{"scp", file, ada + ":" + made}, "subsystem request failed"},
		"old scp":           {[]string{"scp", "-O", ada + ":" + file, made}, "no shell"},
		"local forwarding":  {[]string{"ssh", "-W", strings.TrimPrefix(h.monitor, "http://"), ada}, "administratively prohibited"},
		"remote forwarding": {[]string{"ssh", "-N", "-o", "ExitOnForwardFailure=yes", "-R", "0:" + h.path("s"), ada}, "forwarding failed"},
		"remote socket":     {[]string{"ssh", "-N", "-o", "ExitOnForwardFailure=yes", "-R", made + ":" + h.path("s"), ada}, "forwarding failed"},
		"X11":               {[]string{"ssh", "-Y", "-o", "XAuthLocation=/nonexistent", ada}, "X11 forwarding request failed"},
	} {
		cmd := h.client(c.command[0], "ada", c.command[1:]...)
		cmd.Env = append(cmd.Env, "DISPLAY="+h.path("s")+":0")
		out, err := cmd.CombinedOutput()
		if _, missing := os.Stat(made); err == nil || missing == nil || !strings.Contains(string(out), c.says) {
			t.Errorf("%s: exit %v, file %v, output %q", name, err, missing, out)
		}
	}

	// ssh does not wait for the answer to these.
	client := h.dial("ada")
	session, err := client.NewSession()
	check(t, err)
	if ok, err := session.SendRequest("auth-agent-req@openssh.com", true, nil); ok || err != nil {
		t.Errorf("agent forwarding: %t, %v", ok, err)
	}
	if session.Setenv("EDITOR", "vi") == nil || session.Setenv("COLORTERM", "truecolor") != nil {
		t.Error("a client may set the variables that describe its terminal, and no others")
	}
	if _, err := client.Dial("unix", h.path("s")); err == nil {
		t.Error("a socket of the server was opened")
	}
	for opened := 1; err == nil; opened++ {
		if _, err = client.NewSession(); opened > 4 {
			t.Fatal("there is no end to the sessions of one connection")
		}
	}
}

func TestTerminalsOwnSizeAndColours(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	term := h.begin("ada", "SELECT 1")
	term.Resize(50, 12)
	term.See("50x12")
	term.Resize(150, 40)
	term.See("SELECT 1", strings.Repeat("─", 100)+" F1 help")
	term.Resize(400, 20)
	term.See("240x20")
	term.Until("256 colours", func(string) bool { return strings.Contains(term.Output(), "38;5;") })

	for _, variable := range []string{"TERM=xterm", "NO_COLOR=please"} {
		cmd := h.client("ssh", "ada", "ada@127.0.0.1")
		cmd.Env = append(cmd.Env, variable)
		plain := testterm.Start(t, cmd, 80, 24)
		plain.See("SELECT 1")
		contains(t, plain.Output(), "!38;5;")
	}
}

func TestControlSequencesReachNoTerminalAndNoLog(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	const title = "\x1b]0;pwned\a"
	session, err := h.dial("eve" + title).NewSession()
	check(t, err)
	out, _ := session.CombinedOutput("ls" + title)
	contains(t, string(out), "is not a name", "!\x1b", "!pwned")

	quit(h.enrol("ada"))
	store := h.store()
	ada, err := store.Learner(t.Context(), "ada")
	check(t, err)
	ada.Visit(heavy)
	ada.SaveDraft(heavy, "SELECT 'before"+title+"\u009b2Jafter'")
	check(t, store.Flush(t.Context()))
	board, own := h.ssh("instructor", "staff"), h.ssh("ada", "ada")
	board.See("before", "after")
	own.See("before", "after")
	contains(t, board.Output()+own.Output()+h.log(), "!"+title, "!\u009b", `!\u001b`)
}

func TestIdleSessionEnds(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve("--idle", "2s")
	term := answer(h.ssh("ada", "ada"), "[Y/n]", "")
	term.See("Nothing was typed", "Your work is saved.")
}

func TestEndlessPasteEndsOnlyThatSession(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve()
	term := h.begin("ada", "SELECT 'kept'")
	go term.Send("\x1b[200~", strings.Repeat("x", 260<<10))
	term.See("more input at once")
	h.ssh("ada", "ada").See("SELECT 'kept'")
}

func TestFullServerDropsIdlersBeforeItRefusesAnyone(t *testing.T) {
	t.Parallel()
	h := newClass(t).serve("--max-connections", "2")
	ada := h.enrol("ada")
	for range 5 {
		idler, err := net.Dial("tcp", "127.0.0.1:"+h.port)
		check(t, err)
		defer func() { _ = idler.Close() }()
		_, err = idler.Read(make([]byte, 1)) // once greeted it is counted, and cannot come after bob and displace him
		check(t, err)
	}
	h.enrol("bob")
	if h.ssh("cy", "cy").Wait() == 0 || h.metric("qrhint_connections_refused_total") != 1 {
		t.Error("a third student was not refused")
	}
	quit(ada)
	eventually(t, "there is room", func() bool { return h.metric("qrhint_connections") == 1 })
	h.enrol("cy")
}

// brittle shows the last key, and panics in the place that the key names.
type brittle struct {
	spawn func(func())
	key   string
}

func (brittle) Init() tea.Cmd { return nil }

func (b brittle) Update(message tea.Msg) (tea.Model, tea.Cmd) {
	key, ok := message.(tea.KeyPressMsg)
	if !ok {
		return b, nil
	}
	fail := func() tea.Msg { panic("in a command") }
	switch b.key = key.String(); b.key {
	case "u":
		panic("in Update")
	case "c":
		return b, fail
	case "b":
		return b, tea.Batch(fail, fail)
	case "g":
		b.spawn(func() { panic("in a goroutine") })
	}
	return b, nil
}

func (b brittle) View() tea.View {
	if b.key == "v" {
		panic("in View")
	}
	view := tea.NewView("key: " + b.key)
	view.AltScreen = true
	return view
}

func TestPanicEndsOnlyItsConnection(t *testing.T) {
	t.Parallel()
	h := newClass(t).serveHere(server.Config{Pool: new(worker.Pool), Term: new(term.Term)}, func(s *server.Server) {
		s.ShowInstead(func(spawn func(func())) tea.Model { return brittle{spawn: spawn} })
	})

	bystander := h.ssh("bob", "bob")
	bystander.See("key:")
	for _, place := range []string{"u", "v", "c", "b", "g"} {
		term := h.ssh("ada", "ada")
		term.See("key:")
		term.Send(place)
		term.See("Something went wrong", "!key:", "!goroutine")
		bystander.Send(strings.ToUpper(place))
		bystander.See("key: " + strings.ToUpper(place))
	}
}
